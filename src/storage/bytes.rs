//! Saving to memory, and loading from it.

use super::envelope::{self, Header};
use super::kind::SavedKind;
use super::names::{self, VertexNames};
use super::reader::Reader;
use super::storable::Storable;
use super::writer::Writer;
use crate::support::error::{Result, ensure, error};

/// The object in the format that every interface loads, on any processor and in every later release.
///
/// ```
/// use lapfit::{Transform, from_bytes, to_bytes};
///
/// let dct = Transform::dct(4, 4)?;
/// let loaded: Transform = from_bytes(&to_bytes(&dct)?)?;
/// assert_eq!(loaded, dct);
/// # Ok::<(), lapfit::Error>(())
/// ```
pub fn to_bytes(object: &impl Storable) -> Result<Vec<u8>> {
    to_bytes_with_names(object, None)
}

/// The same, with a name for each vertex. A codebook takes none, nor does a set of mixed sizes.
pub fn to_bytes_with_names(object: &impl Storable, names: Option<&VertexNames>) -> Result<Vec<u8>> {
    let kind = object.saved_kind();
    if let Some(names) = names {
        let n = object.name_count().ok_or_else(|| {
            error!(
                Argument,
                "the {kind} has no one set of vertices to name; save it without names"
            )
        })?;
        ensure!(
            names.count() == n,
            Argument,
            "there are {} names for {n} vertices; give one for each",
            names.count()
        );
    }
    let mut writer = Writer::new();
    object.write_body(&mut writer)?;
    names::write(names, &mut writer)?;
    writer.finish(kind)
}

/// The object that was saved as these bytes. Ask for a [`Saved`](crate::Saved) to take any kind.
///
/// Bytes that are cut, damaged or from a later version are an [`ErrorKind::Data`](crate::ErrorKind::Data).
pub fn from_bytes<T: Storable>(bytes: &[u8]) -> Result<T> {
    Ok(from_bytes_with_names(bytes)?.0)
}

/// The same, with the names of its vertices if it was saved with them.
pub fn from_bytes_with_names<T: Storable>(bytes: &[u8]) -> Result<(T, Option<VertexNames>)> {
    let (kind, body) = envelope::open(bytes)?;
    let mut reader = Reader::new(kind, body);
    let object = T::read_body(&mut reader)?;
    let names = names::read(&mut reader, object.name_count())?;
    reader.check_end()?;
    Ok((object, names))
}

/// The kind of a saved object. It reads and checks only the first 24 bytes.
pub fn saved_kind(bytes: &[u8]) -> Result<SavedKind> {
    Ok(Header::read(bytes)?.kind)
}
