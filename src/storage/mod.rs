//! The binary format in which objects are saved. `docs/saving.md` lays it out byte by byte.
//!
//! Checksums find damage. They do not find a file that was written wrongly, so the readers also check
//! all that the other layers rely on, in time and memory that are in proportion to the file.
//!
//! | File | Job |
//! |---|---|
//! | `kind` | What a file can hold |
//! | `envelope` | The header and the checksums round a body |
//! | `codes` | The number that stands for each variant of an enum |
//! | `writer`, `reader` | The numbers and the lists of a body |
//! | `graph`, `result`, `transform`, `filter_bank`, `names` | The fields of each |
//! | `storable` | The types that can be saved |
//! | `bytes`, `files` | The entry points |

mod bytes;
mod codes;
mod envelope;
mod files;
mod filter_bank;
mod graph;
mod kind;
mod names;
mod reader;
mod result;
mod storable;
mod transform;
mod writer;

pub use bytes::{from_bytes, from_bytes_with_names, saved_kind, to_bytes, to_bytes_with_names};
pub use files::{load, load_with_names, save, save_with_names};
pub use kind::SavedKind;
pub use names::VertexNames;
pub use storable::{Saved, Storable};
