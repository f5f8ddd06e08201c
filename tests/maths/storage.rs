//! Saved objects: round trips, frozen files and damage.
