function B = codebook_set(B, width, height, mode, member, across, down)
%CODEBOOK_SET  Put a transform of your own into a codebook, to score it or write it out.
%   B = lapfit.codebook_set(B, WIDTH, HEIGHT, MODE, MEMBER, T)
%   B = lapfit.codebook_set(B, WIDTH, HEIGHT, MODE, MEMBER, ACROSS, DOWN)
%
%   T is a struct such as lapfit.transform makes. ACROSS and DOWN have orthonormal
%   columns, in the order in which the encoder is to place their coefficients.
%   Every shape and mode that shares this one's set gets the new member.
%
%   Example:
%     B = lapfit.codebook_set(lapfit.codebook(lapfit.encoder('plain')), 8, 4, 0, 1, eye(8), eye(4));
%
%   See also lapfit.codebook, lapfit.codebook_score.

if nargin < 6
    error('lapfit:argument', 'an argument is missing; pass the codebook, the width, height, mode and member, and a transform');
end
[state, slot] = lapfit.internal.slot(B, width, height, mode, member);
if nargin == 6
    B = lapfit.internal.lapfit_mex('codebook_set_transform', state, slot, lapfit.internal.transform_graphs(across, 'T'));
else
    B = lapfit.internal.lapfit_mex('codebook_set_bases', state, slot, ...
        full(lapfit.internal.real_array(across, 'ACROSS')), full(lapfit.internal.real_array(down, 'DOWN')));
end
end
