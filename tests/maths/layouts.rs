//! Layouts, against graphs whose shape is known.
