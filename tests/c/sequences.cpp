// Random sequences of calls, with valid handles and arbitrary values. Usage: sequences [count]
#include "harness.hpp"

struct Caller {
    std::mt19937_64 random;
    size_t n = 1 + random() % 8;
    Family family;
    Options options;
    Accumulator sums{n};
    Similarity similarity = dense(tied(n, 0.5));
    Result graph = learn(similarity);
    int learned = 0;

    explicit Caller(unsigned seed) : random(seed) {}

    bool one_in(unsigned count) { return random() % count == 0; }
    template <class T> T any_of(std::initializer_list<T> list) {
        return list.begin()[random() % list.size()];
    }
    double real() {
        if (!one_in(3))
            return double(random() % 1000) / 1000;
        return any_of<double>({0, -0.0, 1, -1, 1e-320, 1e-300, 1e-30, 1 - 1e-9, 1 - 1e-13, 1e30,
                               1e300, 1.7e308, INFINITY, -INFINITY, NAN});
    }
    size_t size() {
        return one_in(6) ? any_of<size_t>({SIZE_MAX, SIZE_MAX / 2, size_t(1) << 32, 1000})
                         : random() % (n + 2);
    }
    int32_t code() { return one_in(10) ? int32_t(random()) : int32_t(random() % 5); }
    Indices indices(size_t count) {
        Indices list(count);
        for (size_t &v : list)
            v = one_in(60) ? size() : random() % n;
        return list;
    }
    Pairs pairs() {
        Pairs list(random() % (3 * n));
        for (auto &pair : list)
            pair = {indices(1)[0], indices(1)[0]};
        return list;
    }
    Matrix square() {
        Matrix a = tied(n, 0);
        const double unit = one_in(4) ? real() : 1;
        for (size_t k = 0; k < n * n; k++)
            if (k / n < k % n || one_in(8 * n))
                a[k] = a[k % n * n + k / n] =
                    one_in(n) ? real() : double(random() % 120) / 100 - 0.25;
        for (double &x : a)
            x *= unit;
        return a;
    }

    void inspect(const Result &result) {
        CHECK(std::isfinite(result.objective()) && result.lower_bound() <= result.objective() &&
              result.residual() >= 0);
        for (const Edge &e : result.edges())
            CHECK(e.i < e.j && e.j < n && e.weight > 0 && std::isfinite(e.weight));
        for (double l : result.diagonal())
            CHECK(l > 0 && std::isfinite(l));
        for (int which = 0; which < 5; which++)
            CHECK(result.diagnostic(Diagnostic(which)) >= 0);
        CHECK(family.contains(n, pairs_of(result)));
        learned++;
    }

    void configure() {
        switch (random() % 20) {
        case 0:
            family.acyclic(one_in(2));
            break;
        case 1:
            family.max_edges(2 * size());
            break;
        case 2:
            family.max_degree(size());
            break;
        case 3:
            family.max_parts(size());
            break;
        case 4:
            family.components(size());
            break;
        case 5:
            family.allowed(pairs());
            break;
        case 6:
            family.partition(indices(n + one_in(9)));
            break;
        case 7:
            family.edge_test([most = size()](const EdgeSet &edges, size_t i, size_t j) {
                return edges.count < most && j - i != 2;
            });
            break;
        case 8:
            options.method(Method(code()));
            break;
        case 9:
            options.tolerance(real());
            break;
        case 10:
            options.threads(size()).seed(random()).max_iterations(30 * size());
            break;
        case 11:
            options.ridge(real());
            break;
        case 12:
            options.penalty(real());
            break;
        case 13:
            options.penalty_matrix(n, square().data(), n);
            break;
        case 14:
            options.time_limit(real());
            break;
        case 15:
            options.effort(std::min(real(), 2.0));
            break; // more would be honoured, however long it took
        case 16:
            options.warm_start(graph);
            break;
        case 17:
            options.memory_budget(4000 * size());
            break;
        case 18:
            options.progress([left = size()](double objective, double residual) mutable {
                return CHECK(!std::isnan(objective + residual)), left-- > 0;
            });
            break;
        default:
            family = Family(), options = Options();
        }
    }

    void call() {
        switch (random() % 16) {
        case 0:
        case 1:
            similarity = dense(square());
            break;
        case 2:
            similarity = Similarity::from_samples(n, random() % (n + 1), square().data(), 1, n,
                                                  Kind(code()), real());
            break;
        case 3: {
            Indices i = indices(n * n), j = indices(n * n);
            const Matrix a = square();
            Matrix value(n * n);
            for (size_t k = 0; k < n * n; k++) {
                if (k < n)
                    i[k] = j[k] = k;
                value[k] = one_in(99) ? real() : a[i[k] % n * n + j[k] % n];
            }
            similarity = Similarity::from_triplets(n, i, j, value);
            break;
        }
        case 4:
            sums.add(random() % (n + 1), square().data(), n, 1);
            break;
        case 5: {
            Matrix state = sums.state();
            state[random() % state.size()] = real();
            sums.merge(Accumulator::from_state(state));
            break;
        }
        case 6:
            similarity = sums.similarity(Kind(code()), real());
            break;
        case 7:
            for (const Outcome &outcome :
                 learn_path(similarity, {real(), real()}, family, options)) {
                CHECK(outcome.status != LAPFIT_ERROR_INTERNAL &&
                      outcome.result.has_value() == (outcome.status == LAPFIT_OK));
                if (outcome.result)
                    inspect(*outcome.result);
            }
            break;
        case 8:
            CHECK(family.contains(n, infer_topology(similarity, family, options).pairs()));
            break;
        case 9:
            graph = fit_weights(similarity, pairs(), options);
            break;
        case 10:
            CHECK(graph.edge_f_score(pairs()) <= 1 && graph.relative_error(square()) >= 0 &&
                  std::isfinite(graph.objective_on(similarity)));
            break;
        case 11:
            for (double x : graph.fourier().basis)
                CHECK(std::abs(x) < 1.001);
            for (double x : graph.vertex_weights())
                CHECK(!std::isnan(x));
            break;
        default:
            inspect(graph = learn(similarity, family, options));
        }
    }
};

int main(int argc, char **argv) {
    const unsigned count = argc > 1 ? unsigned(std::atoi(argv[1])) : 1500;
    unsigned learned = 0, refused = 0;
    for (unsigned seed = 0; seed < count && failures < 10; seed++) {
        Caller caller(seed);
        for (int step = 0, before = failures; step < 60; step++, before = failures) {
            try {
                caller.one_in(3) ? caller.configure() : caller.call();
            } catch (const Error &error) {
                refused++;
                if (!CHECK(error.status() != LAPFIT_ERROR_INTERNAL &&
                           std::strlen(error.what()) > 20))
                    std::puts(error.what());
            }
            if (failures > before)
                std::printf("seed %u, step %d\n", seed, step);
        }
        learned += caller.learned;
    }
    std::printf("%u graphs learned, %u calls refused\n", learned, refused);
    return failures > 0 || learned < count || refused < count;
}
