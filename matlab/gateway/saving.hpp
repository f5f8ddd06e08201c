// The gateway's commands that save and load.
#pragma once
#include "codebooks.hpp"
#include "filter_banks.hpp"
#include "weighted_graphs.hpp"

/// The library writes the file, from the object that it has checked. It gives an empty array, as
/// every command has an output.
template <class T> mxArray *save_to(const mxArray *file, const T &object) {
    lapfit::save(object, text(file));
    return mxCreateDoubleMatrix(0, 0, mxREAL);
}

/// (file, a LAPFIT_SAVED_ value, fields)
inline void save_fields(const mxArray *in[], mxArray *out[]) {
    Packer packer;
    packer.fields(in[2]);
    out[0] = save_to(in[0], unpack<lapfit::Saved>(packer.sealed(std::int32_t(scalar(in[1])))));
}

/// (file, state)
inline void save_codebook(const mxArray *in[], mxArray *out[]) {
    out[0] = save_to(in[0], read_codebook(in[1]));
}

/// What `write_transform` gives, with the size of its blocks and its selection, each of which may
/// be empty.
inline mxArray *write_saved_transform(const lapfit::Transform &transform) {
    const auto [width, height] = transform.shape();
    const bool has_selection =
        lapfit_transform_selection(transform.get(), nullptr, nullptr, nullptr) == LAPFIT_OK;
    const auto nothing = [] { return mxCreateDoubleMatrix(0, 0, mxREAL); };
    mxArray *fields = write_transform(transform);
    add_field(fields, "blockSize",
              width > 0 ? matrix(lapfit::Indices{height, width}, 1, 2) : nothing());
    add_field(fields, "selection",
              has_selection ? write_selection(transform.selection()) : nothing());
    return fields;
}

/// (file). It gives the LAPFIT_SAVED_ value, the object, and a result's info.
inline void load(const mxArray *in[], mxArray *out[]) {
    const lapfit::Saved saved = lapfit::load(text(in[0]));
    out[0] = mxCreateDoubleScalar(double(saved.index()));
    if (const auto *result = std::get_if<lapfit::Result>(&saved))
        return write_result(*result, out + 1);

    out[2] = mxCreateDoubleMatrix(0, 0, mxREAL);
    if (const auto *graph = std::get_if<lapfit::WeightedGraph>(&saved)) {
        out[1] = write_graph(*graph);
    } else if (const auto *transform = std::get_if<lapfit::Transform>(&saved)) {
        out[1] = write_saved_transform(*transform);
    } else if (const auto *set = std::get_if<std::vector<lapfit::Transform>>(&saved)) {
        out[1] = mxCreateCellMatrix(mwSize(set->size()), 1);
        for (size_t k = 0; k < set->size(); k++)
            mxSetCell(out[1], mwIndex(k), write_saved_transform((*set)[k]));
    } else if (const auto *bank = std::get_if<lapfit::FilterBank>(&saved)) {
        out[1] = write_bank(*bank);
    } else {
        out[1] = write_codebook(std::get<lapfit::Codebook>(saved));
    }
}
