function [K, info] = integer_kernel(T, varargin)
%INTEGER_KERNEL  A transform in integers that are nearly orthogonal.
%   [K, INFO] = lapfit.integer_kernel(T)
%   [K, INFO] = lapfit.integer_kernel(T, SCALE)
%
%   K is int16, with a row for each vector, and within 1.5 of SCALE * T.basis'.
%   SCALE is 64 * sqrt(n) by default, as in VVC. For a separable transform, pass
%   T.across and T.down. A kernel that does not fit is an error, never clipped.
%   INFO has orthogonalityError (the largest entry of |K K' / SCALE^2 - I|), bits,
%   and largestScale8 and largestScale16, the most that fits 8 and 16 bits.
%
%   TimeLimit, MemoryBudget, Progress and Display may follow, as in lapfit.learn.
%   A call that they stop gives the error lapfit:limit.
%
%   Example:
%     [K, info] = lapfit.integer_kernel(lapfit.transform('path', 8));
%
%   See also lapfit.c_tables.

if nargin < 1
    error('lapfit:argument', 'T is missing; pass a transform');
end
graphs = lapfit.internal.transform_graphs(T, 'T');
[args, limits] = lapfit.internal.take_limits(varargin);
if numel(args) > 1
    error('lapfit:argument', 'there are too many arguments; pass a transform, perhaps a scale, and then limits by name');
elseif isempty(args)
    args = {64 * sqrt(size(T.basis, 1))};
end
[vectors, info] = lapfit.internal.lapfit_mex('integer_kernel', graphs, lapfit.internal.real_scalar(args{1}, 'SCALE'), limits);
K = int16(vectors');
end
