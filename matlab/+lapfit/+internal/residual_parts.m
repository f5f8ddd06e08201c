function parts = residual_parts(R)
%RESIDUAL_PARTS  What the gateway reads the residuals R from.
if isempty(R)
    parts = {};
elseif isstruct(R) && all(isfield(R, {'count', 'data'}))
    parts = {R.data};
else
    error('lapfit:argument', 'R is a %s %s; pass what lapfit.residuals makes', lapfit.internal.size_text(R), class(R));
end
end
