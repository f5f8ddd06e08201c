// lapfit with Eigen: dense and sparse matrices in, dense and sparse Laplacians out.
#include <Eigen/Dense>
#include <Eigen/Sparse>
#include <cmath>
#include <iostream>
#include <lapfit.hpp>

using Sparse = Eigen::SparseMatrix<double>;

// The matrix is symmetric, so its storage order does not matter.
static lapfit::Similarity similarity_of(const Eigen::MatrixXd &s) {
    return lapfit::Similarity::from_dense(s.rows(), s.data(), s.outerStride());
}

static lapfit::Similarity similarity_of(const Sparse &s) {
    lapfit::Indices rows;
    lapfit::Indices columns;
    std::vector<double> values;
    for (Eigen::Index column = 0; column < s.outerSize(); ++column) {
        for (Sparse::InnerIterator entry(s, column); entry; ++entry) {
            rows.push_back(entry.row());
            columns.push_back(entry.col());
            values.push_back(entry.value());
        }
    }
    return lapfit::Similarity::from_triplets(s.rows(), rows, columns, values);
}

static Eigen::MatrixXd dense_laplacian(const lapfit::Result &graph) {
    const Eigen::Index n = graph.vertex_count();
    const std::vector<double> entries = graph.laplacian();
    return Eigen::Map<const Eigen::MatrixXd>(entries.data(), n, n);
}

static Sparse sparse_laplacian(const lapfit::Result &graph) {
    const Eigen::Index n = graph.vertex_count();
    const lapfit::SparseColumns l = graph.sparse_laplacian();
    const std::vector<Sparse::StorageIndex> starts(l.starts.begin(), l.starts.end());
    const std::vector<Sparse::StorageIndex> rows(l.rows.begin(), l.rows.end());
    return Eigen::Map<const Sparse>(n, n, l.values.size(), starts.data(), rows.data(),
                                    l.values.data());
}

// The covariance of a Markov chain has a path as its graph, so L is its inverse.
static bool learn_from_dense() {
    const int n = 12;
    Eigen::MatrixXd covariance(n, n);
    for (int i = 0; i < n; ++i) {
        for (int j = 0; j < n; ++j) {
            covariance(i, j) = std::pow(0.9, std::abs(i - j));
        }
    }
    const lapfit::Result path = lapfit::learn(similarity_of(covariance), lapfit::Family::tree());
    const double error = (dense_laplacian(path) - covariance.inverse()).norm();
    std::cout << "dense: " << path.edge_count() << " edges, |L - inverse(S)| = " << error << '\n';
    return error < 1e-9;
}

// On any graph, here a ring, the inverse of L has the similarity's diagonal.
static bool learn_from_sparse() {
    const int n = 1000;
    const double variance = 2.0;
    std::vector<Eigen::Triplet<double>> entries;
    for (int v = 0; v < n; ++v) {
        entries.emplace_back(v, v, variance);
        entries.emplace_back(v, (v + 1) % n, 1.5);
    }
    Sparse ring(n, n);
    ring.setFromTriplets(entries.begin(), entries.end());

    const lapfit::Result cycle = lapfit::learn(similarity_of(ring), lapfit::Family::bipartite());
    const Eigen::SimplicialLLT<Sparse> factor(sparse_laplacian(cycle));
    const Eigen::VectorXd first_column = factor.solve(Eigen::VectorXd::Unit(n, 0));
    std::cout << "sparse: " << cycle.edge_count() << " edges, variance " << first_column(0) << '\n';
    return std::abs(first_column(0) - variance) < 1e-6;
}

int main() {
    try {
        return learn_from_dense() && learn_from_sparse() ? 0 : 1;
    } catch (const lapfit::Error &error) {
        std::cerr << "lapfit: " << error.what() << '\n';
        return 1;
    }
}
