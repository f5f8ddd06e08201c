function B = learn_codebook(R, E, varargin)
%LEARN_CODEBOOK  Every set of transforms of a codec, learned for the way in which it codes.
%   B = lapfit.learn_codebook(R, E)
%   B = lapfit.learn_codebook(R, E, NAME, VALUE, ...)
%
%   R comes from lapfit.residuals, and E from lapfit.encoder. B has a set of
%   members, in order of use, for each shape and mode. It is a plain struct, which
%   save keeps: members, kernelShift, stop, and state, which is the library's own.
%
%   The names are Effort, Threads, TimeLimit, MemoryBudget, Display and Progress,
%   as in lapfit.learn. A run that is stopped gives the best codebook so far.
%
%   Example:
%     R = lapfit.residuals(int16(9 * cumsum(randn(8, 8, 500), 2)), 18, 15);
%     B = lapfit.learn_codebook(R, lapfit.encoder('vvc'));
%     source = lapfit.codebook_header(B, 'mine');
%
%   See also lapfit.codebook_score, lapfit.codebook_header, lapfit.codebook_kernel.

if nargin < 2
    error('lapfit:argument', 'an argument is missing; pass the residuals and the encoder');
end
B = lapfit.internal.lapfit_mex('learn_codebook', lapfit.internal.residual_parts(R), ...
    lapfit.internal.state_of(E, 'E', 'encoder'), lapfit.internal.run_settings(varargin));
lapfit.internal.warn_of_early_stop(B);
end
