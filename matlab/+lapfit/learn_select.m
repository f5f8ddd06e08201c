function [L, info] = learn_select(S, samples, varargin)
%LEARN_SELECT  Learn a graph Laplacian, and let the data choose its number of edges.
%   [L, INFO] = lapfit.learn_select(S, SAMPLES)
%   [L, INFO] = lapfit.learn_select(S, SAMPLES, SHAPE)
%   [L, INFO] = lapfit.learn_select(..., 'Gamma', GAMMA, NAME, VALUE, ...)
%
%   Of the graphs that the method offers, L has the least extended BIC,
%     SAMPLES * objective + edges * (log(SAMPLES) + 4 * GAMMA * log(n)).
%   SAMPLES is the number of observations behind S. GAMMA is 0.25 by default; 0
%   is BIC, and more gives fewer edges. The shapes and other names are those of
%   lapfit.learn, but for the penalties. MaxEdges caps the search.
%
%   INFO is that of lapfit.learn, with INFO.curve: the columns edges, objective
%   and criterion, with a row for each number of edges that was tried.
%
%   Example:
%     X = filter(1, [1, -0.7], randn(500, 12), [], 2);
%     [L, info] = lapfit.learn_select(lapfit.similarity(X), 500);
%     [info.curve.edges, info.curve.criterion]
%
%   See also lapfit.learn, lapfit.similarity.

if nargin < 2
    error('lapfit:argument', 'pass a similarity matrix and the number of samples behind it');
end
S = lapfit.internal.real_array(S, 'S');
if ~ismatrix(S) || size(S, 1) ~= size(S, 2) || isempty(S)
    error('lapfit:argument', 'S is %s; pass one n-by-n matrix', lapfit.internal.size_text(S));
end
samples = lapfit.internal.real_scalar(samples, 'SAMPLES');

% The names and values are the last arguments, after any shape.
gamma = 0.25;
is_gamma = false(size(varargin));
for k = 1 + mod(numel(varargin), 2):2:numel(varargin)
    if lapfit.internal.is_one_of(varargin{k}, {'Gamma'})
        gamma = lapfit.internal.real_scalar(varargin{k + 1}, 'Gamma');
        is_gamma([k, k + 1]) = true;
    end
end
settings = lapfit.internal.parse_settings(size(S, 1), varargin(~is_gamma));
if isfield(settings, 'PenaltyPath')
    error('lapfit:argument', 'a selection takes no PenaltyPath; remove it, or call lapfit.learn');
end
lapfit.internal.warn_if_laplacian(S);
[L, info] = lapfit.internal.lapfit_mex('learn_select', S, settings, samples, gamma);
lapfit.internal.warn_of_early_stop(info, settings);
info = rmfield(info, 'error');
end
