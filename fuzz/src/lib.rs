//! What the fuzz targets share: loading files from memory, and what must hold of any diagnostic.

pub mod mutator;

use std::path::{Path, PathBuf};

use emlc_syntax::load::{self, Loaded, MemoryFiles, Request};
use emlc_syntax::{Code, Diagnostic, Sources, Span};

/// Loads the first of `files`, with `library` as the only file of the standard library.
pub fn load(files: &[(&str, &[u8])], library: &str) -> Loaded {
    let library = [("basis.mlb", &b"library.sml"[..]), ("library.sml", library.as_bytes())];
    let loaded = load::load(Request {
        inputs: &[PathBuf::from(files[0].0)],
        files: &MemoryFiles(files),
        path_variables: &[("HERE".into(), ".".into()), ("LOOP".into(), "$(LOOP)".into())],
        library_files: &MemoryFiles(&library),
        library_manifest: Path::new("basis.mlb"),
        library_index: None,
    });
    assert_presentable(&loaded.diagnostics, &loaded.sources);
    assert!(loaded.project.is_some() || has_error(&loaded.diagnostics), "failed in silence");
    loaded
}

pub fn has_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}

/// Each must say something, blame the program, and point at whole characters.
pub fn assert_presentable(diagnostics: &[Diagnostic], sources: &Sources) {
    for diagnostic in diagnostics {
        assert!(!diagnostic.message.is_empty(), "{diagnostic:?}");
        assert_ne!(diagnostic.code, Code::InternalError, "{diagnostic:?}");
        let spans = diagnostic.related.iter().map(|(span, _)| span).chain([&diagnostic.span]);
        for span in spans.filter(|&&span| span != Span::BUILTIN) {
            let covered = sources[span.file].text.get(span.start as usize..span.end as usize);
            assert!(covered.is_some(), "{diagnostic:?}");
        }
    }
}
