//! An object file and the runtime to an executable.

use std::fs;
use std::path::{Path, PathBuf};

use emlc_syntax::Code;
use tempfile::TempDir;

use super::{command, cross, find, run_quietly};
use crate::error::{Fallible, Writing, unplaced};
use crate::{Observer, Stage, Target};

pub struct Linker {
    driver: PathBuf,
    runtime: Runtime,
}

enum Runtime {
    Embedded(&'static [u8]),
    Built(PathBuf),
}

/// An executable in a directory that is removed with this value.
pub struct Linked {
    pub path: PathBuf,
    _directory: TempDir,
}

impl Linker {
    /// Fails early if something is missing, so that nobody waits for a build that cannot finish.
    /// `chosen` is a C compiler to link with, in place of the usual one.
    pub fn find(
        target: &Target,
        chosen: Option<&Path>,
        observer: &mut dyn Observer,
    ) -> Fallible<Linker> {
        Stage::FindingRuntime.run(observer, |_| Linker::locate(target, chosen))
    }

    pub fn link(&self, object: &[u8], observer: &mut dyn Observer) -> Fallible<Linked> {
        Stage::Linking.run(observer, |_| self.run_driver(object))
    }

    fn locate(target: &Target, chosen: Option<&Path>) -> Fallible<Linker> {
        let driver = match chosen {
            Some(driver) => driver.into(),
            None if target.is_host() => host_driver()?,
            None => find(&target.cross_linker()).ok_or_else(|| cross::not_set_up(target))?,
        };
        let runtime = match target.embedded_runtime() {
            Some(archive) => Runtime::Embedded(archive),
            None => Runtime::Built(cross::runtime(target)?),
        };
        Ok(Linker { driver, runtime })
    }

    fn run_driver(&self, object: &[u8]) -> Fallible<Linked> {
        let directory = TempDir::with_prefix("emlc-").writing(&std::env::temp_dir())?;
        let place = |name: &str, bytes: &[u8]| {
            let path = directory.path().join(name);
            fs::write(&path, bytes).writing(&path).map(|()| path)
        };
        let object = place("program.o", object)?;
        let runtime = match &self.runtime {
            Runtime::Embedded(archive) => place("runtime.a", archive)?,
            Runtime::Built(path) => path.clone(),
        };
        let path = directory.path().join("program");

        // The only debugging sections are those of Rust's own libraries. Symbols are kept.
        let mut link = command(&self.driver);
        link.arg("-no-pie").arg(object).arg(runtime).args([
            "-Wl,--gc-sections,--strip-debug",
            "-lm",
            "-o",
        ]);
        run_quietly(link.arg(&path), "the linker")?;
        if !path.is_file() {
            let message = format!("the linker `{}` wrote no executable", self.driver.display());
            return Err(unplaced(Code::Toolchain, message));
        }
        Ok(Linked { path, _directory: directory })
    }
}

fn host_driver() -> Fallible<PathBuf> {
    ["cc", "gcc", "clang"].into_iter().find_map(find).ok_or_else(|| {
        let message =
            "cannot find the linker `cc`: install gcc or clang, or name one with `--linker`";
        unplaced(Code::Toolchain, message)
    })
}
