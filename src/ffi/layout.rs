//! Places for the vertices of a graph.
