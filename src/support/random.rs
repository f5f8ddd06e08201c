//! The random numbers of the searches.

/// Small, fast, and the same on every platform for the same seed.
pub(crate) type Rng = rand_xoshiro::Xoshiro256PlusPlus;
