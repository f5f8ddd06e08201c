//! Neighbour graphs, against a search of all the pairs.
