//! The runtime for a target other than the host. It is built from the embedded sources, once for
//! each version of them, and kept in the user's home directory.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use emlc_syntax::{Code, Diagnostic};

use super::{cargo, command, find, run_quietly, supply_path};
use crate::embedded::{RUNTIME_FINGERPRINT, RUNTIME_SOURCES};
use crate::error::{Fallible, Writing, unplaced};
use crate::target::Target;

/// Debian's Rust compiler, which goes with the standard library that `emlc setup` unpacks.
pub const DEBIAN_RUSTC: &str = "/usr/bin/rustc";

pub fn not_set_up(target: &Target) -> Box<Diagnostic> {
    let Target { triple, name, .. } = target;
    let message = format!("this machine is not set up for {triple}: run `emlc setup {name}`");
    unplaced(Code::Toolchain, message)
}

fn directory(target: &Target) -> Fallible<PathBuf> {
    cargo::cross_directory(target.triple).ok_or_else(|| not_set_up(target))
}

/// Where Debian's package of Rust's standard library is unpacked.
pub fn debian_library(target: &Target) -> Fallible<PathBuf> {
    Ok(directory(target)?.join("rust-std"))
}

/// One of Rust's programs, which rustup may have left off the search path.
pub fn rust_tool(name: &str) -> PathBuf {
    let in_home = || Some(std::env::home_dir()?.join(".cargo/bin").join(name));
    find(name).or_else(|| in_home().filter(|tool| tool.is_file())).unwrap_or(name.into())
}

/// Whether the usual `rustc` has a standard library for the target.
pub fn rustc_supports(target: &Target) -> bool {
    let mut ask = command(rust_tool("rustc"));
    let answer = ask.args(["--print", "target-libdir", "--target", target.triple]).output();
    answer.is_ok_and(|answer| Path::new(String::from_utf8_lossy(&answer.stdout).trim()).is_dir())
}

pub fn runtime(target: &Target) -> Fallible<PathBuf> {
    let directory = directory(target)?;
    let archive = directory.join(cargo::archive_name(RUNTIME_FINGERPRINT));
    if archive.is_file() {
        return Ok(archive);
    }
    let sysroot = (!rustc_supports(target)).then_some(debian_library(target)?.join("usr"));
    if sysroot.as_ref().is_some_and(|sysroot| !sysroot.is_dir()) {
        return Err(not_set_up(target));
    }
    fs::create_dir_all(&directory).writing(&directory)?;
    // Several builds may get here at once; the first does the work.
    let lock = File::create(directory.join("lock")).writing(&directory)?;
    lock.lock().writing(&directory)?;
    if !archive.is_file() {
        let built = build(target, &directory, sysroot.as_deref())?;
        let partial = archive.with_extension("partial");
        fs::copy(built, &partial).and_then(|_| fs::rename(partial, &archive)).writing(&archive)?;
    }
    Ok(archive)
}

fn build(target: &Target, directory: &Path, sysroot: Option<&Path>) -> Fallible<PathBuf> {
    let root = directory.join("source");
    if root.exists() {
        fs::remove_dir_all(&root).writing(&root)?;
    }
    for (name, bytes) in RUNTIME_SOURCES {
        let path = root.join(name);
        let parent = path.parent().unwrap_or(&root);
        fs::create_dir_all(parent).and_then(|()| fs::write(&path, bytes)).writing(&path)?;
    }
    let scratch = directory.join("build");
    let (mut build, archive) =
        cargo::runtime_build(&rust_tool("cargo"), &root, target.triple, &scratch);
    supply_path(&mut build);
    if let Some(sysroot) = sysroot {
        build.env("RUSTC", DEBIAN_RUSTC);
        build.env("CARGO_ENCODED_RUSTFLAGS", format!("--sysroot={}", sysroot.display()));
    }
    let advice = format!("`emlc setup {}` installs what it needs", target.name);
    run_quietly(&mut build, "the runtime's builder").map_err(|error| error.note(advice))?;
    Ok(archive)
}
