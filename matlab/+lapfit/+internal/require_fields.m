function require_fields(value, names, name, maker)
%REQUIRE_FIELDS  An error unless VALUE is one struct with the fields in NAMES, as the function MAKER gives.
if ~lapfit.internal.has_fields(value, names)
    error('lapfit:argument', '%s is a %s %s without all its fields; pass one, as lapfit.%s makes it', ...
        name, lapfit.internal.size_text(value), class(value), maker);
end
end
