//! Replacing a file's contents whole or not at all, while it keeps its links, owner and mode.

use std::fs::{self, File, Metadata};
use std::io::{self, Seek};
use std::path::Path;

use tempfile::NamedTempFile;

use super::signals;

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Fails if the file exists and is not to be written, even by the superuser.
pub fn check_writable(path: &Path) -> io::Result<()> {
    match fs::metadata(path) {
        Ok(it) if it.permissions().readonly() => Err(io::Error::other("it is read-only")),
        Ok(metadata) if metadata.is_file() => File::options().write(true).open(path).map(drop),
        _ => Ok(()),
    }
}

/// `path` must not be a symbolic link. `write` fills a file without a name, which vanishes however
/// the process ends.
pub fn replace<T>(path: &Path, write: impl FnOnce(&mut File) -> io::Result<T>) -> io::Result<T> {
    let existing = fs::metadata(path).ok();
    let mut staged = match tempfile::tempfile_in(folder_of(path)) {
        Err(_) if existing.is_some() => tempfile::tempfile()?,
        staged => staged?,
    };
    let value = write(&mut staged)?;
    staged.rewind()?;

    let _undisturbed = signals::hold_off();
    match draft(path, existing.as_ref()) {
        Ok(mut draft) => {
            io::copy(&mut staged, draft.as_file_mut())?;
            draft.persist(path)?;
        }
        // No new file can stand in for this one, so it is overwritten.
        Err(_) if existing.is_some() => drop(io::copy(&mut staged, &mut File::create(path)?)?),
        Err(error) => return Err(error),
    }
    Ok(value)
}

/// An empty file beside `path` that can take its place.
fn draft(path: &Path, existing: Option<&Metadata>) -> io::Result<NamedTempFile> {
    let draft =
        tempfile::Builder::new().make_in(folder_of(path), |draft| File::create_new(draft))?;
    let Some(existing) = existing else { return Ok(draft) };
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        if existing.nlink() > 1 {
            return Err(io::Error::other("it has other names"));
        }
        fchown(draft.as_file(), Some(existing.uid()), Some(existing.gid()))?;
    }
    draft.as_file().set_permissions(existing.permissions())?;
    Ok(draft)
}
