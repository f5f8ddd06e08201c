//! A graph at work on signals, with its Laplacian L as their precision matrix. The loops count.
//!
//! | File | Job |
//! |---|---|
//! | `interpolation` | The mean and the variance of missing values, given the known ones |
//! | `denoising` | The mean of a signal, given a noisy copy |
//! | `filtering` | Any function of L, by a polynomial or by the Fourier basis |
//! | `response` | The caller's function of frequency |
//! | `chebyshev` | A polynomial that follows a response |
//! | `products` | Such a polynomial of L times signals |
//! | `band` | The interval in which the frequencies lie |
//! | `conditioned` | The covariance, as one vertex after another becomes known |
//! | `sensors` | The vertices that say the most of the others |
//! | `checks` | What they all ask of a result |

mod band;
mod chebyshev;
mod checks;
mod conditioned;
mod denoising;
mod filtering;
mod interpolation;
mod products;
mod response;
mod sensors;

pub use denoising::denoise;
pub use filtering::{DEFAULT_FILTER_TOLERANCE, filter};
pub use interpolation::{Interpolation, interpolate, interpolate_with_variances};
pub use response::Response;
pub use sensors::choose_sensors;
