// The examples' PGM reader, on good, cut and mutated files. It is built with the sanitizers.
#include "../../examples_c/pgm.h"

#include "harness.hpp"

using namespace std::string_literals;
using Pixels = std::vector<uint16_t>;

static const std::pair<std::string, Pixels> files[] = {
    {"P2\n3 2\n255\n0 1 2\n10 32 255\n", {0, 1, 2, 10, 32, 255}},
    {"\xEF\xBB\xBFP2 # one\r\n#two\r3\t2#three\n 1000\r\n0 1 2 # row\r\n10 32 1000",
     {0, 1, 2, 10, 32, 1000}},
    {"P5\n# blanks and a hash as pixels\n3 2\n255\n\n #\r\0\xff"s, {10, 32, 35, 13, 0, 255}},
    {"P5\r\n3 2\r\n255\r\nabcdef", {97, 98, 99, 100, 101, 102}},
    {"P5 3 2 65535\n\0\1\1\0\xff\xff\0\0\2\3\n\n"s, {1, 256, 65535, 0, 515, 2570}},
};

/// The pixels, or none. The bytes get a buffer of their exact size, so that a read past them is
/// caught.
static Pixels parse(const std::string &file, std::string *message = nullptr) {
    const std::unique_ptr<unsigned char[]> bytes(new unsigned char[file.size()]);
    std::copy(file.begin(), file.end(), bytes.get());
    pgm_image image;
    const bool read = pgm_parse(bytes.get(), file.size(), &image);
    CHECK(read == (image.pixels != nullptr) && (read || image.message[0]));
    if (message)
        *message = image.message;
    const Pixels pixels =
        read ? Pixels(image.pixels, image.pixels + image.width * image.height) : Pixels();
    for (uint16_t pixel : pixels)
        CHECK(pixel <= image.maxval);
    std::free(image.pixels);
    return pixels;
}

TEST(good_files_are_read) {
    std::string message;
    for (const auto &[file, pixels] : files)
        CHECK(parse(file, &message) == pixels && message.empty());
    CHECK(parse("P2 1 1 9 7 8", &message) == Pixels{7} && message.find("not read") != message.npos);
}

TEST(bad_files_get_a_reason) {
    const std::pair<const char *, const char *> bad[] = {
        {"", "empty"},
        {"\xFF\xFEP", "UTF-16"},
        {"P6 1 1 255 abc", "not a PGM"},
        {"P5 0 1 255 ", "width"},
        {"P5 -1 1 255 a", "width"},
        {"P5 18446744073709551617 1 255 a", "width"},
        {"P5 1 1 65536 ab", "largest value"},
        {"P5 1000000 1000000 255 a", "too short"},
        {"P2 2 1 9 1 10", "row 0, column 1"},
        {"P2 2 1 9 1.5 2", "row 0, column 0"},
        {"P5 1 2 97 ab", "row 1, column 0"}};
    std::string message;
    for (auto [file, words] : bad)
        CHECK(parse(file, &message).empty() && message.find(words) != message.npos);
    pgm_image image;
    CHECK(!pgm_read("no such file", &image) && std::strstr(image.message, "cannot open"));
    CHECK(!pgm_read(".", &image) && std::strstr(image.message, "cannot"));
}

TEST(cut_and_mutated_files_do_no_harm) {
    std::mt19937 random(1);
    size_t read = 0, refused = 0;
    for (const auto &entry : files) {
        for (size_t size = 0; size < entry.first.size(); size++)
            (parse(entry.first.substr(0, size)).empty() ? refused : read)++;
        for (int round = 0; round < 20000; round++) {
            std::string file = entry.first;
            for (unsigned edits = 1 + random() % 3; edits > 0; edits--) {
                const char byte = random() % 2 ? "0123456789 \n\r#"[random() % 14] : char(random());
                file.replace(random() % file.size(), random() % 2, random() % 3, byte);
            }
            (parse(file).empty() ? refused : read)++;
        }
    }
    CHECK(read > 1000 && refused > 1000);
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
