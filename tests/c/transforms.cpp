// Block transforms through the C and C++ interfaces. tests/maths has their mathematics.
#include "harness.hpp"

static const size_t width = 3, height = 4, n = width * height, count = 400;

/// Whole numbers from 0 to 255, so that every sample type holds them.
static Matrix pixels() {
    Matrix values = samples(n, count, 1);
    for (double &value : values)
        value = std::round(std::min(255.0, std::abs(30 * value)));
    return values;
}

template <class T = double> static Blocks blocks_as() {
    const Matrix values = pixels();
    const std::vector<T> typed(values.begin(), values.end());
    Blocks blocks(width, height);
    blocks.add(count, typed.data(), height, 1, n);
    return blocks;
}

static Matrix first_basis(const Blocks &blocks) {
    return Transform::learn_set(blocks, Form::Separable, 15, 1)[0].basis();
}

TEST(every_type_and_layout_gives_the_same_blocks) {
    const Matrix expected = first_basis(blocks_as());
    CHECK(first_basis(blocks_as<float>()) == expected);
    CHECK(first_basis(blocks_as<int16_t>()) == expected);
    CHECK(first_basis(blocks_as<uint8_t>()) == expected);
    CHECK(first_basis(blocks_as<uint16_t>()) == expected);

    // The blocks side by side in one picture, added in two pieces.
    const Matrix values = pixels();
    Matrix picture(values.size());
    for (size_t column = 0; column < count * width; column++)
        for (size_t y = 0; y < height; y++)
            picture[y * count * width + column] = values[column * height + y];
    Blocks blocks(width, height);
    blocks.add(7, picture.data(), 1, count * width, width);
    blocks.add(count - 7, &picture[7 * width], 1, count * width, width);
    CHECK(blocks.count() == count && first_basis(blocks) == expected);
}

TEST(a_decoder_rebuilds_a_transform_from_its_graphs) {
    const auto rebuilt = [](const Transform &t) {
        return Transform::from_graph(t.edges(), t.diagonal(), t.ranks());
    };
    for (const Transform &t :
         Transform::learn_set(blocks_as(), Form::Graph, 15, 2, Family::tree())) {
        CHECK(!t.is_separable() && t.edges().size() == n - 1 && t.stop() == Stop::Converged);
        CHECK(rebuilt(t).basis() == t.basis() && rebuilt(t).frequencies() == t.frequencies());
    }
    for (const Transform &t : Transform::learn_set(blocks_as(), Form::Separable, 15, 2)) {
        const Transform across = rebuilt(t.factor(Axis::Across));
        const Transform down = rebuilt(t.factor(Axis::Down));
        CHECK(across.size() == width &&
              Transform::from_factors(across, down, t.scan()).basis() == t.basis());
    }
    const Result graph = learn(dense(covariance(n, 50, 1)));
    CHECK(Transform::from_result(graph).basis() == graph.fourier().basis);
}

TEST(one_transform_says_what_it_chose) {
    const Blocks blocks = blocks_as();
    const Transform learned = Transform::learn(blocks, Form::Graph);
    const Selection selection = learned.selection();
    const double gain =
        learned.coding_gain(blocks) - Transform::dct(width, height).coding_gain(blocks);
    CHECK(learned.is_separable() == (selection.choice != Choice::Graph));
    CHECK(near(gain, selection.predicted_gain, 0.1) &&
          (selection.power > 0) == (selection.choice != Choice::Dct));
    CHECK(near(learned.inverse(learned.forward(pixels())), pixels(), 1e-10));
    CHECK(near(Transform::dct(2, 2).forward({1, 1, 3, 3}), {4, 0, -2, 0}, 1e-14));
    CHECK_FAILS(ARGUMENT, "not chosen on folds", Transform::dct(2, 2).selection());
}

TEST(kernels_and_tables) {
    // HEVC's 4-point DST-7, whose first two rows have the product 0 and squared lengths 16,398 and
    // 16,428.
    const IntegerKernel hevc = measure_kernel(
        4, {29, 55, 74, 84, 74, 74, 0, -74, 84, -29, -74, 55, 55, -84, 74, -29}, 128);
    CHECK(near(hevc.orthogonality_error, 44.0 / 16384, 1e-15) && hevc.bits == 8);
    const Transform dst7 = Transform::from_path(4, {}, {1, 0, 0, 0});
    CHECK(dst7.integer_kernel(128).orthogonality_error <= hevc.orthogonality_error);
    CHECK(dst7.largest_scale(8) == 194);
    CHECK_FAILS(ARGUMENT, "fits is 49909", dst7.integer_kernel(50000));

    std::vector<Transform> set;
    set.push_back(Transform::dct(2, 4));
    const std::string tables = c_tables(set, "t");
    CHECK(tables.find("t_across[1][2][2]") != tables.npos &&
          tables.find("{  64,  -64},") != tables.npos);
    CHECK_FAILS(ARGUMENT, "identifier", c_tables(set, "8x8"));
    char text[8] = "intact";
    lapfit_transform *handle = set[0].get();
    CHECK(lapfit_transform_tables(1, &handle, "t", 64, sizeof text, text, nullptr) ==
          LAPFIT_ERROR_ARGUMENT);
    CHECK(std::strcmp(text, "intact") == 0);
    set.push_back(Transform::dct(4, 2));
    CHECK_FAILS(ARGUMENT, "transform 1", c_tables(set, "t"));
}

