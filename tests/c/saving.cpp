// Saving and loading through the C and C++ interfaces. tests/maths has the format.
#include "harness.hpp"

#ifdef __linux__
#include <csignal>
#include <sys/resource.h>
#endif

#define REFUSES(...) CHECK((__VA_ARGS__) == LAPFIT_ERROR_ARGUMENT)

namespace fs = std::filesystem;

static fs::path frozen(const std::string &kind) {
    return fs::path(FROZEN) / (kind + "_version1.lapfit");
}

static Bytes contents(const fs::path &path) {
    std::ifstream file(path, std::ios::binary);
    return Bytes(std::istreambuf_iterator<char>(file), {});
}

struct EmptyFolder {
    const fs::path path =
        fs::temp_directory_path() / ("lapfit-" + std::to_string(std::random_device()()));
    EmptyFolder() { fs::create_directory(path); }
    ~EmptyFolder() { fs::remove_all(path); }
    auto file_count() const { return std::distance(fs::directory_iterator(path), {}); }
};

TEST(the_frozen_files_load_as_their_kinds) {
    const char *const kinds[] = {"graph", "result", "transform", "set", "bank", "codebook"};
    for (size_t kind = 0; kind < std::size(kinds); kind++) {
        const Saved saved = load(frozen(kinds[kind]));
        CHECK(saved.index() == kind);
        // The first two have names, which are passed over.
        CHECK(kind < 2 || to_bytes(saved) == contents(frozen(kinds[kind])));
    }
    const Matrix chain = matrix(
        4, [](size_t i, size_t j) { return std::pow(0.5, std::abs(double(i) - double(j))); });
    CHECK(near(load<WeightedGraph>(frozen("graph")).laplacian(), inverse(chain), 1e-12));
    CHECK(near(load<WeightedGraph>(frozen("result")).laplacian(), inverse(chain), 1e-6));
    CHECK(near(load<Result>(frozen("result")).log_det(), -3 * std::log(0.75), 1e-7));
    CHECK(load<Transform>(frozen("transform")).shape() == std::pair<size_t, size_t>(2, 3));
    CHECK(load<std::vector<Transform>>(frozen("set"))[0].shape().first == 0);
    const FilterBank bank = with_threads(load<FilterBank>(frozen("bank")), Options().threads(3));
    CHECK(near(bank.analyze(Matrix(8, 1.0)), {2, 0, 0, 0, 2, 0, 0, 0}, 1e-12));
    // The threads follow the header, the flags and the stop.
    CHECK(to_bytes(bank)[24 + 3] == 3);
}

TEST(the_frozen_estimate_has_its_standard_error) {
    const auto estimate = load<Result>(frozen("estimate"));
    CHECK(estimate.stop() == Stop::Estimate && estimate.standard_error() == 0.125);
    CHECK(estimate.divergence().value().value == 0.5);
    CHECK(to_bytes(estimate) == contents(frozen("estimate")));
    CHECK(load<Result>(frozen("result")).standard_error() == 0);
}

TEST(what_is_saved_comes_back) {
    const EmptyFolder folder;
    const fs::path path = folder.path / "object.lapfit";
    const Result tree = approximate(learn(dense(covariance(6, 40, 1))), Family::tree());
    save(tree, path);
    const auto loaded = load<Result>(path);
    CHECK(loaded.laplacian() == tree.laplacian() && loaded.objective() == tree.objective());
    CHECK(loaded.divergence().value().value == tree.divergence().value().value);
    // This one is longer than a piece that is read at once.
    const Transform long_path = Transform::from_path(100);
    save(long_path, path);
    CHECK(load<Transform>(path).basis() == long_path.basis() && folder.file_count() == 1);
}

TEST(a_failure_names_the_file_and_the_place) {
    const EmptyFolder folder;
    const Transform dct = Transform::dct(2, 2);
    CHECK_FAILS(ARGUMENT, "cannot read", load(folder.path / "absent"));
    CHECK_FAILS(ARGUMENT, "cannot read", load(folder.path));
    CHECK_FAILS(ARGUMENT, "cannot write", save(dct, folder.path / "absent" / "file"));
    CHECK_FAILS(ARGUMENT, "cannot write", save(dct, folder.path));
    CHECK_FAILS(ARGUMENT, "bank_version1.lapfit\": the saved object is a filter bank",
                load<Result>(frozen("bank")));
    CHECK_FAILS(DATA, "not saved by lapfit", load(fs::path(FROZEN) / "codebook_version1.bin"));
    Bytes bytes = to_bytes(dct);
    bytes[40] ^= 1;
    CHECK_FAILS(DATA, "damaged between bytes 24 and", from_bytes(bytes));
    bytes.resize(50);
    CHECK_FAILS(DATA, "cut off at byte 50", from_bytes(bytes));
    CHECK(folder.file_count() == 0);
}

