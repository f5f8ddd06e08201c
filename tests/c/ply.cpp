// The examples' PLY reader, on good, cut and mutated files. It is built with the sanitizers.
#include "../../examples_c/ply.h"

#include "harness.hpp"

using namespace std::string_literals;
using std::string;

struct Parsed {
    Matrix values; // x, y, z, red, green and blue of each point; none after a failure
    size_t unplaced;
    string message;

    bool says(const char *words) const { return message.find(words) != message.npos; }
};

/// The bytes get a buffer of their exact size, so that a read past them is caught.
static Parsed parse(const string &file) {
    const std::unique_ptr<unsigned char[]> bytes(new unsigned char[file.size()]);
    std::copy(file.begin(), file.end(), bytes.get());
    ply_cloud cloud;
    const bool read = ply_parse(bytes.get(), file.size(), &cloud);
    CHECK(read == (cloud.points != nullptr) && read == (cloud.count > 0));
    CHECK(read || cloud.message[0]);
    Parsed parsed{{}, cloud.unplaced, cloud.message};
    for (size_t k = 0; k < cloud.count; k++) {
        for (double coordinate : cloud.points[k].position) {
            CHECK(std::isfinite(coordinate));
            parsed.values.push_back(coordinate);
        }
        for (double channel : cloud.points[k].rgb) {
            CHECK(channel > -0.5 && channel < 255.5);
            parsed.values.push_back(channel);
        }
    }
    std::free(cloud.points);
    return parsed;
}

static string properties(const string &type, std::initializer_list<const char *> names) {
    string lines;
    for (const char *name : names)
        lines += "property " + type + " " + name + "\n";
    return lines;
}

static const string xyz = properties("float", {"x", "y", "z"});
static const string rgb = properties("uchar", {"red", "green", "blue"});

static string header(const string &format, const string &count, const string &rest = xyz + rgb) {
    return "ply\nformat " + format + " 1.0\nelement vertex " + count + "\n" + rest + "end_header\n";
}

static string with_line_ends(const string &text, const char *line_end) {
    string changed;
    for (char c : text)
        changed += c == '\n' ? string(line_end) : string(1, c);
    return changed;
}

/// A camera before the vertices and a face after them, a list among the properties, and these in
/// an unusual order.
static string busy_header(const string &format) {
    return "ply\nformat " + format +
           " 1.0\ncomment no end_header yet\nobj_info a scan\n"
           "element camera 1\nproperty uchar x\nelement nothing 4000000000\n"
           "element vertex 2\nproperty uint8 diffuse_blue\nproperty int16 z\n"
           "property list uint8 int16 seen_by\nproperty float32 x\nproperty char y\n"
           "property uchar diffuse_green\nproperty uchar diffuse_red\nproperty uchar alpha\n"
           "element face 1\nproperty list ushort uchar vertex_indices\nend_header\n";
}

static const Matrix two_points = {1.5, -2, -300, 30, 20, 10, -2, 3, 4, 255, 13, 0};
static const string text = header("ascii", "2") + "1.5 -2 -300 30 20 10\n-2 3 4 255 13 0\n";
static const string little_data = "\7"
                                  "\x0a\xd4\xfe\1\5\0\0\0\xc0\x3f\xfe\x14\x1e\xff"
                                  "\0\4\0\0\0\0\0\xc0\3\x0d\xff\xff"
                                  "\3\0\0\1\1"s;
static const string big_data = "\7"
                               "\x0a\xfe\xd4\1\0\5\x3f\xc0\0\0\xfe\x14\x1e\xff"
                               "\0\0\4\0\xc0\0\0\0\3\x0d\xff\xff"
                               "\0\3\0\1\1"s;
static const string files[] = {
    text,
    "\xEF\xBB\xBF" + with_line_ends(text, " \r\n\r\n"),
    with_line_ends(text, "\r"),
    busy_header("ascii") + "7\n10 -300 1 5 15e-1 -2 20 30 255\n0\t4 0 -2 +3 13 255 1.0\n3 0 1 1\n",
    busy_header("binary_little_endian") + little_data,
    busy_header("binary_big_endian") + big_data,
    with_line_ends(busy_header("binary_big_endian"), "\r\n") + big_data,
    with_line_ends(busy_header("binary_big_endian"), "\r") + "\n" + big_data.substr(1),
};

