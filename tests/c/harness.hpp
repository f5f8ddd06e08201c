// A small test harness, and the plain matrix helpers that the tests check the library against.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <lapfit.hpp>
#include <numeric>
#include <random>

using namespace lapfit;
using Matrix = std::vector<double>;
using std::size_t;

inline std::vector<std::pair<const char *, void (*)()>> cases;
inline int failures = 0;

#define TEST(name)                                                                                 \
    static void name();                                                                            \
    static const bool name##_listed = (cases.emplace_back(#name, name), true);                     \
    static void name()

inline bool report(bool holds, const char *text, const char *file, int line) {
    if (!holds)
        failures++, std::printf("%s:%d: not true: %s\n", file, line, text);
    return holds;
}
#define CHECK(...) report(bool(__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)

/// Runs every case, or those that the arguments name.
inline int run_cases(int argc, char **argv) {
    int ran = 0;
    for (auto [name, run] : cases) {
        bool wanted = argc == 1;
        for (int k = 1; k < argc; k++)
            wanted |= std::strcmp(argv[k], name) == 0;
        if (!wanted)
            continue;
        std::printf("%s\n", name), std::fflush(stdout), ran++;
        try {
            run();
        } catch (const std::exception &error) {
            failures++, std::printf("threw: %s\n", error.what());
        }
    }
    return failures > 0 || ran == 0;
}

/// Whether the call throws this status, with these words in its message.
template <class Call> bool fails(lapfit_status status, const char *words, Call call) {
    try {
        call();
    } catch (const Error &error) {
        if (error.status() == status && std::strstr(error.what(), words))
            return true;
        std::printf("status %d: %s\n", error.status(), error.what());
    }
    return false;
}
#define CHECK_FAILS(status, words, ...)                                                            \
    CHECK(fails(LAPFIT_ERROR_##status, words, [&] { __VA_ARGS__; }))

inline bool near(double a, double b, double error) {
    return std::abs(a - b) <= error;
}

inline bool near(const Matrix &a, const Matrix &b, double error) {
    return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                      [&](double x, double y) { return near(x, y, error); });
}

inline size_t side(const Matrix &a) {
    return size_t(std::lround(std::sqrt(double(a.size()))));
}
inline Similarity dense(const Matrix &s) {
    return Similarity::from_dense(side(s), s);
}

template <class Entry> Matrix matrix(size_t n, Entry entry) {
    Matrix a(n * n);
    for (size_t k = 0; k < n * n; k++)
        a[k] = entry(k / n, k % n);
    return a;
}

/// The same correlation on every pair.
inline Matrix tied(size_t n, double r) {
    return matrix(n, [&](size_t i, size_t j) { return i == j ? 1 : r; });
}

/// Sample t of vertex v is at t * n + v. Vertices that are near in number are correlated.
inline Matrix samples(size_t n, size_t count, unsigned seed) {
    std::mt19937 random(seed);
    std::normal_distribution<double> normal;
    Matrix x(n * count);
    for (size_t k = 0; k < x.size(); k++)
        x[k] = normal(random) + (k % n > 0 ? 0.5 * x[k - 1] : 0) + (k % n > 3 ? 0.3 * x[k - 4] : 0);
    return x;
}

inline Matrix covariance(size_t n, size_t count, unsigned seed) {
    return Similarity::from_samples(n, count, samples(n, count, seed).data(), 1, n).to_dense();
}

/// A unit diagonal, and random correlations in (0.3, 0.95) on these pairs.
inline Similarity sparse(size_t n, const Pairs &pairs) {
    std::mt19937 random(1);
    Indices i, j;
    Matrix value;
    for (size_t v = 0; v < n; v++)
        i.push_back(v), j.push_back(v), value.push_back(1);
    for (auto [a, b] : pairs)
        i.push_back(a), j.push_back(b), value.push_back(0.3 + 0.65 * (random() % 1000) / 1000);
    return Similarity::from_triplets(n, i, j, value);
}

/// Each cell of a square grid with its 8 neighbours.
inline Pairs grid8(size_t side) {
    Pairs pairs;
    for (size_t v = 0; v < side * side; v++) {
        const bool below = v % side + 1 < side, right = v / side + 1 < side;
        if (below)
            pairs.emplace_back(v, v + 1);
        if (right && v % side > 0)
            pairs.emplace_back(v, v + side - 1);
        if (right)
            pairs.emplace_back(v, v + side);
        if (right && below)
            pairs.emplace_back(v, v + side + 1);
    }
    return pairs;
}

/// That grid as a graph, with weights from 1 to 7.
inline WeightedGraph weighted_grid(size_t side) {
    std::vector<Edge> edges;
    for (auto [i, j] : grid8(side))
        edges.push_back({i, j, double(1 + (i + 3 * j) % 7)});
    return WeightedGraph::from_edges(side * side, edges);
}

inline Pairs pairs_of(const Result &graph) {
    Pairs pairs;
    for (const Edge &edge : graph.edges())
        pairs.emplace_back(edge.i, edge.j);
    return pairs;
}

/// The inverse of a symmetric matrix, or nothing unless it is positive definite.
inline Matrix inverse(Matrix a) {
    const size_t n = side(a);
    for (size_t k = 0; k < n; k++) {
        const double pivot = std::exchange(a[k * n + k], 1);
        if (!(pivot > 0))
            return {};
        for (size_t j = 0; j < n; j++)
            a[k * n + j] /= pivot;
        for (size_t i = 0; i < n; i++) {
            if (i == k)
                continue;
            const double factor = std::exchange(a[i * n + k], 0);
            for (size_t j = 0; j < n; j++)
                a[i * n + j] -= factor * a[k * n + j];
        }
    }
    return a;
}

/// Whether L is the unconstrained optimum for K: C = K on the diagonal and the edges, and C >= K
/// elsewhere.
inline bool is_optimum(const Result &graph, const Matrix &k) {
    const Matrix l = graph.laplacian(), c = inverse(l);
    const size_t n = side(k);
    for (size_t at = 0; at < c.size(); at++) {
        const double excess =
            (c[at] - k[at]) / std::sqrt(k[at / n * (n + 1)]) / std::sqrt(k[at % n * (n + 1)]);
        if (!(excess > -1e-7) || (l[at] != 0 && excess > 1e-7))
            return false;
    }
    return !c.empty();
}

inline const Method every_method[] = {Method::Refined, Method::Normalized, Method::Raw,
                                      Method::Precision};

inline std::vector<Family> some_families(size_t n) {
    std::vector<Family> families(3);
    families[1].max_degree(3);
    families[2].max_parts(3).components(1);
    families.push_back(Family::tree());
    families.push_back(Family::bipartite());
    families.push_back(Family::sparse_connected(n + n / 4));
    return families;
}
