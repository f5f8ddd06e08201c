// The toolbox's one MEX file. It uses the C MEX API; it is C++ so that no error or Ctrl-C leaks a
// handle.
//   S = lapfit_mex('similarity', X, kind, sigma)
//   [U, frequencies] = lapfit_mex('fourier', L)
//   [Ls, infos, message] = lapfit_mex('learn', S, settings)
#include <cstring>
#include <iterator>
#include <new>

#include "settings.hpp"

static const char *identifier_of(lapfit_status status) {
    static const char *const identifiers[] = {"",
                                              "lapfit:argument",
                                              "lapfit:data",
                                              "lapfit:unbounded",
                                              "lapfit:infeasible",
                                              "lapfit:limit"};
    return size_t(status) < std::size(identifiers) ? identifiers[status] : "lapfit:internal";
}

/// The library's latest message, in MATLAB's numbers and names.
static std::string last_message() {
    std::string message = lapfit_last_error_one_based();
    const std::pair<std::string, std::string> names[] = {
        {"max_edges", "MaxEdges"}, {"max_degree", "MaxDegree"}, {"max_parts", "MaxParts"}};
    for (const auto &[from, to] : names)
        for (size_t at; (at = message.find(from)) != message.npos;)
            message.replace(at, from.size(), to);
    return message;
}

static mxArray *similarity(const mxArray *x, const mxArray *kind, const mxArray *sigma) {
    expect(!mxIsSparse(x));
    const size_t samples = mxGetM(x), n = mxGetN(x);
    const auto s = lapfit::Similarity::from_samples(
        n, samples, reals(x), samples, 1, lapfit::Kind(int(mxGetScalar(kind))), mxGetScalar(sigma));
    mxArray *dense = mxCreateDoubleMatrix(mwSize(n), mwSize(n), mxREAL);
    lapfit::detail::check(lapfit_similarity_to_dense(s.get(), n * n, mxGetPr(dense)));
    return dense;
}

static void fourier(const mxArray *laplacian, mxArray *out[2]) {
    const size_t n = mxGetM(laplacian);
    const lapfit::Fourier transform = lapfit::fourier(n, values(laplacian));
    out[0] = matrix(transform.basis, n, n);
    out[1] = matrix(transform.frequencies, n, 1);
}

static void describe(const lapfit::Result &graph, bool has_parts, mxArray *infos, mwIndex k) {
    using lapfit::Diagnostic;
    const std::pair<const char *, double> figures[] = {
        {"objective", graph.objective()},
        {"lowerBound", graph.lower_bound()},
        {"residual", graph.residual()},
        {"iterations", double(graph.iterations())},
        {"scoreKept", graph.diagnostic(Diagnostic::ScoreKept)},
        {"scoreRemoved", graph.diagnostic(Diagnostic::ScoreRemoved)},
        {"approximationError", graph.diagnostic(Diagnostic::ApproximationError)},
        {"theorem4Bound", graph.diagnostic(Diagnostic::Theorem4Bound)},
        {"proposition4Bound", graph.diagnostic(Diagnostic::Proposition4Bound)}};
    for (auto [name, figure] : figures)
        mxSetField(infos, k, name, mxCreateDoubleScalar(figure));
    mxSetField(infos, k, "isOptimal", mxCreateLogicalScalar(graph.is_optimal()));
    mxSetField(infos, k, "stop", mxCreateString(lapfit_stop_name(std::int32_t(graph.stop()))));
    mxSetField(infos, k, "components", labels(graph.components()));
    if (has_parts)
        mxSetField(infos, k, "parts", labels(graph.parts()));
}

