function [T, selection] = learn_transform(X, form, varargin)
%LEARN_TRANSFORM  One block transform, to stand in place of the DCT.
%   [T, SELECTION] = lapfit.learn_transform(X, FORM)
%   [T, SELECTION] = lapfit.learn_transform(X, FORM, SHAPE, NAME, VALUE, ...)
%
%   X is height-by-width-by-count, or a cell array of such pieces. The blocks are
%   in pixel levels, and are not centred. FORM is 'separable' (a path across and
%   a path down) or 'graph' (one graph on the whole block). The options are those
%   of lapfit.learn; only the graph form takes its shape and constraints.
%
%   T is as in lapfit.transform, and is whatever did best on four folds of the
%   blocks. SELECTION has choice ('graph', 'separable' or 'dct'), power (of the
%   second moment that was fitted) and predictedGain (over the DCT, in dB).
%
%   Example:
%     X = cumsum(cumsum(randn(4, 4, 500), 1), 2);
%     [T, selection] = lapfit.learn_transform(X, 'separable');
%     gain = lapfit.coding_gain(T, X)
%
%   See also lapfit.learn_transform_set, lapfit.transform.

if nargin < 2
    error('lapfit:argument', 'an argument is missing; pass the blocks and the form');
end
[pieces, block_size] = lapfit.internal.blocks(X);
[form, settings] = lapfit.internal.transform_settings(form, block_size, varargin);
[raw, selection] = lapfit.internal.lapfit_mex('learn_transform', pieces, form, settings);
T = lapfit.internal.transform_struct(raw, block_size);
lapfit.internal.warn_of_early_stop(T, settings);
end
