// The library's errors in MATLAB's terms.
#pragma once
#include <iterator>
#include <lapfit.hpp>

inline const char *identifier_of(lapfit_status status) {
    static const char *const identifiers[] = {"",
                                              "lapfit:argument",
                                              "lapfit:data",
                                              "lapfit:unbounded",
                                              "lapfit:infeasible",
                                              "lapfit:limit"};
    return std::size_t(status) < std::size(identifiers) ? identifiers[status] : "lapfit:internal";
}

/// A message of the library, with MATLAB's names for its settings and functions.
inline std::string with_own_names(std::string message) {
    const std::pair<std::string, std::string> names[] = {
        {"max_edges", "MaxEdges"},
        {"max_degree", "MaxDegree"},
        {"max_parts", "MaxParts"},
        {"min_component_size", "MinComponentSize"},
        {"solver \"quick\", or LAPFIT_SOLVER_QUICK", "'Solver', 'quick'"},
        {"lapfit_similarity_from_incomplete_samples", "lapfit.similarity(X, 'Missing', 'omit')"}};
    for (const auto &[from, to] : names)
        for (std::size_t at; (at = message.find(from)) != message.npos;)
            message.replace(at, from.size(), to);
    return message;
}

/// The library's latest message, in MATLAB's numbers and names.
inline std::string last_message() {
    return with_own_names(lapfit_last_error_one_based());
}

/// The library's latest error, and the argument that it was reading.
struct ErrorInArgument {
    lapfit_status status;
    std::string argument;
};
