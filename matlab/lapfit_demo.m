%LAPFIT_DEMO  Learn three graphs from the 8-by-8 blocks of a texture, and draw them.
%   The texture is noise that is smoothed along a slant.
%
%   Example:
%     lapfit_demo

texture = conv2(randn(520), [4, 2, 0; 3, 6, 1; 0, 3, 4], 'valid');
texture = conv2(texture, eye(7) + 0.1, 'valid') + 5 * randn(512);
blocks = reshape(permute(reshape(texture, 8, 64, 8, 64), [2, 4, 1, 3]), [], 64);
S = lapfit.similarity(blocks);

shapes = {'tree', {'tree'}; 'bipartite', {'bipartite'}; '112 edges', {'connected', 'MaxEdges', 112}};
can_draw = ~exist('OCTAVE_VERSION', 'builtin') || ~isempty(available_graphics_toolkits());
for k = 1:size(shapes, 1)
    [~, paper] = lapfit.learn(S, shapes{k, 2}{:}, 'Method', 'normalized');
    [L, info] = lapfit.learn(S, shapes{k, 2}{:});
    fprintf('%-10s %3d edges, objective %.3f (the paper''s method: %.3f), lower bound %.3f\n', ...
        shapes{k, 1}, nnz(triu(L, 1)), info.objective, paper.objective, info.lowerBound);
    if can_draw
        subplot(1, 3, k);
        drawn = lapfit.plot(L, info, 'Grid', [8, 8]);
        delete(drawn.colorbar);
        title(shapes{k, 1});
    end
end
