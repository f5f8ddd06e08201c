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
    lapfit::Indices i, j;
    std::vector<double> value;
    for (Eigen::Index column = 0; column < s.outerSize(); ++column)
        for (Sparse::InnerIterator entry(s, column); entry; ++entry)
            i.push_back(entry.row()), j.push_back(entry.col()), value.push_back(entry.value());
    return lapfit::Similarity::from_triplets(s.rows(), i, j, value);
}

static Sparse sparse_laplacian(const lapfit::Result &graph) {
    const lapfit::SparseColumns l = graph.sparse_laplacian();
    const std::vector<Sparse::StorageIndex> starts(l.starts.begin(), l.starts.end()), rows(l.rows.begin(), l.rows.end());
    const Eigen::Index n = graph.vertex_count();
    return Eigen::Map<const Sparse>(n, n, l.values.size(), starts.data(), rows.data(), l.values.data());
}

int main() try {
    // Dense. The covariance of a Markov chain has a path as its graph, so L is its inverse.
    const int n = 12;
    const Eigen::MatrixXd chain = Eigen::MatrixXd::NullaryExpr(n, n, [](Eigen::Index i, Eigen::Index j) {
        return std::pow(0.9, std::abs(i - j));
    });
    const lapfit::Result path = lapfit::learn(similarity_of(chain), lapfit::Family::tree());
    const std::vector<double> l = path.laplacian();
    const double dense_error = (Eigen::Map<const Eigen::MatrixXd>(l.data(), n, n) - chain.inverse()).norm();
    std::cout << "dense: " << path.edge_count() << " edges, |L - inverse(S)| = " << dense_error << '\n';

    // Sparse. On a ring, the inverse of L must have the similarity's diagonal.
    const int size = 1000;
    std::vector<Eigen::Triplet<double>> entries;
    for (int v = 0; v < size; ++v) {
        entries.emplace_back(v, v, 2.0);
        entries.emplace_back(v, (v + 1) % size, 1.5);
    }
    Sparse ring(size, size);
    ring.setFromTriplets(entries.begin(), entries.end());
    const lapfit::Result cycle = lapfit::learn(similarity_of(ring), lapfit::Family::bipartite());
    const Eigen::SimplicialLLT<Sparse> factor(sparse_laplacian(cycle));
    const Eigen::VectorXd first_column = factor.solve(Eigen::VectorXd::Unit(size, 0));
    std::cout << "sparse: " << cycle.edge_count() << " edges, variance " << first_column(0) << '\n';
    return dense_error < 1e-9 && std::abs(first_column(0) - 2) < 1e-6 ? 0 : 1;
} catch (const lapfit::Error &error) {
    std::cerr << "lapfit: " << error.what() << '\n';
    return 1;
}
