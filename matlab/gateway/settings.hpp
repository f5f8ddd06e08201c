// From the struct that parse_settings.m makes to a family and options.
#pragma once
#include <chrono>

#include "arrays.hpp"
#include "errors.hpp"

/// An error that a user's callback raised.
struct CallbackError {
    std::string identifier, message;
};

/// Calls a handle made by relay.m, which gives its answer and its error, and gives `read(answer)`.
/// The arguments are destroyed. Ctrl-C arrives here as a C++ exception, which lapfit.hpp carries
/// round the library.
template <class Read>
auto call_back(const mxArray *function, std::vector<mxArray *> arguments, Read read) {
    mxArray *answer[2] = {nullptr, nullptr};
    arguments.insert(arguments.begin(), const_cast<mxArray *>(function));
    if (mexCallMATLABWithTrap(2, answer, int(arguments.size()), arguments.data(), "feval"))
        throw CallbackError{"lapfit:callback", "a callback was interrupted"};
    if (!mxIsEmpty(answer[1]))
        throw CallbackError{text(mxGetField(answer[1], 0, "identifier")),
                            text(mxGetField(answer[1], 0, "message"))};
    auto value = read(answer[0]);
    std::for_each(arguments.begin() + 1, arguments.end(), mxDestroyArray);
    std::for_each(answer, answer + 2, mxDestroyArray);
    return value;
}

/// For an answer that is true or false.
inline bool call_back(const mxArray *function, std::vector<mxArray *> arguments) {
    return call_back(function, std::move(arguments), mxIsLogicalScalarTrue);
}

class Settings {
public:
    explicit Settings(const mxArray *fields) : fields_(fields) {
        expect(mxIsStruct(fields) && !mxIsEmpty(fields));
    }

    /// NULL if the user left it out.
    const mxArray *operator[](const char *name) const { return mxGetField(fields_, 0, name); }

    /// Whether the user named any constraint.
    bool has_family() const {
        const auto constraints = {"Acyclic",   "MaxEdges",   "MaxDegree",
                                  "MaxParts",  "Components", "MinComponentSize",
                                  "Partition", "Allowed",    "EdgeTest"};
        return std::any_of(constraints.begin(), constraints.end(),
                           [this](const char *name) { return (*this)[name] != nullptr; });
    }

    lapfit::Family family() const {
        using lapfit::Family;
        Family family;
        if (auto acyclic = (*this)["Acyclic"])
            family.acyclic(mxIsLogicalScalarTrue(acyclic));
        apply(family, {{"MaxEdges", &Family::max_edges},
                       {"MaxDegree", &Family::max_degree},
                       {"MaxParts", &Family::max_parts},
                       {"Components", &Family::components},
                       {"MinComponentSize", &Family::min_component_size}});
        if (auto labels = (*this)["Partition"])
            family.partition(indices(labels));
        if (auto allowed = (*this)["Allowed"])
            family.allowed(pairs(allowed));
        if (auto test = (*this)["EdgeTest"])
            family.edge_test([test](const lapfit::EdgeSet &edges, size_t i, size_t j) {
                return call_back(test,
                                 {column(edges.i, edges.count, 1), column(edges.j, edges.count, 1),
                                  column(&i, 1, 1), column(&j, 1, 1)});
            });
        return family;
    }

    lapfit::Options options() const {
        const size_t n = size_t(scalar((*this)["VertexCount"]));
        using lapfit::Options;
        Options options;
        if (auto laplacian = (*this)["Laplacian"])
            options.laplacian(lapfit::Laplacian(int(mxGetScalar(laplacian))));
        if (auto method = (*this)["Method"])
            options.method(lapfit::Method(int(mxGetScalar(method))));
        if (auto solver = (*this)["Solver"])
            options.solver(lapfit::Solver(int(mxGetScalar(solver))));
        apply(options, {{"MaxIterations", &Options::max_iterations},
                        {"Threads", &Options::threads},
                        {"MemoryBudget", &Options::memory_budget}});
        const std::pair<const char *, Options &(Options::*)(double)> setters[] = {
            {"Tolerance", &Options::tolerance},
            {"Effort", &Options::effort},
            {"Ridge", &Options::ridge},
            {"Penalty", &Options::penalty},
            {"TimeLimit", &Options::time_limit}};
        for (auto [name, set] : setters)
            if (auto value = (*this)[name])
                (options.*set)(mxGetScalar(value));
        if (auto seed = (*this)["Seed"])
            options.seed(whole(seed));
        if (auto gamma = (*this)["PenaltyMatrix"]) {
            expect(!mxIsSparse(gamma) && mxGetNumberOfElements(gamma) == n * n);
            read_square(reals(gamma), n,
                        [&](const double *matrix) { options.penalty_matrix(n, matrix, n); });
        }
        if (auto start = (*this)["WarmStart"]) {
            expect(mxIsCell(start) && mxGetNumberOfElements(start) == 3);
            options.warm_start(n, indices(mxGetCell(start, 0)), indices(mxGetCell(start, 1)),
                               values(mxGetCell(start, 2)));
        }
        options.progress(progress()).warning(warning());
        return options;
    }

private:
    static std::uint64_t whole(const mxArray *value) {
        expect(mxIsUint64(value) && !mxIsEmpty(value));
        return *static_cast<const std::uint64_t *>(mxGetData(value));
    }

    template <class T>
    void apply(T &target,
               std::initializer_list<std::pair<const char *, T &(T::*)(size_t)>> setters) const {
        for (auto [name, set] : setters)
            if (auto value = (*this)[name])
                (target.*set)(size_t(whole(value)));
    }

    /// The user's callback gets every report. The display gets two a second, from its delay on; it
    /// is called even if it shows nothing, as the interpreter notices Ctrl-C only while it runs.
    lapfit::Options::Progress progress() const {
        const mxArray *own = (*this)["Progress"], *display = (*this)["Display"],
                      *delay = (*this)["DisplayDelay"];
        expect(display && delay);
        return [own, display, next = mxGetScalar(delay), start = std::chrono::steady_clock::now()](
                   double objective, double residual) mutable {
            const double seconds =
                std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
            if (seconds >= next) {
                next = seconds + 0.5;
                call_back(display,
                          {column(&seconds, 1), column(&objective, 1), column(&residual, 1)});
            }
            return !own || call_back(own, {column(&objective, 1), column(&residual, 1)});
        };
    }

    /// The warning is given by a relay, as one that the user has made an error would otherwise
    /// unwind the library.
    lapfit::Options::Warning warning() const {
        const mxArray *show = (*this)["Warning"];
        expect(show);
        return [show](const std::string &message) {
            call_back(show, {mxCreateString(with_own_names(message).c_str())});
        };
    }

    const mxArray *fields_;
};
