function source = c_tables(T, name, unit)
%C_TABLES  The integer kernels of a set of transforms, as C source.
%   SOURCE = lapfit.c_tables(T, NAME)
%   SOURCE = lapfit.c_tables(T, NAME, UNIT)
%
%   T is a struct array. A kernel of n points has the scale UNIT * sqrt(n), and
%   UNIT is 64 by default, as in VVC. The tables of a separable set are
%   NAME_across, NAME_down and NAME_scan; that of any other is NAME_kernel.
%
%   Example:
%     disp(lapfit.c_tables(lapfit.transform('dct', 4, 4), 'dct4'))
%
%   See also lapfit.learn_transform_set, lapfit.integer_kernel.

if nargin < 2 || ~(ischar(name) || isa(name, 'string'))
    error('lapfit:argument', 'NAME is missing or is not text; pass the transforms and a name for their tables');
end
if nargin < 3
    unit = 64;
end
graphs = arrayfun(@(member) lapfit.internal.transform_graphs(member, 'T'), T, 'UniformOutput', false);
source = lapfit.internal.lapfit_mex('c_tables', graphs, char(name), lapfit.internal.real_scalar(unit, 'UNIT'));
end
