function state = state_of(value, name, maker)
%STATE_OF  The stored state in a codebook or an encoder, such as the function MAKER gives.
if ~isstruct(value) || ~isscalar(value) || ~isfield(value, 'state') || ~isa(value.state, 'uint8')
    error('lapfit:argument', '%s is a %s %s; pass what lapfit.%s makes', name, lapfit.internal.size_text(value), class(value), maker);
end
state = value.state;
end