#ifdef __linux__
TEST(a_save_that_fails_half_way_leaves_the_old_file) {
    const EmptyFolder folder;
    const fs::path path = folder.path / "file", link = folder.path / "link";
    const Transform small = Transform::dct(2, 2), large = Transform::from_path(40);
    const fs::perms private_file = fs::perms::owner_read | fs::perms::owner_write;
    save(large, path);
    fs::permissions(path, private_file);
    fs::create_symlink(path, link);
    save(small, link);
    CHECK(fs::is_symlink(link) && fs::status(path).permissions() == private_file);

    rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    const rlimit tight = {4000, usual.rlim_max};
    std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &tight);
    CHECK_FAILS(LIMIT, "make room", save(large, path));
    setrlimit(RLIMIT_FSIZE, &usual);
    CHECK(contents(path) == to_bytes(small) && folder.file_count() == 2);
}
#endif

TEST(a_save_tells_its_size_and_refuses_a_short_buffer) {
    const Transform dct = Transform::dct(2, 2);
    const Bytes expected = to_bytes(dct);
    Bytes buffer(expected.size() + 1, 7);
    size_t size = 7;
    REFUSES(lapfit_transform_save(dct.get(), expected.size() - 1, buffer.data(), &size));
    REFUSES(lapfit_transform_save(dct.get(), expected.size(), nullptr, &size));
    REFUSES(lapfit_graph_save(nullptr, 0, nullptr, &size));
    REFUSES(lapfit_result_save(nullptr, 0, nullptr, &size));
    REFUSES(lapfit_transform_save(nullptr, 0, nullptr, &size));
    REFUSES(lapfit_filter_bank_save(nullptr, 0, nullptr, &size));
    REFUSES(lapfit_codebook_save(nullptr, 0, nullptr, &size));
    const lapfit_transform *const set[] = {dct.get(), nullptr};
    REFUSES(lapfit_transform_set_save(0, set, 0, nullptr, &size));
    REFUSES(lapfit_transform_set_save(1, nullptr, 0, nullptr, &size));
    REFUSES(lapfit_transform_set_save(2, set, 0, nullptr, &size));
    CHECK(std::strstr(lapfit_last_error(), "transform 1"));
    CHECK(size == 7 && buffer == Bytes(buffer.size(), 7));

    // At an odd address.
    CHECK(lapfit_transform_save(dct.get(), expected.size(), &buffer[1], &size) == LAPFIT_OK);
    lapfit_transform *handle = nullptr;
    CHECK(lapfit_transform_load(size, &buffer[1], &handle) == LAPFIT_OK);
    CHECK(Transform(handle).basis() == dct.basis());
}

TEST(a_failed_load_clears_its_handles) {
    const Bytes set = contents(frozen("set"));
    const Transform dct = Transform::dct(2, 2);
    lapfit_transform *handles[] = {dct.get(), dct.get()};
    size_t count = 7;
    REFUSES(lapfit_transform_set_load(set.size(), set.data(), 1, handles, &count));
    CHECK(!handles[0] && handles[1] && count == 7 &&
          std::strstr(lapfit_last_error(), "2 are needed"));
    REFUSES(lapfit_transform_set_load(set.size(), set.data(), 2, nullptr, &count));
    REFUSES(lapfit_transform_load(set.size(), set.data(), &handles[1]));
    CHECK(!handles[1] && std::strstr(lapfit_last_error(), "is a set of transforms"));

    lapfit_graph *graph;
    lapfit_result *result;
    lapfit_filter_bank *bank;
    lapfit_codebook *codebook;
    std::int32_t kind = 7;
    REFUSES(lapfit_graph_load(set.size(), nullptr, &graph));
    REFUSES(lapfit_graph_load(SIZE_MAX, set.data(), &graph));
    REFUSES(lapfit_result_load(set.size(), set.data(), &result));
    REFUSES(lapfit_filter_bank_load(set.size(), set.data(), nullptr, &bank));
    REFUSES(lapfit_codebook_load(set.size(), set.data(), &codebook));
    REFUSES(lapfit_codebook_load(set.size(), set.data(), nullptr));
    REFUSES(lapfit_saved_kind(24, nullptr, &kind));
    REFUSES(lapfit_saved_kind(24, set.data(), nullptr));
    CHECK(lapfit_graph_load(0, nullptr, &graph) == LAPFIT_ERROR_DATA);
    CHECK(lapfit_saved_kind(23, set.data(), &kind) == LAPFIT_ERROR_DATA && kind == 7);
    CHECK(std::isnan(lapfit_result_log_det(nullptr)) && lapfit_transform_width(nullptr) == 0);
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
