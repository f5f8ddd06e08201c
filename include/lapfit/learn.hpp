// The calls that learn graphs. Include <lapfit.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef LAPFIT_LEARN_HPP
#define LAPFIT_LEARN_HPP

#include "family.hpp"
#include "weighted_graph.hpp"

namespace lapfit {

/// One problem of a batch or a path. It has a result if its status is LAPFIT_OK. The first failure
/// has a message.
struct Outcome {
    lapfit_status status = LAPFIT_OK;
    std::optional<Result> result;
    std::string message;
};

namespace detail {

template <class Call> std::vector<Outcome> each(std::size_t count, Call call) {
    std::vector<lapfit_result *> results(count);
    std::vector<lapfit_status> statuses(count);
    std::vector<Outcome> outcomes(count);
    const lapfit_status status = call(results.data(), statuses.data());
    for (std::size_t k = 0; k < count; ++k) {
        outcomes[k].status = statuses[k];
        if (results[k])
            outcomes[k].result.emplace(results[k]);
    }
    check(count == 0 ? status : LAPFIT_OK);
    for (Outcome &outcome : outcomes) {
        if (outcome.status == LAPFIT_OK)
            continue;
        outcome.message = lapfit_last_error();
        break;
    }
    return outcomes;
}

} // namespace detail

inline Result learn(const Similarity &similarity, const Family &family = {},
                    const Options &options = {}) {
    return detail::make<Result>(lapfit_learn, similarity.get(), family.get(), options.get());
}

/// Chooses the number of edges too, by the extended BIC. `Result::curve` has what was tried.
inline Result learn_select(const Similarity &similarity, double samples, double gamma,
                           const Family &family = {}, const Options &options = {}) {
    return detail::make<Result>(lapfit_learn_select, similarity.get(), family.get(), options.get(),
                                samples, gamma);
}

/// The member of the family that diverges least from a graph. It has the graph's class unless the
/// options set one.
inline Result approximate(const GraphArgument &graph, const Family &family = {},
                          const Options &options = {}) {
    return detail::make<Result>(lapfit_approximate, graph.get(), family.get(), options.get());
}

/// One failure loses no other result, so a problem's failure is in its outcome and is not thrown.
inline std::vector<Outcome> learn_batch(const std::vector<Similarity> &similarities,
                                        const Family &family = {}, const Options &options = {}) {
    std::vector<const lapfit_similarity *> handles;
    for (const Similarity &similarity : similarities)
        handles.push_back(similarity.get());
    return detail::each(handles.size(), [&](lapfit_result **results, lapfit_status *statuses) {
        return lapfit_learn_batch(handles.size(), handles.data(), family.get(), options.get(),
                                  results, statuses);
    });
}

inline std::vector<Outcome> learn_path(const Similarity &similarity,
                                       const std::vector<double> &penalties,
                                       const Family &family = {}, const Options &options = {}) {
    return detail::each(penalties.size(), [&](lapfit_result **results, lapfit_status *statuses) {
        return lapfit_learn_path(similarity.get(), family.get(), options.get(), penalties.size(),
                                 penalties.data(), results, statuses);
    });
}

inline Topology infer_topology(const Similarity &similarity, const Family &family = {},
                               const Options &options = {}) {
    return detail::make<Topology>(lapfit_infer_topology, similarity.get(), family.get(),
                                  options.get());
}

inline Result fit_weights(const Similarity &similarity, const Pairs &pairs,
                          const Options &options = {}) {
    const detail::Ends ends(pairs);
    return detail::make<Result>(lapfit_fit_weights, similarity.get(), pairs.size(), ends.i.data(),
                                ends.j.data(), options.get());
}

} // namespace lapfit
#endif
