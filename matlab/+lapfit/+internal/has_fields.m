function yes = has_fields(value, names)
%HAS_FIELDS  Whether VALUE is one struct with all the fields in NAMES.
yes = isstruct(value) && isscalar(value) && all(isfield(value, names));
end
