// Version 1 of filter_bank_on gives the same bits on every platform and in every release.
//
// Streams that users have stored decode with these banks. If a hash fails, mend the library: never
// the hash. The inputs come from integer arithmetic alone, so they are the same everywhere too.
#include <array>
#include <cinttypes>

#include "harness.hpp"

using Integers = std::vector<std::int32_t>;

/// FNV-1a, over 64-bit values from their lowest byte up.
struct Hash {
    std::uint64_t value = 0xcbf29ce484222325;

    void add(std::uint64_t word) {
        for (int shift = 0; shift < 64; shift += 8) {
            value = (value ^ (word >> shift & 0xff)) * 0x100000001b3;
        }
    }
    void add_real(double real) {
        std::uint64_t word;
        std::memcpy(&word, &real, sizeof word);
        add(word);
    }
    void add_reals(const std::vector<double> &reals) {
        for (double real : reals) {
            add_real(real);
        }
    }
};

/// Of the levels, the norms, analysis and synthesis in doubles, and the integer coefficients.
using Hashes = std::array<std::uint64_t, 4>;

static Hashes hashes_of(const WeightedGraph &graph, const Indices &orders, const Options &options) {
    Hash levels, norms, reals, integers;
    for (size_t order : orders) {
        const FilterBank bank = filter_bank_on(graph, 64, order, 1, options);
        for (size_t band : bank.bands()) {
            levels.add(band);
        }
        for (size_t level = 1; level <= bank.level_count(); level++) {
            const LevelGraph own = bank.level_graph(level);
            for (const Edge &edge : own.edges) {
                levels.add(edge.i);
                levels.add(edge.j);
                levels.add_real(edge.weight);
            }
            levels.add_reals(own.diagonal);
        }
        norms.add_reals(bank.synthesis_norms());

        // Eight of these go side by side, and the ninth alone.
        Integers signals(9 * bank.vertex_count());
        std::mt19937 random(7);
        for (std::int32_t &value : signals) {
            value = std::int32_t(random() % 4096);
        }
        reals.add_reals(bank.analyze({signals.begin(), signals.end()}));
        reals.add_reals(bank.synthesize({signals.begin(), signals.end()}));
        for (std::int32_t coefficient : bank.analyze_integers(signals)) {
            integers.add(std::uint64_t(std::int64_t(coefficient)));
        }
    }
    return {levels.value, norms.value, reals.value, integers.value};
}

template <class Make> static void check(Make make, const Indices &orders, const Hashes &frozen) {
    for (size_t threads : {1, 3}) {
        Options options;
        options.threads(threads);
        const Hashes found = hashes_of(make(options), orders, options);
        if (!CHECK(found == frozen)) {
            for (std::uint64_t hash : found) {
                std::printf("0x%016" PRIx64 ", ", hash);
            }
            std::printf("on %zu threads\n", threads);
        }
    }
}

static WeightedGraph neighbours(const Matrix &points, size_t dimensions, const Options &options) {
    return knn_graph({dimensions, points}, 8, Weighting::InverseSquare, 0, true, options);
}

// Above 4,096 vertices the norms come from random signals. The many equal distances try every tie.
TEST(voxels_of_a_sphere_and_a_far_plane) {
    Matrix points;
    for (int x = -20; x <= 20; x++) {
        for (int y = -20; y <= 20; y++) {
            for (int z = -20; z <= 20; z++) {
                if (std::abs(x * x + y * y + z * z - 18 * 18) <= 18) {
                    points.insert(points.end(), {double(x), double(y), double(z)});
                }
            }
            points.insert(points.end(), {double(x), double(y), 1000.0});
        }
    }
    CHECK(points.size() > 3 * 4096);
    check([&](const Options &options) { return neighbours(points, 3, options); }, {2},
          {0x2a65a35a4037ba06, 0x791a9f92f07e4415, 0xffc0f29a17fde7d5, 0x490113672a4fe0a6});
}

// In 12 dimensions the neighbours are found by the back end's matrix products.
TEST(points_in_no_order_with_copies_at_every_order) {
    std::mt19937 random(1);
    Matrix points(12 * 300);
    for (size_t k = 0; k < points.size(); k++) {
        const bool is_copy = k >= 12 * 270;
        points[k] = is_copy ? points[k % 24] : double(random() % 5);
    }
    check([&](const Options &options) { return neighbours(points, 12, options); },
          {1, 2, 3, 4, 5, 6},
          {0x99a8993c9e8a7455, 0xa27d284671e62d40, 0xf511dbf21c5f03b2, 0x073172ab2f7e2505});
}

TEST(hubs_and_pieces_with_weights_of_every_size) {
    const size_t n = 500;
    std::mt19937 random(2);
    std::vector<Edge> edges;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = i + 1; j < n; j++) {
            const bool is_hub = i % 100 < 3;
            const bool is_joined = i / 100 == j / 100 && random() % (is_hub ? 2 : 40) == 0;
            if (is_joined) {
                // Each piece spans 200 more octaves than the one before.
                const int octaves = 1 + 200 * int(i / 100);
                const int exponent = int(random() % octaves) - octaves / 2;
                edges.push_back({i, j, std::ldexp(double(1 + random() % 9), exponent)});
            }
        }
    }
    check([&](const Options &) { return WeightedGraph::from_edges(n, edges); }, {1, 2},
          {0x3bf6101b6a91a3f9, 0xc75fec9cb11fdd74, 0x1d15162921cb5506, 0x41a883e2c2e868a3});
}

// The integers of any bank are frozen too. This one has loops, and vertices that sit levels out.
TEST(integers_through_a_bank_with_loops) {
    const size_t n = 96;
    std::mt19937 random(3);
    std::vector<LevelGraph> graphs;
    for (size_t stride = 1; stride <= 8; stride *= 2) {
        // Each level is a path on the even places of the one before, and reaches further than it.
        LevelGraph graph{{}, Matrix(n)};
        for (size_t v = stride; v < std::min(n, 16 * stride); v += stride) {
            graph.edges.push_back({v - stride, v, double(1 + random() % 100)});
        }
        for (double &entry : graph.diagonal) {
            entry = double(200 + random() % 1000);
        }
        graphs.push_back(graph);
    }
    Hash hash;
    for (size_t order = 1; order <= 6; order++) {
        Integers signal(n);
        for (std::int32_t &value : signal) {
            value = std::int32_t(random() % 65536);
        }
        const FilterBank bank = FilterBank::from_graphs(n, graphs, order);
        for (std::int32_t coefficient : bank.analyze_integers(signal)) {
            hash.add(std::uint64_t(std::int64_t(coefficient)));
        }
    }
    if (!CHECK(hash.value == 0x6f981fc5c9f0c31c)) {
        std::printf("0x%016" PRIx64 "\n", hash.value);
    }
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
