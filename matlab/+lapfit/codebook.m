function B = codebook(source)
%CODEBOOK  An untrained codebook, or one that was stored.
%   B = lapfit.codebook(E)
%   B = lapfit.codebook(STATE)
%
%   With an encoder E, the members are the transforms that they replace, and then
%   pairs of DST-7, DCT-8 and their like. STATE is the uint8 vector B.state, or
%   the bytes that lapfit exported in another language.
%
%   Example:
%     B = lapfit.codebook(lapfit.encoder('vvc'));
%
%   See also lapfit.learn_codebook, lapfit.codebook_set.

if nargin < 1
    error('lapfit:argument', 'E is missing; pass an encoder, or a stored state');
end
if ~isa(source, 'uint8')
    source = lapfit.internal.state_of(source, 'E', 'encoder');
end
B = lapfit.internal.lapfit_mex('codebook', source);
end
