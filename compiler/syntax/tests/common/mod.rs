use std::path::Path;

use emlc_syntax::load::{self, Loaded, MemoryFiles, Request};

/// Loads `text` as a file with the extension of `name`, and no library.
pub fn parse(name: &Path, text: &str) -> Loaded {
    let name = Path::new("text").with_extension(name.extension().unwrap());
    let files = MemoryFiles(&[(name.to_str().unwrap(), text.as_bytes()), ("empty.mlb", b"")]);
    load::load(Request {
        inputs: std::slice::from_ref(&name),
        files: &files,
        path_variables: &[],
        library_files: &files,
        library_manifest: Path::new("empty.mlb"),
        library_index: None,
    })
}
