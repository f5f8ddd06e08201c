//! Solves, variances and log determinants with no factor, in time about linear in the edges.
//!
//! Everything works on a *network*: A = Laplacian(w) + diag(q), with weights w and loops q that are not negative.
//! Any positive definite matrix with no positive entry off its diagonal is a network in suitable units.
//!
//! | File | Job |
//! |---|---|
//! | `network` | The matrix, and its product with several vectors side by side |
//! | `vectors` | Those vectors |
//! | `hierarchy` | Ever larger clusters of strongly joined vertices |
//! | `preconditioner` | The diagonal, and those clusters that the diagonal does not see |
//! | `conjugate` | Conjugate gradients |
//! | `quadrature` | The log determinant, from their coefficients |
//! | `sampler` | Random signals whose precision is the network |
//! | `moments` | Variances and resistances from those, with little noise |
//! | `units` | Any definite Laplacian as a network |
//! | `system` | Solves to full accuracy, with or without a factor |
//! | `inverse` | An estimate of the inverse on a pattern |
//! | `trace` | An estimate of its trace against another matrix |

mod conjugate;
mod hierarchy;
mod inverse;
mod moments;
mod network;
mod preconditioner;
mod quadrature;
mod sampler;
mod system;
mod trace;
mod units;
mod vectors;

pub(crate) use conjugate::{Conjugate, Goal};
pub(crate) use hierarchy::Hierarchy;
pub(crate) use inverse::{EstimatedInverse, estimated_inverse};
pub(crate) use moments::Resistances;
pub(crate) use network::{CHUNK, Network};
pub(crate) use preconditioner::Preconditioner;
pub(crate) use sampler::{Draw, LogDet, Sampler};
pub(crate) use system::{LinearSystem, factor_would_fill, is_proven_definite};
pub(crate) use trace::estimated_trace;
