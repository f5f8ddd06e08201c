//! The signs of the vertices that make the most correlation positive.
