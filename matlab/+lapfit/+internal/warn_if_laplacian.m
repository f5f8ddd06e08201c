function warn_if_laplacian(S)
%WARN_IF_LAPLACIAN  Gives the warning lapfit:laplacian if S, or its first page, has the signs of a Laplacian.
%   It is no error, as shares of a whole have such a covariance too.
n = size(S, 1);
if n < 3 || any(S(2:n, 1) > 0)
    return
end
S = S(:, 1:n);
diagonal = diag(S);
has_edge = any(S < 0, 2);
if nnz(S > 0) == nnz(diagonal > 0) && any(has_edge) && all(diagonal(has_edge) > 0)
    warning('lapfit:laplacian', ['S looks like a Laplacian, as no entry off its diagonal is positive; its ' ...
        'strongest edges would count as the least similar pairs. Pass a similarity, such as its pseudo-inverse']);
end
end
