function T = learn_transform_set(X, form, step, count, varargin)
%LEARN_TRANSFORM_SET  Block transforms to stand beside the DCT, trained as an encoder picks.
%   T = lapfit.learn_transform_set(X, FORM, STEP, COUNT)
%   T = lapfit.learn_transform_set(X, FORM, STEP, COUNT, SHAPE, NAME, VALUE, ...)
%
%   T is a struct array of COUNT different transforms, for an encoder whose
%   quantiser step is about STEP pixel levels. The other arguments are those of
%   lapfit.learn_transform. A TimeLimit, or a Progress that returns false, gives
%   the best set so far.
%
%   Example:
%     X = int16(5 * cumsum(cumsum(randn(4, 4, 500), 1), 2));
%     T = lapfit.learn_transform_set(X, 'separable', 15, 4);
%     source = lapfit.c_tables(T, 'intra4');
%
%   See also lapfit.learn_transform, lapfit.transform, lapfit.c_tables.

if nargin < 4
    error('lapfit:argument', 'an argument is missing; pass the blocks, the form, the step and the count');
end
[pieces, block_size] = lapfit.internal.blocks(X);
[form, settings] = lapfit.internal.transform_settings(form, block_size, varargin);
raw = lapfit.internal.lapfit_mex('learn_transform_set', pieces, form, ...
    lapfit.internal.real_scalar(step, 'STEP'), lapfit.internal.whole_number(count, 'COUNT'), settings);
members = cellfun(@(member) lapfit.internal.transform_struct(member, block_size), raw, 'UniformOutput', false);
T = vertcat(members{:});
lapfit.internal.warn_of_early_stop(T, settings);
end
