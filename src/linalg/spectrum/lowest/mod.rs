//! The lowest eigenpairs of a sparse symmetric matrix, by Lanczos passes on an operator that makes them the largest.
//!
//! A pass starts from a random vector, orthogonal to every eigenvector that is locked, and locks those
//! that converge. It sees one copy of a repeated eigenvalue, so passes go on until one shows that
//! nothing low is left. Last, every pair is checked against the matrix.
//!
//! There are three operators. The inverse by a factor serves any matrix, but the factor may fill in. The other two
//! take only products with the matrix. They go first where a factor would cost more, and hand over to it when they
//! have used up their allowance of work.
//!
//! | File | Job |
//! |---|---|
//! | `solver` | The choice of a method, and the last check |
//! | `allowance` | The cost model, and the work that may be done with no factor |
//! | `by_factor` | Passes on a shifted inverse, and the shifts between them |
//! | `by_filter` | Passes on a Chebyshev polynomial, and its choice |
//! | `small` | The digits of eigenvalues that a polynomial cannot tell apart |
//! | `by_gradients` | Passes on the inverse by conjugate gradients, for vertices in mixed units |
//! | `search` | One pass, and what it proves |
//! | `lanczos` | One Krylov space and its Ritz pairs |
//! | `locked` | The eigenpairs so far |
//! | `operator` | What the passes ask of an operator |
//! | `shifted_inverse` | The factor at a shift, and its inertia |
//! | `chebyshev` | The polynomial |
//! | `filter` | Its product with a vector |
//! | `product` | The matrix, laid out for products |

mod allowance;
mod by_factor;
mod by_filter;
mod by_gradients;
mod chebyshev;
mod filter;
mod lanczos;
mod locked;
mod operator;
mod product;
mod search;
mod shifted_inverse;
mod small;
mod solver;

pub(crate) use solver::{estimate_lowest, lowest};