TEST(good_files_are_read) {
    for (const string &file : files) {
        const Parsed parsed = parse(file);
        CHECK(parsed.values == two_points && parsed.message.empty());
    }
}

TEST(every_type_is_read_in_both_byte_orders) {
    const struct {
        const char *name, *alias;
        string big_endian;
        double value;
    } types[] = {{"char", "int8", "\x80", -128},
                 {"uchar", "uint8", "\x80", 128},
                 {"short", "int16", "\xff\xfe", -2},
                 {"ushort", "uint16", "\xff\xfe", 65534},
                 {"int", "int32", "\x80\0\0\1"s, -2147483647},
                 {"uint", "uint32", "\x80\0\0\1"s, 2147483649},
                 {"int64", "INT64", "\xff\xff\xff\xff\xff\xff\xff\xfd", -3},
                 {"uint64", "UINT64", "\0\0\0\1\0\0\0\0"s, 4294967296},
                 {"float", "float32", "\xbe\x20\0\0"s, -0.15625},
                 {"double", "float64", "\x3f\xb9\x99\x99\x99\x99\x99\x9a", 0.1}};
    for (const auto &[name, alias, big, value] : types) {
        const string little(big.rbegin(), big.rend());
        const string rest = properties("uchar", {"y", "z", "r", "g", "b"});
        const Matrix expected = {value, 1, 2, 3, 4, 5};
        const string by_name = header("binary_big_endian", "1", properties(name, {"x"}) + rest);
        CHECK(parse(by_name + big + "\1\2\3\4\5").values == expected);
        const string by_alias =
            header("binary_little_endian", "1", properties(alias, {"X"}) + rest);
        CHECK(parse(by_alias + little + "\1\2\3\4\5").values == expected);
    }
}

TEST(colours_are_scaled_to_255) {
    const std::tuple<const char *, const char *, Matrix> colours[] = {
        {"uchar", "0 1 1", {0, 1, 1}},          {"ushort", "0 257 65535", {0, 1, 255}},
        {"ushort", "0 341 1023", {0, 85, 255}}, {"float", "0 0 256", {0, 0, 256 * 255.0 / 511}},
        {"ushort", "0 7 255", {0, 7, 255}},     {"float", "0 0.2 1.0000001", {0, 51, 255}},
        {"double", "0 0.5 200", {0, 0.5, 200}}};
    for (auto [type, written, expected] : colours) {
        const string file = header("ascii", "1", xyz + properties(type, {"r", "g", "b"}));
        expected.insert(expected.begin(), {0, 0, 0});
        CHECK(near(parse(file + "0 0 0 " + written + "\n").values, expected, 1e-4));
    }
}

TEST(floats_that_overshoot_1_are_not_taken_for_dark_bytes) {
    const string file = header("ascii", "1", xyz + properties("float", {"r", "g", "b"}));
    CHECK(parse(file + "0 0 0 0.2 0.5 1.01\n").values.empty());
}

TEST(points_with_no_position_are_counted) {
    const Parsed parsed = parse(header("ascii", "6") + "nan nan nan 0 0 0\n1 -inf 1 0 0 0\n"
                                                       "1 2 3 4 5 6\n1 1 -1.#IND00 0 0 0\n"
                                                       "-nan(ind) 1 1 0 0 0\n1e999 1 1 0 0 0\n");
    CHECK(parsed.values == Matrix{1, 2, 3, 4, 5, 6} && parsed.unplaced == 5);
}

TEST(a_doubtful_end_gets_a_warning) {
    const Parsed longer = parse(text + "1 1 1 0 0 0\n");
    CHECK(longer.values == two_points && longer.says("12 bytes after the last record"));
    const Parsed shorter = parse(text.substr(0, text.size() - 1));
    CHECK(shorter.values == two_points && shorter.says("may be cut short"));
}

