//! The crate's folders import one way, in the order that `lib.rs` gives.

use std::fs;
use std::path::{Path, PathBuf};

const ORDER: [&str; 19] = [
    "errors",
    "spelling",
    "options",
    "wording",
    "log",
    "context",
    "names",
    "multimethods/rules",
    "state",
    "typing",
    "elaborate",
    "wildcards",
    "match_types",
    "multimethods",
    "ml",
    "classes",
    "modules",
    "interface",
    "project",
];

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

fn layer(path: &str) -> usize {
    ORDER
        .iter()
        .position(|it| path.starts_with(it))
        .unwrap_or_else(|| panic!("`{path}` has no place"))
}

/// Each source file but the root, by its path from there, with its text.
fn sources() -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let read = |file: PathBuf| {
        (file.strip_prefix(&root).unwrap().display().to_string(), fs::read_to_string(file).unwrap())
    };
    files(&root).into_iter().map(read).filter(|(name, _)| name != "lib.rs").collect()
}

#[test]
fn no_folder_imports_from_a_later_one() {
    for (name, text) in sources() {
        for import in text.split("crate::").skip(1) {
            let path = import.lines().next().unwrap().replace("::", "/");
            assert!(layer(&path) <= layer(&name), "{name} imports {path}");
        }
    }
}

#[test]
fn only_one_folder_words_errors() {
    for (name, text) in sources().into_iter().filter(|(name, _)| !name.starts_with("wording")) {
        assert!(!text.contains("Diagnostic::new"), "{name} words an error");
    }
}
