//! The real file system, for the loader.

use std::path::{Path, PathBuf};
use std::{fs, io};

use emlc_syntax::load::Files;

pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        fs::read(path)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.into())
    }
}
