//! Saving to a file, and loading from one.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::bytes::{from_bytes_with_names, to_bytes_with_names};
use super::envelope::{HEADER_BYTES, Header};
use super::names::VertexNames;
use super::storable::Storable;
use crate::support::error::{Error, Result, error};

/// Writes [`to_bytes`](crate::to_bytes) of the object to a file. A file that is already there is replaced
/// only once the new one is whole, so a failure leaves it as it was.
///
/// A path that cannot be written is an [`ErrorKind::Argument`](crate::ErrorKind::Argument).
pub fn save(object: &impl Storable, path: impl AsRef<Path>) -> Result<()> {
    save_with_names(object, None, path)
}

/// The same, with a name for each vertex.
pub fn save_with_names(
    object: &impl Storable,
    names: Option<&VertexNames>,
    path: impl AsRef<Path>,
) -> Result<()> {
    let path = path.as_ref();
    let bytes = to_bytes_with_names(object, names)?;
    write_file(path, &bytes).map_err(|cause| failure("write", path, &cause))
}

/// The object in a file, as [`from_bytes`](crate::from_bytes) gives it.
pub fn load<T: Storable>(path: impl AsRef<Path>) -> Result<T> {
    Ok(load_with_names(path)?.0)
}

/// The same, with the names of its vertices if it was saved with them.
pub fn load_with_names<T: Storable>(path: impl AsRef<Path>) -> Result<(T, Option<VertexNames>)> {
    let path = path.as_ref();
    let bytes = read_file(path).map_err(|cause| failure("read", path, &cause))?;
    from_bytes_with_names(&bytes).map_err(|error| error.prefixed(format_args!("{path:?}")))
}

fn failure(action: &str, path: &Path, cause: &io::Error) -> Error {
    use io::ErrorKind::{FileTooLarge, OutOfMemory, QuotaExceeded, StorageFull};
    match cause.kind() {
        FileTooLarge | OutOfMemory | QuotaExceeded | StorageFull => {
            error!(Limit, "cannot {action} {path:?}: {cause}; make room for it")
        }
        _ => error!(
            Argument,
            "cannot {action} {path:?}: {cause}; check the path and its permissions"
        ),
    }
}

/// As much of a file as it takes to load or refuse it. One of another format may be very large.
fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let mut bytes = Vec::new();
    (&file).take(HEADER_BYTES as u64).read_to_end(&mut bytes)?;
    if let Ok(header) = Header::read(&bytes) {
        // One byte more than the rest shows whether the file goes on.
        let most = header.file_bytes() - HEADER_BYTES as u64 + 1;
        file.take(most).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

fn write_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Opening what is there changes nothing, and fails if it is protected.
    let mut old = match File::options().write(true).open(path) {
        Ok(old) => old,
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return replace(path, bytes, None),
        Err(cause) => return Err(cause),
    };
    let metadata = old.metadata()?;
    if !metadata.is_file() {
        // A pipe or a device is written to, and not replaced.
        return old.write_all(bytes);
    }
    drop(old);
    // A link stays, and the file behind it is replaced.
    replace(
        &fs::canonicalize(path)?,
        bytes,
        Some(metadata.permissions()),
    )
}

/// Writes a new file in the same folder, and then renames it, which is one step.
fn replace(path: &Path, bytes: &[u8], permissions: Option<fs::Permissions>) -> io::Result<()> {
    let (draft_path, mut draft) = create_beside(path)?;
    let finish = || {
        if let Some(permissions) = permissions {
            draft.set_permissions(permissions)?;
        }
        draft.write_all(bytes)?;
        draft.sync_all()?;
        drop(draft);
        fs::rename(&draft_path, path)
    };
    let outcome = finish();
    if outcome.is_err() {
        // The first failure is the one to report.
        let _ = fs::remove_file(&draft_path);
    }
    outcome
}

/// A new file whose name no other save is using.
fn create_beside(path: &Path) -> io::Result<(PathBuf, File)> {
    let mut attempt = 0;
    loop {
        let name = format!(".lapfit-{}-{attempt}.tmp", std::process::id());
        let draft_path = path.with_file_name(name);
        match File::create_new(&draft_path) {
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
            outcome => return outcome.map(|file| (draft_path, file)),
        }
    }
}
