//! Writing results: to standard output, or to a file that is replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::exit::Failure;

/// Where a result goes.
pub enum Destination {
    Stdout,
    File(PathBuf),
}

impl Destination {
    /// Refuses an input file or a missing folder now, before any work is spent.
    pub fn new(path: Option<&Path>, inputs: &[PathBuf]) -> Result<Self, Failure> {
        let is_stdout = |path: &Path| path == Path::new("-") || path == Path::new("/dev/stdout");
        let Some(path) = path.filter(|path| !is_stdout(path)) else { return Ok(Self::Stdout) };
        let is_input = |input: &PathBuf| {
            input.is_file() && same_file::is_same_file(input, path).unwrap_or(false)
        };
        if path.is_file() && inputs.iter().any(is_input) {
            return Err(Failure::file(
                "write",
                path,
                "it is an input file, and is never overwritten",
            ));
        }
        if path.is_dir() {
            return Err(Failure::file("write", path, "it is a folder"));
        }
        if !folder_of(path).is_dir() {
            return Err(Failure::file("write", path, "its folder doesn't exist"));
        }
        Ok(Self::File(path.to_owned()))
    }

    /// Runs `write` on the destination. `None` if the reader closed the pipe, which is no error.
    pub fn write<T>(
        &self,
        write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<T>,
    ) -> Result<Option<T>, Failure> {
        let (path, written) = match self {
            Self::Stdout => {
                let written = write(&mut io::stdout());
                (
                    Path::new("standard output"),
                    written.and_then(|it| io::stdout().flush().map(|()| it)),
                )
            }
            Self::File(path) => (&**path, replace(path, write)),
        };
        match written {
            Ok(value) => Ok(Some(value)),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(None),
            Err(error) => Err(Failure::file("write", path, error)),
        }
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn replace<T>(
    path: &Path,
    write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<T>,
) -> io::Result<T> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A device or a pipe must be written to, not replaced.
        return write(&mut File::options().write(true).open(path)?);
    }
    // A symbolic link keeps pointing at the file.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let mut draft =
        tempfile::Builder::new().make_in(folder_of(&path), |it| File::create_new(it))?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    let value = write(draft.as_file_mut())?;
    draft.persist(&path)?;
    Ok(value)
}