/// `page` names the matrix of a batch that is being read, for a message.
static void learn(const mxArray *s, const Settings &settings, mxArray *out[3], std::string &page) {
    const size_t n = mxGetM(s), count = n == 0 ? 1 : mxGetN(s) / n;
    expect(n == 0 || (size_t(mxGetDimensions(s)[1]) == n && count > 0));
    std::vector<lapfit::Similarity> problems;
    const auto read = [n](const double *matrix) {
        return lapfit::Similarity::from_dense(n, matrix, n);
    };
    for (size_t k = 0; k < count; k++) {
        if (count > 1)
            page = "S(:, :, " + std::to_string(k + 1) + "): ";
        problems.push_back(mxIsSparse(s) ? sparse_similarity(s)
                                         : read_square(reals(s) + k * n * n, n, read));
    }
    page.clear();

    const lapfit::Family family = settings.family();
    const lapfit::Options options = settings.options(n);
    std::vector<lapfit::Outcome> outcomes(1);
    if (settings["PenaltyPath"])
        outcomes =
            lapfit::learn_path(problems[0], values(settings["PenaltyPath"]), family, options);
    else if (count > 1)
        outcomes = lapfit::learn_batch(problems, family, options);
    else
        outcomes[0].result = lapfit::learn(problems[0], family, options);

    const char *fields[] = {"objective",
                            "lowerBound",
                            "isOptimal",
                            "residual",
                            "stop",
                            "parts",
                            "components",
                            "iterations",
                            "scoreKept",
                            "scoreRemoved",
                            "approximationError",
                            "theorem4Bound",
                            "proposition4Bound",
                            "error"};
    const bool failed = std::any_of(outcomes.begin(), outcomes.end(),
                                    [](const auto &outcome) { return !outcome.result; });
    out[0] = mxCreateCellMatrix(mwSize(outcomes.size()), 1);
    out[1] = mxCreateStructMatrix(mwSize(outcomes.size()), 1, int(std::size(fields)), fields);
    out[2] = mxCreateString(failed ? last_message().c_str() : "");
    for (size_t k = 0; k < outcomes.size(); k++) {
        mxSetField(out[1], mwIndex(k), "error", mxCreateString(identifier_of(outcomes[k].status)));
        if (!outcomes[k].result)
            continue;
        mxSetCell(out[0], mwIndex(k), sparse_laplacian(*outcomes[k].result));
        describe(*outcomes[k].result, settings["MaxParts"] || settings["Partition"], out[1],
                 mwIndex(k));
    }
}

/// An error to raise. Its texts are in the host's memory, which the host frees after raising it.
struct Failure {
    const char *identifier = nullptr;
    const char *message = nullptr;
};

static const char *in_host_memory(const std::string &words) {
    return std::strcpy(static_cast<char *>(mxMalloc(words.size() + 1)), words.c_str());
}

static Failure fail(const std::string &identifier, const std::string &message) {
    return {in_host_memory(identifier), in_host_memory(message)};
}

/// Holds nothing of its own on return, as raising an error runs no destructor.
static Failure dispatch(int outputs, mxArray *out[], int inputs, const mxArray *in[]) {
    std::string page;
    try {
        const std::string command = text(inputs > 0 ? in[0] : nullptr);
        if (command == "similarity" && inputs == 4)
            out[0] = similarity(in[1], in[2], in[3]);
        else if (command == "fourier" && inputs == 2 && outputs == 2)
            fourier(in[1], out);
        else if (command == "learn" && inputs == 3 && outputs == 3)
            learn(in[1], Settings(in[2]), out, page);
        else
            expect(false);
        return {};
    } catch (const lapfit::Error &error) {
        const bool is_the_librarys = std::string(error.what()) == lapfit_last_error();
        return fail(identifier_of(error.status()),
                    page + (is_the_librarys ? last_message() : error.what()));
    } catch (const CallbackError &error) {
        return fail(error.identifier.empty() ? "lapfit:callback" : error.identifier, error.message);
    } catch (const std::bad_alloc &) {
        return fail("lapfit:limit", "out of memory; free memory or use a smaller problem");
    }
}

extern "C" void mexFunction(int outputs, mxArray *out[], int inputs, const mxArray *in[]) {
    // The library's per-thread buffers have destructors, so its code must stay loaded.
    if (!mexIsLocked())
        mexLock();
    const Failure failure = dispatch(outputs, out, inputs, in);
    if (failure.identifier)
        mexErrMsgIdAndTxt(failure.identifier, "%s", failure.message);
}
