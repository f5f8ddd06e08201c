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
    T = across;
    graphs = lapfit.internal.transform_graphs(T, 'T');
    if ~isempty(T.blockSize) && ~isequal(T.blockSize(:)', slot([2, 1]))
        error('lapfit:argument', 'T is for blocks %d high and %d wide; name the width first, and then the height', ...
            T.blockSize(1), T.blockSize(2));
    end
    B = lapfit.internal.lapfit_mex('codebook_set_transform', state, slot, graphs);
elseif ~isequal(size(across), slot([1, 1])) || ~isequal(size(down), slot([2, 2]))
    error('lapfit:argument', 'ACROSS is %s and DOWN is %s; pass a WIDTH-by-WIDTH and a HEIGHT-by-HEIGHT matrix', ...
        lapfit.internal.size_text(across), lapfit.internal.size_text(down));
else
    B = lapfit.internal.lapfit_mex('codebook_set_bases', state, slot, ...
        full(lapfit.internal.real_array(across, 'ACROSS')), full(lapfit.internal.real_array(down, 'DOWN')));
end
end
