//! Embeds the standard library, the error pages, the host's runtime and the runtime's sources.

#[path = "src/toolchain/cargo.rs"]
mod cargo;
#[path = "src/disk.rs"]
mod disk;

use std::error::Error;
use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use emlc_syntax::load;

use crate::disk::Disk;

const RUNTIME_SOURCES: [&str; 5] = [
    "runtime/Cargo.toml",
    "runtime/Cargo.lock",
    "runtime/src",
    "compiler/abi/Cargo.toml",
    "compiler/abi/src",
];

fn main() -> Result<(), Box<dyn Error>> {
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../..").canonicalize()?;
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let triple = env::var("TARGET")?;

    let cargo = PathBuf::from(env::var("CARGO")?);
    let (mut build, archive) = cargo::runtime_build(&cargo, &root, &triple, &out.join("runtime"));
    if !build.stdout(io::stderr()).status()?.success() {
        return Err("the runtime does not build".into());
    }

    let mut sources = watched(&root, &RUNTIME_SOURCES)?;
    let fingerprint = format!("{:016x}", fingerprint(&sources)?);
    // `compiler/abi` takes its version from the workspace.
    sources.extend(watched(&root, &["Cargo.toml"])?);

    let mut code = table("LIBRARY", &root, &watched(&root, &["stdlib"])?);
    let index = load::index_library(&Disk, &root.join("stdlib/basis.mlb"));
    writeln!(code, "pub const LIBRARY_INDEX: Option<&str> = {index:?};")?;
    writeln!(code, "pub const LIBRARY_CATALOGUE: Option<&str> = {:?};", catalogue(&root))?;
    let pages = root.join("docs/errors");
    code += &table("ERROR_PAGES", &pages, &watched(&root, &["docs/errors"])?);
    code += &table("RUNTIME_SOURCES", &root, &sources);
    writeln!(code, "pub const RUNTIME_FINGERPRINT: &str = {fingerprint:?};")?;
    let runtimes = [(triple.clone(), archive)].into_iter().chain(cross_runtime(&fingerprint)?);
    code += &entries("RUNTIMES", runtimes);
    writeln!(code, "pub const HOST_TRIPLE: &str = {triple:?};")?;
    Ok(fs::write(out.join("embedded.rs"), code)?)
}

/// What the whole library declares, so that a misspelt name need not load it.
fn catalogue(root: &Path) -> Option<String> {
    let loaded = load::load(load::Request {
        inputs: &[],
        files: &Disk,
        path_variables: &[],
        library_files: &Disk,
        library_manifest: &root.join("stdlib/basis.mlb"),
        library_index: None,
    });
    emlc_check::library_catalogue(&loaded.project?, &loaded.sources)
}

/// The files at or under `paths`, in order. A change to any of them runs this script again.
fn watched(root: &Path, paths: &[&str]) -> io::Result<Vec<PathBuf>> {
    let mut pending: Vec<_> = paths.iter().map(|path| root.join(path)).collect();
    pending.iter().for_each(|path| println!("cargo::rerun-if-changed={}", path.display()));
    let mut files = Vec::new();
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            for entry in path.read_dir()? {
                pending.push(entry?.path());
            }
        } else {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

fn fingerprint(files: &[PathBuf]) -> io::Result<u64> {
    let mut hasher = DefaultHasher::new();
    for file in files {
        fs::read(file)?.hash(&mut hasher);
    }
    Ok(hasher.finish())
}

/// A release also embeds the runtime that `emlc setup` has built for the triple in this variable.
fn cross_runtime(fingerprint: &str) -> Result<Option<(String, PathBuf)>, Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed=EMLC_EMBED_RUNTIME");
    let Ok(triple) = env::var("EMLC_EMBED_RUNTIME") else { return Ok(None) };
    let archive =
        cargo::cross_directory(&triple).map(|it| it.join(cargo::archive_name(fingerprint)));
    let archive =
        archive.filter(|it| it.is_file()).ok_or(format!("run `emlc setup {triple}` first"))?;
    Ok(Some((triple, archive)))
}

/// A table of files by their paths from `root`.
fn table(name: &str, root: &Path, files: &[PathBuf]) -> String {
    let key = |file: &Path| file.strip_prefix(root).unwrap_or(file).display().to_string();
    entries(name, files.iter().map(|file| (key(file), file.clone())))
}

/// The declaration of a table of keys, each with a file's contents.
fn entries(name: &str, files: impl Iterator<Item = (String, PathBuf)>) -> String {
    let rows: Vec<_> =
        files.map(|(key, file)| format!("({key:?}, include_bytes!({file:?}))")).collect();
    format!("pub static {name}: &[(&str, &[u8])] = &[{}];\n", rows.join(",\n"))
}
