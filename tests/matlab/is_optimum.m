function yes = is_optimum(L, K, allowed)
%IS_OPTIMUM  The optimality conditions, by a dense inverse. By default every pair is allowed.
if nargin < 3
    allowed = true(size(K));
end
excess = (inv(full(L)) - K) ./ sqrt(diag(K)) ./ sqrt(diag(K))';
edges = L - diag(diag(L));
yes = all(abs(excess(L ~= 0)) < 1e-7) && all(excess(allowed) > -1e-7) && all(edges(:) <= 0) && ~any(edges(~allowed));
end
