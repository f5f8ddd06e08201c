//! Saving to a buffer, and loading from one.
