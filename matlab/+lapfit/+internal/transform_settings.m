function [form, settings] = transform_settings(form, block_size, args)
%TRANSFORM_SETTINGS  The form and the settings of a call that learns transforms, as the gateway reads them.
form = lapfit.internal.choose(form, {'separable', 'graph'}, 'form') - 1;
settings = lapfit.internal.parse_settings(prod(block_size), args);
if isfield(settings, 'PenaltyPath')
    error('lapfit:argument', 'a transform takes no PenaltyPath; call once for each Penalty');
end
end
