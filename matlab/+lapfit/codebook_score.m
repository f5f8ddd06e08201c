function [saving, shares] = codebook_score(B, R, varargin)
%CODEBOOK_SCORE  What a codebook saves on other blocks, in a model of its encoder.
%   [SAVING, SHARES] = lapfit.codebook_score(B, R)
%   [SAVING, SHARES] = lapfit.codebook_score(B, R, NAME, VALUE, ...)
%
%   SAVING is the per cent of the residuals' bits that the members save against
%   the codec's own transforms. SHARES has each member's share of the blocks that
%   name a transform. The names are those of lapfit.learn_codebook.
%
%   Example:
%     R = lapfit.residuals(9 * cumsum(randn(8, 8, 200), 2), 0, 15);
%     [saving, shares] = lapfit.codebook_score(lapfit.codebook(lapfit.encoder('plain')), R);
%
%   See also lapfit.learn_codebook, lapfit.residuals.

if nargin < 2
    error('lapfit:argument', 'an argument is missing; pass the codebook and the residuals');
end
[saving, shares] = lapfit.internal.lapfit_mex('codebook_score', lapfit.internal.state_of(B, 'B', 'learn_codebook'), ...
    lapfit.internal.residual_parts(R), lapfit.internal.run_settings(varargin));
end
