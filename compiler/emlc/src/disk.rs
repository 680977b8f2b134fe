//! The real file system, for the loader.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use emlc_syntax::load::{Files, MAX_FILE_BYTES};

pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // A device may have no end.
        let mut bytes = Vec::new();
        File::open(path)?.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.into())
    }
}
