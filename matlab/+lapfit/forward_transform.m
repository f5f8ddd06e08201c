function C = forward_transform(T, X)
%FORWARD_TRANSFORM  The coefficients of blocks under a transform.
%   C = lapfit.forward_transform(T, X)
%
%   X is height-by-width-by-count, or has one block in each column. C has a
%   column for each block, in scan order.
%
%   Example:
%     C = lapfit.forward_transform(lapfit.transform('dct', 4, 4), magic(4));
%
%   See also lapfit.inverse_transform, lapfit.transform.

if nargin < 2
    error('lapfit:argument', 'an argument is missing; pass a transform and blocks');
end
graphs = lapfit.internal.transform_graphs(T, 'T');
n = size(T.basis, 1);
page_size = [size(X, 1), size(X, 2)];
if isequal(page_size, T.blockSize) || (isempty(T.blockSize) && prod(page_size) == n)
    X = reshape(X, n, []);
end
C = lapfit.internal.lapfit_mex('forward', graphs, lapfit.internal.signals(X, n, 'X'));
end
