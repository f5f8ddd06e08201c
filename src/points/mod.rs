//! Graphs and similarities on the nearest neighbours of points.
