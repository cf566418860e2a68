//! Where results go: standard output, a stream, or a file.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use shopilp::Diagnostic;

use super::exit::Failure;
use super::replace::{check_writable, folder_of, replace};

const MOST_LINKS: usize = 40;

pub enum Destination {
    Stdout,
    Stderr,
    /// A device, a pipe, or a file that the caller has open. It is added to, never replaced.
    Stream(PathBuf),
    /// The path as given, and where its symbolic links lead.
    File {
        path: PathBuf,
        target: PathBuf,
    },
}

impl Destination {
    /// Refuses an input file, a read-only file or a missing folder now, before any work is spent.
    pub fn new(path: Option<&Path>, inputs: &[PathBuf]) -> Result<Self, Failure> {
        let is_stdout = |path: &Path| path == Path::new("-") || path == Path::new("/dev/stdout");
        let Some(path) = path.filter(|path| !is_stdout(path)) else { return Ok(Self::Stdout) };
        let refusal = |cause: &str| Failure::file("write", path, cause);
        let is_input = |input: &PathBuf| {
            input.is_file() && same_file::is_same_file(input, path).unwrap_or(false)
        };
        if path.is_file() && inputs.iter().any(is_input) {
            return Err(refusal("it is an input file, and is never overwritten"));
        }
        if path.is_dir() {
            return Err(refusal("it is a folder"));
        }
        let mut target = path.to_owned();
        for _ in 0..MOST_LINKS {
            if let Some(stream) = Self::descriptor(&target) {
                return if path.exists() { Ok(stream) } else { Err(refusal("it is not open")) };
            }
            let Ok(next) = fs::read_link(&target) else {
                return Self::at(path, target).map_err(|error| refusal(&error.to_string()));
            };
            target = folder_of(&target).join(next);
        }
        Err(refusal("its symbolic links form a loop"))
    }

    /// The same for a further output, which must not be the same file as one of the `others`.
    pub fn apart_from<'a>(
        mut others: impl Iterator<Item = &'a Self>,
        path: &Path,
        inputs: &[PathBuf],
    ) -> Result<Self, Failure> {
        let own = Self::new(Some(path), inputs)?;
        if others.any(|other| other.is_same_as(&own)) {
            return Err(Failure::file(
                "write",
                path,
                "the result goes there; give `-o` or this another file",
            ));
        }
        Ok(own)
    }

    fn is_same_as(&self, other: &Self) -> bool {
        let is_same = |a: &Path, b: &Path| same_file::is_same_file(a, b).unwrap_or(false);
        match (self, other) {
            (Self::Stdout, Self::Stdout) => true,
            // Neither need exist yet.
            (Self::File { target: a, .. }, Self::File { target: b, .. }) => {
                is_same(a, b)
                    || (a.file_name() == b.file_name() && is_same(folder_of(a), folder_of(b)))
            }
            _ => false,
        }
    }

    /// The stream, if the path names an open file by its number, as `/dev/fd/3` does.
    fn descriptor(path: &Path) -> Option<Self> {
        let folder =
            fs::canonicalize(folder_of(path)).ok().filter(|folder| folder.ends_with("fd"))?;
        if !folder.starts_with("/proc") && !folder.starts_with("/dev") {
            return None;
        }
        let is_own = folder.starts_with("/dev")
            || folder.starts_with(format!("/proc/{}", std::process::id()));
        Some(match path.file_name()?.to_str()? {
            "1" if is_own => Self::Stdout,
            "2" if is_own => Self::Stderr,
            _ => Self::Stream(path.to_owned()),
        })
    }

    fn at(path: &Path, target: PathBuf) -> io::Result<Self> {
        if !folder_of(&target).is_dir() {
            return Err(io::Error::other("its folder doesn't exist"));
        }
        check_writable(&target)?;
        let is_stream = target.exists() && !target.is_file();
        Ok(if is_stream { Self::Stream(target) } else { Self::File { path: path.into(), target } })
    }

    /// Runs `write` on the destination. `None` if the reader closed the pipe, which is no error.
    /// An error that holds a [`Diagnostic`] is reported as that.
    pub fn write<T>(
        &self,
        write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<T>,
    ) -> Result<Option<T>, Failure> {
        let (name, written) = match self {
            Self::Stdout => {
                let written = write(&mut io::stdout());
                let flushed = written.and_then(|result| io::stdout().flush().map(|()| result));
                (Path::new("standard output"), flushed)
            }
            Self::Stderr => (Path::new("standard error"), write(&mut io::stderr())),
            Self::Stream(path) => (
                &**path,
                File::options().append(true).open(path).and_then(|mut file| write(&mut file)),
            ),
            Self::File { path, target } => (&**path, replace(target, |file| write(file))),
        };
        match written.map_err(io::Error::downcast::<Diagnostic>) {
            Ok(value) => Ok(Some(value)),
            Err(Ok(diagnostic)) => Err(diagnostic.into()),
            Err(Err(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(None),
            Err(Err(error)) => Err(Failure::file("write", name, error)),
        }
    }
}
