//! Where a build's result goes. A file is replaced whole or not at all.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use emlc::error::{Fallible, Writing, unplaced};
use emlc_syntax::{Code, Sources, load};

use crate::cli::{Build, Emit, Input};
use crate::failure::{Failure, Outcome};

pub enum Destination {
    StandardOutput,
    File(PathBuf),
}

/// The last input's name, without its directory or its extension.
pub fn program_name(input: &Input) -> PathBuf {
    input.files.last().and_then(|file| file.file_stem()).unwrap_or_default().into()
}

/// The file that a build writes, if it writes one.
pub fn path_of(build: &Build) -> Option<PathBuf> {
    let name = program_name(&build.compile.input);
    build.output.clone().or(match build.emit {
        Emit::Exe => Some(name),
        Emit::Obj => Some(name.with_added_extension("o")),
        _ => None,
    })
}

impl Destination {
    /// Refuses a path that would destroy something.
    pub fn new(path: Option<&Path>, sources: &Sources) -> Outcome<Destination> {
        let Some(path) = path.filter(|path| path.as_os_str() != "-").map(PathBuf::from) else {
            return Ok(Destination::StandardOutput);
        };
        let Ok(existing) = fs::metadata(&path) else { return Ok(Destination::File(path)) };
        let is_same = |input: &Path| {
            fs::metadata(input)
                .is_ok_and(|it| (it.dev(), it.ino()) == (existing.dev(), existing.ino()))
        };
        let own_sources = sources.values().filter(|source| !source.is_library);
        let why = if existing.is_dir() {
            "it is a directory"
        } else if own_sources.map(|source| Path::new(&source.path)).any(is_same) {
            "it is one of the program's input files"
        } else if load::is_source_name(&path) {
            "it is a source file"
        } else {
            return Ok(Destination::File(path));
        };
        let message =
            format!("will not overwrite `{}`: {why}; name another with `-o`", path.display());
        Err(Failure::wrong_call(unplaced(Code::WriteFailed, message)))
    }

    pub fn write(&self, bytes: &[u8], is_executable: bool) -> Fallible<()> {
        match self {
            Destination::StandardOutput => print(bytes),
            // Renaming would replace a device, such as `/dev/null`, instead of writing to it.
            Destination::File(path) if fs::metadata(path).is_ok_and(|it| !it.is_file()) => {
                fs::write(path, bytes).writing(path)
            }
            Destination::File(path) => replace(path, bytes, is_executable).writing(path),
        }
    }
}

/// Writes to standard output. A reader that has had enough, as `head` soon has, is no error.
pub fn print(bytes: &[u8]) -> Fallible<()> {
    let mut stdout = io::stdout();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.writing(Path::new("standard output")),
    }
}

fn replace(path: &Path, bytes: &[u8], is_executable: bool) -> io::Result<()> {
    // A symbolic link is written through, not replaced.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let permissions = Permissions::from_mode(if is_executable { 0o777 } else { 0o666 });
    let mut builder = tempfile::Builder::new();
    let directory = path.parent().unwrap_or(&path);
    let partial = builder.prefix(".emlc-").permissions(permissions).tempfile_in(directory);
    // Its own error names the temporary file, which means nothing to the user.
    let mut partial = partial.map_err(|error| io::Error::from(error.kind()))?;
    partial.as_file_mut().write_all(bytes)?;
    partial.persist(&path).map(drop).map_err(|failure| failure.error)
}
