function [points, k, sigma, connect] = neighbour_parts(points, k, options)
%NEIGHBOUR_PARTS  What the calls on nearest neighbours share, as the gateway reads it.
points = full(lapfit.internal.real_array(points, 'POINTS'));
if ~ismatrix(points) || isempty(points)
    error('lapfit:argument', 'POINTS is %s; pass a matrix with a row for each point', lapfit.internal.size_text(points));
end
k = lapfit.internal.count(k, 'K');
sigma = 0;
if ~isempty(options.Sigma)
    sigma = lapfit.internal.real_scalar(options.Sigma, 'Sigma');
    if ~(sigma > 0)
        error('lapfit:argument', 'Sigma is %g; use a length above 0, or leave it out', sigma);
    end
end
connect = lapfit.internal.flag(options.Connect, 'Connect');
end
