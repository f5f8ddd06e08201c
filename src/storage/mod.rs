//! The binary format in which objects are saved.
