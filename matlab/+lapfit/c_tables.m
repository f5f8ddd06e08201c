function source = c_tables(T, name, varargin)
%C_TABLES  The integer kernels of a set of transforms, as C source.
%   SOURCE = lapfit.c_tables(T, NAME)
%   SOURCE = lapfit.c_tables(T, NAME, UNIT)
%
%   T is a struct array. A kernel of n points has the scale UNIT * sqrt(n), and
%   UNIT is 64 by default, as in VVC. The tables of a separable set are
%   NAME_across, NAME_down and NAME_scan; that of any other is NAME_kernel.
%
%   TimeLimit, MemoryBudget, Progress and Display may follow, as in lapfit.learn.
%   A call that they stop gives the error lapfit:limit.
%
%   Example:
%     disp(lapfit.c_tables(lapfit.transform('dct', 4, 4), 'dct4'))
%
%   See also lapfit.learn_transform_set, lapfit.integer_kernel.

if nargin < 2 || ~(ischar(name) || isa(name, 'string'))
    error('lapfit:argument', 'NAME is missing or is not text; pass the transforms and a name for their tables');
end
[args, limits] = lapfit.internal.take_limits(varargin);
if numel(args) > 1
    error('lapfit:argument', 'there are too many arguments; pass transforms, a name, perhaps a unit, and then limits by name');
elseif isempty(args)
    args = {64};
end
graphs = arrayfun(@(member) lapfit.internal.transform_graphs(member, 'T'), T, 'UniformOutput', false);
if ~isempty(T) && size(unique(vertcat(T.blockSize), 'rows'), 1) > 1
    error('lapfit:argument', 'the transforms are for blocks of different sizes; write each size as a set of its own');
end
source = lapfit.internal.lapfit_mex('c_tables', graphs, char(name), lapfit.internal.real_scalar(args{1}, 'UNIT'), limits);
end
