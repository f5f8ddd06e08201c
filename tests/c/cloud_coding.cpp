// The parts of the point cloud example: voxels, RAHT, colour transforms, rates and the picture's
// checksums. It is built with the sanitizers.
#include "../../examples_c/colour.h"
#include "../../examples_c/png_writer.h"
#include "../../examples_c/raht.h"
#include "../../examples_c/rates.h"
#include "../../examples_c/voxels.h"

#include "harness.hpp"

using Scan = std::vector<coloured_point>;

struct Voxels : voxel_cloud {
    explicit Voxels(const Scan &points, int depth = CHOOSE_DEPTH)
        : voxel_cloud(voxelise(points.size(), points.data(), depth)) {}
    Voxels(const Voxels &) = delete;
    ~Voxels() { free_voxels(this); }

    Matrix coordinates() const {
        Matrix all;
        for (size_t v = 0; v < shape.count; v++)
            all.insert(all.end(), shape.voxels[v].at, shape.voxels[v].at + 3);
        return all;
    }
};

static coloured_point at(double x, double y, double z, double red = 0) {
    return {{x, y, z}, {red, 0, 0}};
}

/// 20 x 20 points, a tenth apart.
static Scan sheet(double x) {
    Scan points;
    for (int k = 0; k < 400; k++)
        points.push_back(at(x + 0.1 * (k % 20), 0.1 * (k / 20), 0));
    return points;
}

TEST(integers_stay_as_they_are_in_morton_order) {
    const Voxels cloud(
        {at(5002, 0, 0), at(5001, 0, 0), at(5000, 1, 0), at(5000, 0, 1), at(-3, 9, 9)});
    CHECK(cloud.coordinates() == Matrix{-3, 9, 9, 5001, 0, 0, 5000, 1, 0, 5000, 0, 1, 5002, 0, 0});
    CHECK(Voxels({at(1e12, 0, 0), at(1e12 + 7, 0, 0)}).coordinates() == Matrix{0, 0, 0, 7, 0, 0});
    CHECK(Voxels({at(1, 0, 0), at(8, 0, 0)}, 3).coordinates() == Matrix{1, 0, 0, 8, 0, 0});
    CHECK(Voxels({at(1, 0, 0), at(9, 0, 0)}, 3).coordinates() == Matrix{0, 0, 0, 7, 0, 0});
}

TEST(real_points_are_merged_with_their_mean_colour) {
    const Scan points = {at(-1.5, 0, 0, 10), at(1.5, 1, 0, 7), at(-1.2, 0, 0, 21),
                         at(-1.5, 0, 0, 31)};
    const Voxels cloud(points, 2);
    CHECK(cloud.coordinates() == Matrix{0, 0, 0, 3, 1, 0});
    CHECK(cloud.rgb[0] == 21 && cloud.rgb[3] == 7 && cloud.distinct_points == 3);
    CHECK(Voxels(points).coordinates() == Matrix{0, 0, 0, 102, 0, 0, 1023, 341, 0});
    CHECK(Voxels({at(0.5, 0.5, 0.5), at(0.5, 0.5, 0.5)}).coordinates() == Matrix{0, 0, 0});
}

TEST(far_outliers_do_not_set_the_scale) {
    Scan points = sheet(0);
    points.insert(points.end(), {at(1e4, 0, 0), at(0, -1e300, 0), at(0, 1e300, 0)});
    const Voxels cloud(points);
    CHECK(cloud.shape.count == 403 && near(cloud.grid.voxel_size, 1.9 / 1023, 1e-12));
    CHECK(cloud.far_points == 3 && cloud.clamped_points == 2);

    // Some depth cameras put every missed pixel at the origin.
    points.insert(points.end(), 4000, at(0, 0, 0));
    const Voxels with_misses(points);
    CHECK(with_misses.shape.count == 403 && with_misses.grid.depth == USUAL_DEPTH);
}

TEST(distant_halves_get_a_deeper_grid) {
    Scan points = sheet(0);
    for (const coloured_point &point : sheet(1e5))
        points.push_back(point);
    const Voxels shallow(points, USUAL_DEPTH);
    CHECK(shallow.shape.count == 2 && is_too_coarse(&shallow));
    const Voxels cloud(points);
    CHECK(cloud.shape.count >= 800 / MOST_MERGED && cloud.grid.depth < MOST_DEPTH);
}

TEST(raht_matches_a_worked_case) {
    // The first two voxels meet along x, and then their cell meets the third along z.
    const Voxels cloud({at(0, 0, 0), at(1, 0, 0), at(0, 0, 1)});
    raht transform = raht_on(&cloud.shape);
    Matrix values = {1, 3, 8};
    raht_analyze(&transform, values.data());
    CHECK(near(values, {12 / std::sqrt(3), 2 / std::sqrt(2), 6 * std::sqrt(2.0 / 3)}, 1e-12));
    CHECK(Indices(transform.bands, transform.bands + 3) == Indices{0, 1, 3});
    free_raht(&transform);
}

