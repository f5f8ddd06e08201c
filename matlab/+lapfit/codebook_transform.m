function T = codebook_transform(B, width, height, mode, member)
%CODEBOOK_TRANSFORM  A member of a codebook, as the product of its two paths.
%   T = lapfit.codebook_transform(B, WIDTH, HEIGHT, MODE, MEMBER)
%
%   MODE counts from 0, as in the codec, and MEMBER from 1. T is a struct such as
%   lapfit.transform makes. A member that lapfit.codebook_set put in has no paths.
%
%   Example:
%     T = lapfit.codebook_transform(lapfit.codebook(lapfit.encoder('vvc')), 8, 4, 0, 1);
%
%   See also lapfit.codebook_kernel, lapfit.forward_transform.

if nargin < 5
    error('lapfit:argument', 'an argument is missing; pass the codebook, and the width, height, mode and member');
end
[state, slot] = lapfit.internal.slot(B, width, height, mode, member);
T = lapfit.internal.transform_struct(lapfit.internal.lapfit_mex('codebook_transform', state, slot), []);
end
