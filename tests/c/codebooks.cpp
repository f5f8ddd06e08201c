// Codebooks through the C and C++ interfaces. tests/maths has their mathematics.
#include "harness.hpp"

static const size_t width = 8, height = 4, n = width * height, count = 160;

/// Whole numbers up to 255 in the last two columns of each block, and zeros before them; row by
/// row.
static Matrix pixels() {
    Matrix values = samples(n, count, 1);
    for (size_t k = 0; k < values.size(); k++)
        values[k] = k % width < 6 ? 0 : std::round(std::min(255.0, 1 + 60 * std::abs(values[k])));
    return values;
}

template <class T = double> static Residuals residuals_as() {
    const Matrix values = pixels();
    const std::vector<T> typed(values.begin(), values.end());
    Residuals residuals;
    residuals.add(count, typed.data(), width, height, 1, width, n, 18, 32);
    return residuals;
}

static Codebook learned(const Residuals &residuals) {
    Encoder encoder;
    Options options;
    return Codebook::learn(residuals, encoder.members(2), options.effort(0.2));
}

TEST(every_type_and_a_dump_give_the_same_codebook) {
    const auto expected = learned(residuals_as()).state();
    CHECK(learned(residuals_as<float>()).state() == expected);
    CHECK(learned(residuals_as<int16_t>()).state() == expected);
    CHECK(learned(residuals_as<uint8_t>()).state() == expected);

    // At 10 bits, QP 22 has the step 32.
    const Matrix values = pixels();
    std::vector<uint8_t> dump;
    for (size_t k = 0; k < values.size(); k++) {
        if (k % n == 0)
            dump.insert(dump.end(), {width, 0, height, 0, 18, 0, 22, 0});
        dump.insert(dump.end(), {uint8_t(values[k]), 0});
    }
    Residuals first, rest;
    first.add_dump(dump.size(), dump.data(), 10, 0, 0.5);
    rest.add_dump(dump.size(), dump.data(), 10, 0.5, 1);
    CHECK(first.count() == count / 2);
    first.merge(rest);
    CHECK(learned(first).state() == expected);
    CHECK_FAILS(DATA, "offset 72: it is cut off", rest.add_dump(100, dump.data()));
}

TEST(a_learned_member_saves_bits_and_can_be_read_in_every_form) {
    const Codebook book = Codebook::from_state(learned(residuals_as()).state());
    const Score score = book.score(residuals_as());
    const double untrained = Codebook(book.encoder()).score(residuals_as()).saving;
    CHECK(book.stop() == Stop::Converged && score.saving > untrained + 1);
    CHECK(score.shares.size() == 2 && score.shares[0] + score.shares[1] > 0.5);

    const Slot slot{width, height, 18, 0};
    const Matrix across = book.basis(slot, Axis::Across);
    CHECK(across == book.transform(slot).factor(Axis::Across).basis());
    const auto kernel = book.kernel(slot, Axis::Across);
    Matrix scaled_down(kernel.begin(), kernel.end());
    for (double &entry : scaled_down)
        entry /= 64 * std::sqrt(8.0);
    CHECK(near(scaled_down, across, 0.01));
    CHECK(book.header("mine").find("*mine_kernel(int width") != std::string::npos);
    CHECK(book.table_entries() >= 2 * (width * width + height * height));

    Codebook copy(book.encoder());
    copy.set_transform(slot, book.transform(slot));
    const Slot second{width, height, 18, 1};
    copy.set_bases(second, book.basis(second, Axis::Across), book.basis(second, Axis::Down));
    CHECK(copy.score(residuals_as()).saving == score.saving);
}

TEST(each_setter_reaches_the_description) {
    using T = Trigonometric;
    Encoder by_hand;
    by_hand.replaced(
        {{T::Dst7, T::Dst7}, {T::Dct8, T::Dst7}, {T::Dst7, T::Dct8}, {T::Dct8, T::Dct8}});
    by_hand.kept_rows(16).vvc_groups(11);
    CHECK(Codebook(by_hand).state() == Codebook(Encoder::vvc()).state());
    by_hand.fixed({}).replaced({{T::Dct2, T::Dct2}}).members(1).kept_rows(64);
    auto state = Codebook(by_hand).state();
    CHECK(state == Codebook(Encoder::vvc_unsignalled()).state());
    const auto changes = [&](const Encoder &encoder) {
        return std::exchange(state, Codebook(encoder).state()) != Codebook(encoder).state();
    };
    CHECK(changes(by_hand.naming_bits(1)) && changes(by_hand.contexts(false)));
    CHECK(changes(by_hand.shared_kernels(true)) && by_hand.kernel_bits(8).kernel_shift() == 5);

    // The DST-4 rises from its first pixel, and the DCT-4 falls.
    const Codebook book(by_hand.replaced({{T::Dst4, T::Dct4}}).kept_rows(16));
    CHECK(near(book.basis({32, 4, 0, 0}, Axis::Across)[0], 0.25 * std::sin(std::acos(-1.0) / 128),
               1e-12));
    CHECK(near(book.basis({32, 4, 0, 0}, Axis::Down)[0],
               std::sqrt(0.5) * std::cos(std::acos(-1.0) / 16), 1e-12));
    CHECK(book.kernel({32, 4, 0, 0}, Axis::Across).size() == 16 * 32);
}

