// Between MATLAB's arrays and lapfit's types. Vertices count from 1 in arrays, and from 0 in
// lapfit.
#pragma once
#include <algorithm>
#include <lapfit.hpp>

#include "mex.h"

using std::size_t;

/// The toolbox's functions check what users pass. This only keeps a wrong call from being a crash.
inline void expect(bool condition) {
    if (!condition)
        throw lapfit::Error(LAPFIT_ERROR_ARGUMENT,
                            "the gateway was called wrongly; use the functions in +lapfit");
}

inline const double *reals(const mxArray *array) {
    expect(mxIsDouble(array) && !mxIsComplex(array));
    return mxGetPr(array);
}

inline std::vector<double> values(const mxArray *array) {
    expect(!mxIsSparse(array));
    return {reals(array), reals(array) + mxGetNumberOfElements(array)};
}

inline std::vector<std::int32_t> integers(const mxArray *array) {
    expect(mxIsInt32(array) && !mxIsComplex(array));
    const auto *first = static_cast<const std::int32_t *>(mxGetData(array));
    return {first, first + mxGetNumberOfElements(array)};
}

inline lapfit::Indices indices(const mxArray *array) {
    lapfit::Indices list;
    for (double value : values(array))
        list.push_back(size_t(value) - 1);
    return list;
}

/// From a matrix with two columns.
inline lapfit::Pairs pairs(const mxArray *array) {
    const lapfit::Indices ends = indices(array);
    lapfit::Pairs list(ends.size() / 2);
    for (size_t k = 0; k < list.size(); k++)
        list[k] = {ends[k], ends[list.size() + k]};
    return list;
}

inline double scalar(const mxArray *array) {
    expect(array && !mxIsSparse(array) && mxGetNumberOfElements(array) == 1);
    return *reals(array);
}

inline const mxArray *cell(const mxArray *cells, size_t k) {
    expect(mxIsCell(cells) && k < mxGetNumberOfElements(cells) && mxGetCell(cells, mwIndex(k)));
    return mxGetCell(cells, mwIndex(k));
}

/// From a cell array that starts with the edges' ends and their weights.
inline std::vector<lapfit::Edge> edge_list(const mxArray *cells) {
    const lapfit::Indices i = indices(cell(cells, 0));
    const lapfit::Indices j = indices(cell(cells, 1));
    const std::vector<double> weight = values(cell(cells, 2));
    expect(i.size() == weight.size() && j.size() == weight.size());
    std::vector<lapfit::Edge> edges;
    for (size_t k = 0; k < weight.size(); k++)
        edges.push_back({i[k], j[k], weight[k]});
    return edges;
}

inline std::string text(const mxArray *array) {
    expect(array && mxIsChar(array));
    const std::unique_ptr<char, void (*)(void *)> characters(mxArrayToString(array), mxFree);
    return characters ? characters.get() : "";
}

template <class T> mxArray *column(const T *first, size_t count, double offset = 0) {
    mxArray *array = mxCreateDoubleMatrix(mwSize(count), 1, mxREAL);
    std::transform(first, first + count, mxGetPr(array),
                   [&](T value) { return double(value) + offset; });
    return array;
}

/// From values that lie by columns.
template <class T> mxArray *matrix(const std::vector<T> &entries, size_t rows, size_t columns) {
    mxArray *array = mxCreateDoubleMatrix(mwSize(rows), mwSize(columns), mxREAL);
    std::copy(entries.begin(), entries.end(), mxGetPr(array));
    return array;
}

/// The same, of the class int32.
inline mxArray *integer_matrix(const std::vector<std::int32_t> &entries, size_t rows,
                               size_t columns) {
    mxArray *array = mxCreateNumericMatrix(mwSize(rows), mwSize(columns), mxINT32_CLASS, mxREAL);
    std::copy(entries.begin(), entries.end(), static_cast<std::int32_t *>(mxGetData(array)));
    return array;
}

inline mxArray *labels(const lapfit::Indices &list) {
    return column(list.data(), list.size(), 1);
}

/// A row for each pair.
inline mxArray *pair_table(const lapfit::Pairs &list) {
    std::vector<size_t> entries(2 * list.size());
    for (size_t k = 0; k < list.size(); k++) {
        entries[k] = list[k].first + 1;
        entries[list.size() + k] = list[k].second + 1;
    }
    return matrix(entries, list.size(), 2);
}

/// A row for each edge: its ends and its weight.
inline mxArray *edge_table(const std::vector<lapfit::Edge> &edges) {
    std::vector<double> entries(3 * edges.size());
    for (size_t k = 0; k < edges.size(); k++) {
        entries[k] = double(edges[k].i + 1);
        entries[edges.size() + k] = double(edges[k].j + 1);
        entries[2 * edges.size() + k] = edges[k].weight;
    }
    return matrix(entries, edges.size(), 3);
}

inline mxArray *stop_name(lapfit::Stop stop) {
    return mxCreateString(lapfit_stop_name(std::int32_t(stop)));
}

inline mxArray *class_name(lapfit::Laplacian laplacian) {
    const char *const names[] = {"generalized", "dominant", "combinatorial"};
    return mxCreateString(names[int(laplacian)]);
}

inline void add_field(mxArray *fields, const char *name, mxArray *value) {
    mxSetFieldByNumber(fields, 0, mxAddField(fields, name), value);
}

inline mxArray *structure(std::initializer_list<std::pair<const char *, mxArray *>> members) {
    mxArray *fields = mxCreateStructMatrix(1, 1, 0, nullptr);
    for (auto [name, value] : members)
        add_field(fields, name, value);
    return fields;
}

/// Calls `read(matrix)` on n x n values that lie by columns. lapfit reads by rows, which for a
/// symmetric matrix matters only in a message, so a matrix that is refused is read again,
/// transposed.
template <class Read> auto read_square(const double *matrix, size_t n, Read read) {
    try {
        return read(matrix);
    } catch (const lapfit::Error &error) {
        if (error.status() != LAPFIT_ERROR_DATA)
            throw;
        std::vector<double> transposed(n * n);
        for (size_t k = 0; k < n * n; k++)
            transposed[k] = matrix[k % n * n + k / n];
        return read(transposed.data());
    }
}

/// The stored entries of a sparse matrix.
struct Triplets {
    lapfit::Indices i, j;
    std::vector<double> value;

    explicit Triplets(const mxArray *sparse) {
        expect(mxIsSparse(sparse));
        const mwIndex *starts = mxGetJc(sparse), *rows = mxGetIr(sparse);
        const double *entries = reals(sparse);
        for (size_t col = 0; col < mxGetN(sparse); col++) {
            for (mwIndex k = starts[col]; k < starts[col + 1]; k++) {
                i.push_back(size_t(rows[k]));
                j.push_back(col);
                value.push_back(entries[k]);
            }
        }
    }
};

inline lapfit::Similarity sparse_similarity(const mxArray *s) {
    const Triplets entries(s);
    return lapfit::Similarity::from_triplets(mxGetN(s), entries.i, entries.j, entries.value);
}

inline mxArray *sparse_matrix(const lapfit::SparseColumns &l) {
    const mwSize n = mwSize(l.starts.size() - 1);
    mxArray *array = mxCreateSparse(n, n, mwSize(l.values.size()), mxREAL);
    std::copy(l.starts.begin(), l.starts.end(), mxGetJc(array));
    std::copy(l.rows.begin(), l.rows.end(), mxGetIr(array));
    std::copy(l.values.begin(), l.values.end(), mxGetPr(array));
    return array;
}
