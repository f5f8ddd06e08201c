function S = similarity(X, varargin)
%SIMILARITY  A similarity matrix from samples.
%   S = lapfit.similarity(X)
%   S = lapfit.similarity(X, KIND)
%   S = lapfit.similarity(X, 'gaussian', SIGMA)
%
%   Rows of X are observations and columns are vertices, as in COV. For columns
%   a and b with N rows, KIND is
%     'covariance'    centred, divided by N - 1 (the default)
%     'correlation'   the centred cosine
%     'secondMoment'  a'*b / N
%     'cosine'        a'*b / (norm(a) * norm(b))
%     'gaussian'      exp(-norm(a - b)^2 / SIGMA^2)
%   KIND and SIGMA may also follow the names 'Kind' and 'Sigma'.
%
%   Example:
%     X = cumsum(randn(500, 6), 2);
%     L = lapfit.learn(lapfit.similarity(X, 'correlation'), 'tree')
%
%   See also lapfit.learn.

if nargin < 1
    error('lapfit:argument', 'X is missing; pass a matrix with one observation in each row');
end
X = full(lapfit.internal.real_array(X, 'X'));
if ~ismatrix(X) || isempty(X)
    error('lapfit:argument', 'X is %s; pass a matrix with one observation in each row', lapfit.internal.size_text(X));
end
kinds = {'secondMoment', 'covariance', 'cosine', 'correlation', 'gaussian'};
names = {'Kind', 'Sigma'};
args = varargin;
if ~isempty(args) && ~lapfit.internal.is_one_of(args{1}, names)
    args = [{'Kind'}, args];
    if numel(args) == 3
        args = [args(1:2), {'Sigma'}, args(3)];
    end
end
given = lapfit.internal.name_values(args, names);
kind = 2;
sigma = 0;
if isfield(given, 'Kind')
    kind = lapfit.internal.choose(given.Kind, kinds, 'kind');
end
if isfield(given, 'Sigma') ~= strcmp(kinds{kind}, 'gaussian')
    error('lapfit:argument', 'the gaussian kind needs a sigma, and no other takes one; pass both or neither');
elseif isfield(given, 'Sigma')
    sigma = lapfit.internal.real_scalar(given.Sigma, 'Sigma');
end
S = lapfit.internal.lapfit_mex('similarity', X, kind - 1, sigma);
end
