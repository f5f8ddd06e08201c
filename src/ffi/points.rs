//! Nearest neighbours, and the signs of a similarity.