TEST(bad_input_is_named) {
    Encoder encoder = Encoder::vvc();
    CHECK_FAILS(ARGUMENT, "1 to 256", encoder.members(0));
    CHECK_FAILS(ARGUMENT, "0 to 64", encoder.naming_bits(NAN));
    CHECK_FAILS(ARGUMENT, "1 to 64", encoder.kept_rows(0));
    CHECK_FAILS(ARGUMENT, "7 to 16", encoder.kernel_bits(17));
    CHECK_FAILS(ARGUMENT, "1 to 35", encoder.vvc_groups(36));
    CHECK_FAILS(ARGUMENT, "unknown", encoder.fixed({{Trigonometric(5), Trigonometric::Dct2}}));
    CHECK(Codebook(encoder).state() == Codebook(Encoder::vvc()).state());

    Residuals residuals;
    const Matrix values = pixels();
    CHECK_FAILS(ARGUMENT, "2 to 64", residuals.add(1, values.data(), SIZE_MAX, 2, 1, 1, 1, 0, 8));
    CHECK_FAILS(ARGUMENT, "4095", residuals.add(1, values.data(), 2, 2, 1, 2, 4, 4096, 8));
    CHECK_FAILS(ARGUMENT, "step", residuals.add(1, values.data(), 2, 2, 1, 2, 4, 0, 0));
    CHECK_FAILS(DATA, "times the step", residuals.add(1, values.data(), 8, 4, 1, 8, n, 0, 1e-9));
    CHECK_FAILS(ARGUMENT, "bit depth", residuals.add_dump(0, nullptr, 7));
    CHECK_FAILS(ARGUMENT, "shares", residuals.add_dump(0, nullptr, 10, 0.5, 0.25));
    CHECK_FAILS(ARGUMENT, "twice", residuals.merge(residuals));

    Codebook book = Codebook::learn(residuals, encoder, Options().effort(0));
    CHECK_FAILS(ARGUMENT, "no blocks", book.score(residuals));
    CHECK_FAILS(ARGUMENT, "no member 4", book.kernel({4, 4, 0, 4}, Axis::Down));
    CHECK_FAILS(ARGUMENT, "64 x 4", book.kernel({64, 4, 0, 0}, Axis::Down));
    CHECK_FAILS(ARGUMENT, "2 to 64", book.basis({SIZE_MAX, 4, 0, 0}, Axis::Across));
    CHECK_FAILS(ARGUMENT, "axis", book.basis({4, 4, 0, 0}, Axis(2)));
    CHECK_FAILS(ARGUMENT, "identifier", book.header("8x8"));
    CHECK_FAILS(ARGUMENT, "no shape", Codebook(Encoder()).header("empty"));
    CHECK_FAILS(DATA, "orthonormal", book.set_bases({4, 4, 0, 0}, tied(4, 0), tied(4, 0.5)));
    CHECK_FAILS(ARGUMENT, "8 wide and 2 high",
                book.set_transform({4, 4, 0, 0}, Transform::dct(8, 2)));
    book.set_transform({4, 4, 0, 0}, Transform::from_path(16));
    CHECK_FAILS(ARGUMENT, "not separable", book.header("whole"));
}

TEST(null_and_short_buffers_are_refused) {
    const Codebook book(Encoder::vvc());
    lapfit_codebook *made = book.get();
    CHECK(lapfit_codebook_learn(nullptr, nullptr, nullptr, &made) == LAPFIT_ERROR_ARGUMENT &&
          !made);
    lapfit_encoder *encoder;
    CHECK(lapfit_encoder_new(3, &encoder) == LAPFIT_ERROR_ARGUMENT);
    CHECK(lapfit_codebook_header(book.get(), nullptr, 0, nullptr, nullptr) ==
          LAPFIT_ERROR_ARGUMENT);
    double saving = -7, shares[3];
    const Residuals residuals = residuals_as();
    CHECK(lapfit_codebook_score(book.get(), residuals.get(), nullptr, &saving, 3, shares) ==
          LAPFIT_ERROR_ARGUMENT);
    CHECK(saving == -7);
    CHECK(lapfit_codebook_score(book.get(), residuals.get(), nullptr, &saving, 0, nullptr) ==
          LAPFIT_OK);
    CHECK(saving == 0);
    int16_t kernel[15];
    CHECK(lapfit_codebook_kernel(book.get(), 4, 4, 0, 0, 0, 15, kernel) == LAPFIT_ERROR_ARGUMENT);
    CHECK(lapfit_codebook_export(book.get(), sizeof kernel, kernel, nullptr) ==
          LAPFIT_ERROR_ARGUMENT);
    CHECK(lapfit_codebook_stop(nullptr) == -1 && lapfit_residuals_count(nullptr) == 0);
    lapfit_codebook_free(nullptr);
    lapfit_residuals_free(nullptr);
    lapfit_encoder_free(nullptr);
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
