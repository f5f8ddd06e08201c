//! Places in the plane for the vertices of a graph.
