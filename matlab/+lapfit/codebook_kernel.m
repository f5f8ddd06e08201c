function K = codebook_kernel(B, width, height, mode, member, axis)
%CODEBOOK_KERNEL  The integer kernel of one member along one axis.
%   K = lapfit.codebook_kernel(B, WIDTH, HEIGHT, MODE, MEMBER, AXIS)
%
%   MODE counts from 0, as in the codec, and MEMBER from 1. AXIS is 'across' or
%   'down'. K is int16, with a row for each vector that the encoder keeps, at the
%   scale 2^B.kernelShift * sqrt(N). Any transposing is folded in.
%
%   Example:
%     K = lapfit.codebook_kernel(lapfit.codebook(lapfit.encoder('vvc')), 32, 8, 50, 1, 'across');
%
%   See also lapfit.codebook_basis, lapfit.codebook_header.

if nargin < 6
    error('lapfit:argument', 'an argument is missing; pass the codebook, the width, height, mode and member, and the axis');
end
[state, slot] = lapfit.internal.slot(B, width, height, mode, member);
place = lapfit.internal.choose(axis, {'across', 'down'}, 'axis');
K = int16(lapfit.internal.lapfit_mex('codebook_kernel', state, slot, place - 1)');
end
