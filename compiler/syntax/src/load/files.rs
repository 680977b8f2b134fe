//! Where the loader gets its bytes.

use std::io;
use std::path::{Component, Path, PathBuf};

pub trait Files {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The same for all the paths that lead to one file.
    fn identity(&self, path: &Path) -> PathBuf {
        tidy(path)
    }
}

/// Files in memory, each a path and its contents.
pub struct MemoryFiles<'a>(pub &'a [(&'a str, &'a [u8])]);

impl Files for MemoryFiles<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let path = tidy(path);
        let file = self.0.iter().find(|(name, _)| path.as_os_str() == *name);
        file.map(|(_, bytes)| bytes.to_vec()).ok_or_else(|| io::ErrorKind::NotFound.into())
    }
}

/// Removes each `.` and each `name/..`.
pub fn tidy(path: &Path) -> PathBuf {
    let mut parts = Vec::new();
    for part in path.components() {
        match (part, parts.last()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.iter().collect()
}

/// Why a file could not be read or written, in words that follow a colon.
pub fn reason(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file or directory".into(),
        io::ErrorKind::IsADirectory => "it is a directory".into(),
        _ => {
            let text = error.to_string();
            text.split(" (os error").next().unwrap_or_default().to_lowercase()
        }
    }
}
