function X = inverse_transform(T, C)
%INVERSE_TRANSFORM  The blocks that have these coefficients under a transform.
%   X = lapfit.inverse_transform(T, C)
%
%   C has a column for each block. X is height-by-width-by-count if T has a
%   blockSize, and otherwise has a column for each block.
%
%   Example:
%     flat = lapfit.inverse_transform(lapfit.transform('dct', 2, 2), [10; 0; 0; 0]);
%
%   See also lapfit.forward_transform, lapfit.transform.

if nargin < 2
    error('lapfit:argument', 'an argument is missing; pass a transform and coefficients');
end
graphs = lapfit.internal.transform_graphs(T, 'T');
X = lapfit.internal.lapfit_mex('inverse', graphs, lapfit.internal.signals(C, size(T.basis, 1), 'C'));
if ~isempty(T.blockSize)
    X = reshape(X, [T.blockSize, size(X, 2)]);
end
end