TEST(bad_files_get_a_reason) {
    const string one = header("ascii", "1");
    const string real_colours = header("ascii", "1", xyz + properties("float", {"r", "g", "b"}));
    const string listed = xyz + rgb + "property list int int faces\n";
    const string binary_point(15, '\0');
    string many_properties, many_elements;
    for (int k = 0; k < 2000; k++) {
        many_properties += "property float p\n";
        many_elements += "element e 0\n";
    }
    const std::pair<string, const char *> bad[] = {
        {"", "empty"},
        {"\xFF\xFEp", "UTF-16"},
        {"OFF\n", "not a PLY"},
        {"ply\nelement vertex 1\n", "line 2 of the header has \"element\" where the format"},
        {"ply\nformat ascii 1.0\n" + xyz, "where an element"},
        {"ply\nformat ascii 1.0\nelement face 0\nend_header\n", "no vertices"},
        {header("binary", "1"), "\"binary\" where ascii"},
        {header("ascii", "0"), "no vertices"},
        {header("ascii", "-1"), "where a count"},
        {header("ascii", "18446744073709551617"), "where a count"},
        {header("ascii", "4000000000") + "1 2 3 4 5 6\n", "holds 1 of the 4000000000 vertex"},
        {header("binary_big_endian", "4000000000") + binary_point, "holds 1 of the 4000000000"},
        {header("ascii", "1", xyz), "no colours"},
        {header("ascii", "1", xyz + "element face 1\n" + rgb), "no colours"},
        {header("ascii", "1", xyz + properties("list uchar uchar", {"r", "g", "b"})), "no colours"},
        {header("ascii", "1", rgb), "no positions"},
        {header("ascii", "1", "property half x\n"), "\"half\" where a type"},
        {header("ascii", "1", "property float\n"), "where a name"},
        {header("ascii", "1", "property list float int v\n"), "an integer type"},
        {header("ascii", "1", "element vertex 1\n"), "vertices again"},
        {header("ascii", "1", "1 2 3\n"), "or end_header"},
        {header("ascii", "1", many_properties), "over 1024 properties"},
        {header("ascii", "1", many_elements), "over 64 elements"},
        {one + "1 2 3 4 5\n6\n", "line 11 ends before its blue"},
        {one + "1 2 3 4 5 6 7\n", "line 11 has more values"},
        {one + "1,5 2 3 4 5 6\n", "\"1,5\" for x"},
        {one + "1 2 3 256 5 6\n", "\"256\" for red, which is no uchar"},
        {one + "1 2 3 4 0.5 6\n", "\"0.5\" for green"},
        {one + "nan 2 3 4 5 6\n", "every vertex"},
        {real_colours + "1 2 3 nan 0 0\n", "colour of vertex 0"},
        {real_colours + "1 2 3 -1 0 1\n", "run from -1 to 1"},
        {header("binary_big_endian", "1", listed) + binary_point + "\xff\xff\xff\xff", "length -1"},
        {header("binary_big_endian", "1", listed) + binary_point + "\x7f\xff\xff\xff", "cut short"},
        {with_line_ends(header("binary_big_endian", "1") + "\n" + binary_point.substr(1), "\r\n"),
         "binary mode"}};
    for (const auto &[file, words] : bad) {
        const Parsed parsed = parse(file);
        if (!CHECK(parsed.values.empty() && parsed.says(words)))
            std::printf("wanted \"%s\" in \"%s\"\n", words, parsed.message.c_str());
    }
}

TEST(a_file_cut_anywhere_says_so) {
    for (const string &file : files) {
        const size_t whole = file.find_last_not_of(" \r\n") + 1;
        for (size_t size = file.find("ply") + 3; size < whole; size++)
            CHECK(parse(file.substr(0, size)).says("cut short"));
    }
}

TEST(mutated_files_do_no_harm) {
    std::mt19937 random(1);
    size_t read = 0, refused = 0;
    for (const string &original : files) {
        for (int round = 0; round < 2000; round++) {
            string file = original;
            for (unsigned edits = 1 + random() % 3; edits > 0; edits--) {
                const char byte = random() % 2 ? "0123456789 \n\r-"[random() % 14] : char(random());
                file.replace(random() % file.size(), random() % 2, random() % 3, byte);
            }
            (parse(file).values.empty() ? refused : read)++;
        }
    }
    CHECK(read > 1000 && refused > 1000);
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
