// Version 1 of the saved format, as docs/saving.md lays it out. The toolbox keeps its objects as
// plain structs, and these bytes are the one way to hand all their fields back to the library,
// which checks them as it loads. Every later release reads this version.
#pragma once
#include <array>
#include <cstring>

#include "arrays.hpp"

/// The CRC-32 of zlib.
inline std::uint32_t checksum(const std::uint8_t *bytes, size_t count) {
    static const auto table = [] {
        const std::uint32_t polynomial = 0xedb88320;
        std::array<std::uint32_t, 256> remainders{};
        for (std::uint32_t byte = 0; byte < remainders.size(); byte++) {
            std::uint32_t remainder = byte;
            for (int bit = 0; bit < 8; bit++)
                remainder = (remainder >> 1) ^ (remainder & 1 ? polynomial : 0);
            remainders[byte] = remainder;
        }
        return remainders;
    }();
    std::uint32_t remainder = 0xffffffff;
    for (size_t k = 0; k < count; k++)
        remainder = (remainder >> 8) ^ table[(remainder ^ bytes[k]) & 0xff];
    return ~remainder;
}

class Packer {
public:
    /// The lowest `width` bytes of a number.
    void whole(std::uint64_t number, int width) {
        for (int k = 0; k < width; k++)
            bytes_.push_back(std::uint8_t(number >> (8 * k)));
    }

    void real(double number) {
        std::uint64_t bits;
        std::memcpy(&bits, &number, sizeof bits);
        whole(bits, 8);
    }

    void edges(const std::vector<lapfit::Edge> &list) {
        whole(list.size(), 4);
        for (const lapfit::Edge &edge : list) {
            whole(edge.i, 4);
            whole(edge.j, 4);
            real(edge.weight);
        }
    }

    /// From a cell array with a column for each field: its type, and its values.
    void fields(const mxArray *table) {
        for (size_t k = 0; k < mxGetNumberOfElements(table); k += 2)
            field(text(cell(table, k)), cell(table, k + 1));
    }

    /// The file whose body is the fields so far, and no names.
    lapfit::Bytes sealed(std::int32_t kind) {
        const size_t stretch = 4096;
        whole(0, 1);
        Packer file;
        file.bytes_ = {0x89, 'L', 'A', 'P', 'F', 'I', 'T', '\n'};
        file.whole(1, 2);
        file.whole(std::uint64_t(kind), 2);
        file.whole(bytes_.size(), 8);
        file.whole(checksum(file.bytes_.data(), file.bytes_.size()), 4);
        file.bytes_.insert(file.bytes_.end(), bytes_.begin(), bytes_.end());
        for (size_t first = 0; first < bytes_.size(); first += stretch)
            file.whole(checksum(&bytes_[first], std::min(stretch, bytes_.size() - first)), 4);
        return std::move(file.bytes_);
    }

private:
    void field(const std::string &type, const mxArray *array) {
        if (type == "edges")
            return edges(edge_list(array));
        if (type == "f64") {
            for (double number : values(array))
                real(number);
            return;
        }
        expect(type == "u8" || type == "u16" || type == "u32" || type == "u64");
        const int bits = std::stoi(type.substr(1));
        for (double number : values(array)) {
            if (!(number >= 0 && number < std::ldexp(1.0, bits) && number == std::floor(number)))
                throw lapfit::Error(LAPFIT_ERROR_DATA, "a count or a label in the struct is out of "
                                                       "range; pass the struct as lapfit made it");
            whole(std::uint64_t(number), bits / 8);
        }
    }

    lapfit::Bytes bytes_;
};

/// Loads fields that were packed. No file is involved, so a refusal speaks of the struct.
template <class T> T unpack(const lapfit::Bytes &bytes) {
    try {
        return lapfit::from_bytes<T>(bytes);
    } catch (const lapfit::Error &error) {
        // The library's message is "place: cause; remedy".
        const std::string message = lapfit_last_error_one_based();
        const size_t colon = message.find(": ");
        if (error.status() != LAPFIT_ERROR_DATA || colon == message.npos)
            throw;
        const std::string cause = message.substr(colon, message.find(';') - colon);
        throw lapfit::Error(LAPFIT_ERROR_DATA, "the fields of the struct do not agree" + cause +
                                                   "; after changing one, make the struct again");
    }
}