TEST(raht_is_orthonormal_and_inverts) {
    std::mt19937 random(1);
    for (size_t count : {1, 2, 80}) {
        Scan points;
        for (size_t k = 0; k < count; k++)
            points.push_back(at(random() % 9 - 4.0, random() % 5, k % 10 ? random() % 3 : -2e9));
        const Voxels cloud(points);
        const size_t n = cloud.shape.count;
        raht transform = raht_on(&cloud.shape);
        const Matrix identity = tied(n, 0);
        Matrix rows = identity;
        for (size_t v = 0; v < n; v++)
            raht_analyze(&transform, &rows[v * n]);
        const Matrix gram = matrix(n, [&](size_t i, size_t j) {
            return std::inner_product(&rows[i * n], &rows[i * n] + n, &rows[j * n], 0.0);
        });
        CHECK(near(gram, identity, 1e-12));
        for (size_t v = 0; v < n; v++)
            raht_synthesize(&transform, &rows[v * n]);
        CHECK(near(rows, identity, 1e-12));

        Matrix constant(n, 1), only_dc(n, 0);
        only_dc[0] = std::sqrt(n);
        raht_analyze(&transform, constant.data());
        CHECK(near(constant, only_dc, 1e-12));
        free_raht(&transform);
    }
}

TEST(colour_transforms_invert) {
    std::vector<uint8_t> rgb;
    const uint8_t levels[] = {0, 1, 2, 77, 128, 254, 255};
    for (uint8_t red : levels)
        for (uint8_t green : levels)
            for (uint8_t blue : levels)
                rgb.insert(rgb.end(), {red, green, blue});
    const size_t n = rgb.size() / 3;
    std::vector<uint8_t> from_ycocg(3 * n), from_ycbcr(3 * n);
    std::vector<int32_t> ycocg(3 * n);
    rgb_to_ycocg(n, rgb.data(), ycocg.data());
    ycocg_to_rgb(n, ycocg.data(), from_ycocg.data());
    Matrix ycbcr(3 * n);
    rgb_to_ycbcr(n, rgb.data(), ycbcr.data());
    ycbcr_to_rgb(n, ycbcr.data(), from_ycbcr.data());
    CHECK(from_ycocg == rgb && from_ycbcr == rgb);

    // The seventh colour is pure blue.
    CHECK(ycocg[6] == 63 && ycocg[n + 6] == -255 && ycocg[2 * n + 6] == -127);
    CHECK(near({ycbcr[6], ycbcr[n + 6], ycbcr[2 * n + 6]}, {18.411, 127.5, -11.691}, 1e-3));
    const uint8_t dark_green[3] = {0, 1, 0};
    CHECK(rounded_luma(dark_green) == 1);
}

TEST(a_rate_is_the_entropy_of_each_band) {
    CHECK(quantise(1.3, 2) == 0 && quantise(1.4, 2) == 1 && quantise(-3.4, 2) == -2);
    // Band 1 takes 1.5 bits for each of its four values, and band 2 takes 1 bit for each of two.
    const size_t bands[] = {1, 2, 1, 0, 1, 2, 1, 3};
    const int32_t values[] = {5, 5, -5, 99, 5, 0, 0, 7};
    CHECK(near(lossless_rate(8, 1, bands, values), (6.0 + 2) / 8, 1e-12));

    // Values spread evenly over [0, 1) take 1 bit when half of them reach the first level.
    const size_t n = 1000;
    Matrix ramp(n);
    for (size_t v = 0; v < n; v++)
        ramp[v] = double(v) / n;
    banded_value *sorted = sort_planes(n, 1, Indices(n).data(), ramp.data());
    CHECK(near(rate_at_step(n, 1, sorted, 0.7495), 1, 1e-12));
    for (double rate : {0.25, 2.0}) {
        const double reached = rate_at_step(n, 1, sorted, step_for_rate(n, 1, sorted, rate));
        CHECK(reached <= rate && reached > rate - 0.01);
    }
    CHECK(step_for_rate(n, 1, sorted, 10) == FINEST_STEP);
    std::free(sorted);
}

TEST(a_picture_is_a_png) {
    // The signature and three chunks, whose checksums were computed by zlib.
    const uint8_t pixels[] = {255, 0, 0, 1, 2, 3};
    const std::string expected =
        "89504e470d0a1a0a"
        "0000000d494844520000000100000002080200000016e32170"
        "00000018494441547801000400fbff00ff0000010400fbff00010203070b010683e27c57"
        "0000000049454e44ae426082";
    CHECK(png_write("cloud_coding.png", 1, 2, pixels));
    const file_bytes file = read_file("cloud_coding.png");
    std::string hex;
    for (size_t k = 0; k < file.size; k++) {
        const uint8_t byte = static_cast<const uint8_t *>(file.data)[k];
        hex += {"0123456789abcdef"[byte / 16], "0123456789abcdef"[byte % 16]};
    }
    CHECK(hex == expected);
    std::free(file.data);
    std::remove("cloud_coding.png");
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