TEST(bad_input_is_named) {
    Blocks blocks = blocks_as();
    CHECK_FAILS(ARGUMENT, "2 to 64", Blocks(1, 8));
    CHECK_FAILS(ARGUMENT, "2 to 64", Blocks(8, 65));
    CHECK_FAILS(ARGUMENT, "no blocks", Transform::learn(Blocks(4, 4), Form::Graph));
    CHECK_FAILS(ARGUMENT, "no family", Transform::learn(blocks, Form::Separable, Family()));
    CHECK_FAILS(ARGUMENT, "unknown", Transform::learn(blocks, Form(2)));
    CHECK_FAILS(ARGUMENT, "count is 0", Transform::learn_set(blocks, Form::Graph, 15, 0));
    CHECK_FAILS(LIMIT, "256", Transform::learn_set(blocks, Form::Graph, 15, 257));
    CHECK_FAILS(LIMIT, "budget",
                Transform::learn_set(blocks, Form::Graph, 15, 2, Options().memory_budget(1000)));
    for (double step : {0.0, -1.0, double(NAN), double(INFINITY)})
        CHECK_FAILS(ARGUMENT, "step", Transform::learn_set(blocks, Form::Graph, step, 2));

    Matrix spoiled = pixels();
    spoiled[5 * n + 2 * height + 1] = NAN;
    CHECK_FAILS(DATA, "block 5: the pixel in column 2, row 1",
                blocks.add(count, spoiled.data(), height, 1, n));
    CHECK_FAILS(ARGUMENT, "", blocks.add(SIZE_MAX, spoiled.data(), height, 1, n));
    CHECK(blocks.count() == count);

    Blocks large(64, 17);
    large.add(1, pixels().data(), 17, 1, 64 * 17);
    CHECK_FAILS(LIMIT, "separable form", Transform::learn(large, Form::Graph));

    CHECK_FAILS(ARGUMENT, "", Transform::from_path(0));
    CHECK_FAILS(ARGUMENT, "weight", Transform::from_path(3, {1, 0}));
    CHECK_FAILS(DATA, "loop 1", Transform::from_path(2, {}, {0, NAN}));
    CHECK_FAILS(ARGUMENT, "not separable", Transform::from_path(4).scan());
    CHECK_FAILS(ARGUMENT, "axis", Transform::dct(2, 2).factor(Axis(2)));
    CHECK_FAILS(ARGUMENT, "scale", Transform::dct(2, 2).integer_kernel(NAN));
}

TEST(null_is_refused_and_a_failed_set_is_cleared) {
    const Transform dct = Transform::dct(2, 2);
    lapfit_transform *set[2] = {dct.get(), dct.get()};
    CHECK(lapfit_transform_learn_set(nullptr, 0, 15, nullptr, nullptr, 2, set) ==
          LAPFIT_ERROR_ARGUMENT);
    CHECK(!set[0] && !set[1]);
    CHECK(lapfit_transform_learn_set(blocks_as().get(), 0, 15, nullptr, nullptr, 2, nullptr) ==
          LAPFIT_ERROR_ARGUMENT);
    CHECK(lapfit_transform_tables(2, set, "t", 64, 0, nullptr, nullptr) == LAPFIT_ERROR_ARGUMENT);
    CHECK(lapfit_blocks_add(blocks_as().get(), 1, nullptr, LAPFIT_TYPE_DOUBLE, 1, 1, 1) ==
          LAPFIT_ERROR_ARGUMENT);
    double basis[15];
    CHECK(lapfit_transform_basis(dct.get(), 15, basis) == LAPFIT_ERROR_ARGUMENT);
    CHECK(lapfit_transform_size(nullptr) == 0 && lapfit_transform_stop(nullptr) == -1);
    lapfit_transform_free(nullptr);
    lapfit_blocks_free(nullptr);
}

TEST(an_exception_in_the_progress_callback_comes_out) {
    Options options;
    options.progress([](double, double) -> bool { throw Error(LAPFIT_ERROR_DATA, "mine"); });
    CHECK_FAILS(DATA, "mine", Transform::learn_set(blocks_as(), Form::Graph, 15, 2, options));
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
