function U = codebook_basis(B, width, height, mode, member, axis)
%CODEBOOK_BASIS  The orthonormal vectors behind a member's kernel, as columns.
%   U = lapfit.codebook_basis(B, WIDTH, HEIGHT, MODE, MEMBER, AXIS)
%
%   The arguments are those of lapfit.codebook_kernel.
%
%   Example:
%     U = lapfit.codebook_basis(lapfit.codebook(lapfit.encoder('vvc')), 8, 4, 0, 1, 'down');
%
%   See also lapfit.codebook_kernel, lapfit.codebook_set.

if nargin < 6
    error('lapfit:argument', 'an argument is missing; pass the codebook, the width, height, mode and member, and the axis');
end
[state, slot] = lapfit.internal.slot(B, width, height, mode, member);
place = lapfit.internal.choose(axis, {'across', 'down'}, 'axis');
U = lapfit.internal.lapfit_mex('codebook_basis', state, slot, place - 1);
end
