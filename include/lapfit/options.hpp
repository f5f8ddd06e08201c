// The options of a run. Include <lapfit.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef LAPFIT_OPTIONS_HPP
#define LAPFIT_OPTIONS_HPP

#include "result.hpp"

namespace lapfit {

enum class Method : std::int32_t { Refined, Normalized, Raw, Precision };
enum class Solver : std::int32_t { Exact, Quick };

class GraphArgument;

/// The setters chain, as those of Family do.
class Options : public detail::Owner<lapfit_options, lapfit_options_free> {
public:
    using Progress = std::function<bool(double objective, double residual)>;
    using Warning = std::function<void(const std::string &message)>;
    using Owner::Owner;
    Options() : Options(detail::make<Options>(lapfit_options_new)) {}

    Options &laplacian(Laplacian laplacian) {
        return set(lapfit_options_set_laplacian(get(), std::int32_t(laplacian)));
    }
    Options &method(Method method) {
        return set(lapfit_options_set_method(get(), std::int32_t(method)));
    }
    Options &solver(Solver solver) {
        return set(lapfit_options_set_solver(get(), std::int32_t(solver)));
    }
    Options &tolerance(double residual) {
        return set(lapfit_options_set_tolerance(get(), residual));
    }
    Options &max_iterations(std::size_t iterations) {
        return set(lapfit_options_set_max_iterations(get(), iterations));
    }
    Options &effort(double effort) { return set(lapfit_options_set_effort(get(), effort)); }
    Options &threads(std::size_t threads) {
        return set(lapfit_options_set_threads(get(), threads));
    }
    Options &seed(std::uint64_t seed) { return set(lapfit_options_set_seed(get(), seed)); }
    Options &ridge(double ridge) { return set(lapfit_options_set_ridge(get(), ridge)); }
    Options &penalty(double gamma) { return set(lapfit_options_set_penalty(get(), gamma)); }
    Options &time_limit(double seconds) {
        return set(lapfit_options_set_time_limit(get(), seconds));
    }
    Options &memory_budget(std::size_t bytes) {
        return set(lapfit_options_set_memory_budget(get(), bytes));
    }
    Options &warm_start(const Result &result) {
        return set(lapfit_options_set_warm_start(get(), result.get()));
    }
    /// From a weighted graph or a Laplacian.
    Options &warm_start_graph(const GraphArgument &graph);
    Options &cold_start() { return set(lapfit_options_set_warm_start(get(), nullptr)); }
    Options &penalty_matrix(std::size_t n, const double *gamma, std::size_t stride) {
        return set(lapfit_options_set_penalty_matrix(get(), n, gamma, stride));
    }
    Options &warm_start(std::size_t n, const Indices &i, const Indices &j,
                        const std::vector<double> &weight) {
        detail::require(i.size() == weight.size() && j.size() == weight.size(),
                        "i, j and weight differ in length; make them equal");
        return set(lapfit_options_set_warm_start_edges(get(), n, weight.size(), i.data(), j.data(),
                                                       weight.data()));
    }
    /// An empty function removes the callback.
    Options &progress(Progress progress) {
        auto held = std::make_unique<Progress>(std::move(progress));
        set(lapfit_options_set_progress(get(), *held || warning_ ? relay_progress : nullptr,
                                        held.get()));
        progress_ = std::move(held);
        return *this;
    }
    /// Called as soon as the exact solver sees that it will take minutes, at most once in a call.
    /// The run goes on unless the callback throws. An empty function removes it.
    Options &warning(Warning warning) {
        auto held = warning ? std::make_unique<Warning>(std::move(warning)) : nullptr;
        set(lapfit_options_set_warning(get(), held ? relay_warning : nullptr, held.get()));
        warning_ = std::move(held);
        // Only a progress callback can end a run, so one must be there to do so after an exception.
        return progress_ && *progress_ ? *this : progress(nullptr);
    }

private:
    static bool relay_progress(void *user, double objective, double residual) {
        const Progress &progress = *static_cast<Progress *>(user);
        return detail::shielded([&] { return !progress || progress(objective, residual); });
    }
    static void relay_warning(void *user, const char *message) {
        detail::shielded([&] {
            (*static_cast<Warning *>(user))(message);
            return true;
        });
    }
    Options &set(lapfit_status status) {
        detail::check(status);
        return *this;
    }
    std::unique_ptr<Progress> progress_;
    std::unique_ptr<Warning> warning_;
};

} // namespace lapfit
#endif
