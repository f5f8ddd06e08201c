"""What SciPy and scikit-learn make of the benchmark's problems. Files are in the working folder."""

import sys
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, identity
from scipy.sparse.linalg import eigsh, splu
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist, squareform
from sklearn import datasets
from sklearn.cluster import KMeans
from sklearn.preprocessing import scale

RIDGE = 0.01


def read_laplacian() -> csc_array:
    i, j, entry = np.fromfile("laplacian.f64").reshape(-1, 3).T
    return csc_array((entry, (i.astype(np.int32), j.astype(np.int32))))


def write_answer(values: NDArray[np.generic]) -> None:
    values.astype(np.float64).tofile("answer.f64")


def measure(work: Callable[[], NDArray[np.generic]]) -> None:
    """Writes the answer, and prints the median of five times."""
    seconds = []
    for _ in range(5):
        start = time.perf_counter()
        answer = work()
        seconds.append(time.perf_counter() - start)
    write_answer(answer)
    print(np.median(seconds))


def arpack(count: int) -> None:
    laplacian = read_laplacian()
    measure(lambda: np.sort(eigsh(laplacian, count, sigma=0)[0]))


def arpack_products(count: int) -> None:
    """With no factor."""
    laplacian = read_laplacian().tocsr()
    measure(lambda: np.sort(eigsh(laplacian, count, which="SA")[0]))


def neighbours(count: int) -> None:
    points = np.fromfile("points.f64").reshape(-1, 3)
    # Each point is its own nearest.
    measure(lambda: KDTree(points).query(points, count + 1)[0])


def solve(matrix: csc_array, columns: NDArray[np.float64]) -> NDArray[np.float64]:
    """By SuperLU with its settings for a symmetric matrix, which are faster than its defaults."""
    symmetric = {"SymmetricMode": True}
    factor = splu(csc_array(matrix), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=symmetric)
    return np.asarray(factor.solve(columns))


def use(name: str) -> None:
    laplacian = read_laplacian()
    signals = np.fromfile("signals.f64").reshape(-1, laplacian.shape[0])

    def denoised() -> NDArray[np.float64]:
        return solve(laplacian + identity(laplacian.shape[0]), signals.T).T

    def interpolated() -> NDArray[np.float64]:
        missing = np.isnan(signals[0])
        rows = laplacian[missing]
        filled = signals.copy()
        filled[:, missing] = solve(rows[:, missing], -rows[:, ~missing] @ signals[:, ~missing].T).T
        return filled

    measure(denoised if name == "denoise" else interpolated)


def cut(count: int, size: int) -> None:
    """Writes labels by k-means on the lowest eigenvectors. Small groups take close vertices."""
    laplacian = read_laplacian().toarray()
    points = np.linalg.eigh(laplacian)[1][:, :count]
    labels = KMeans(count, n_init=10, random_state=0).fit_predict(points)
    while (sizes := np.bincount(labels, minlength=count)).min() < size:
        small = sizes.argmin()
        ties = -laplacian[:, labels == small].sum(axis=1)
        labels[np.where(sizes[labels] > size, ties, -np.inf).argmax()] = small
    write_answer(labels)


def kernel(name: str) -> None:
    """Writes a labelled set's classes, and a Gaussian kernel as wide as its median distance."""
    features, classes = getattr(datasets, f"load_{name}")(return_X_y=True)
    # Only the wines' features have different units.
    distances = pdist(scale(features) if name == "wine" else features, "sqeuclidean")
    similarity = np.exp(-squareform(distances) / np.median(distances))
    (similarity + RIDGE * np.eye(len(classes))).tofile("kernel.f64")
    write_answer(classes)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["arpack", count]:
            arpack(int(count))
        case ["arpack-products", count]:
            arpack_products(int(count))
        case ["neighbours", count]:
            neighbours(int(count))
        case ["interpolate" | "denoise" as name]:
            use(name)
        case ["cut", count, size]:
            cut(int(count), int(size))
        case ["kernel", name]:
            kernel(name)
        case _:
            sys.exit(
                "usage: peers.py arpack COUNT | arpack-products COUNT | neighbours COUNT"
                " | interpolate | denoise | cut COUNT SIZE | kernel NAME"
            )
