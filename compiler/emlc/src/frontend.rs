//! Reading and checking a program.

use std::path::{Path, PathBuf};

use emlc_check::{Checker, Options, Report};
pub use emlc_check::{Meaning, Namespace};
use emlc_core::Program;
use emlc_syntax::load::{self, Files, Loaded, MemoryFiles, Request};
use emlc_syntax::project::Project;
use emlc_syntax::{Code, Diagnostic, FileId, Sources, Span, abort};

use crate::embedded::{LIBRARY, LIBRARY_CATALOGUE, LIBRARY_INDEX};
use crate::{Analysis, Observer, Stage, Target};

#[derive(Clone, Copy)]
pub struct Input<'a> {
    /// Source files and `.mlb` files, in order.
    pub paths: &'a [PathBuf],
    pub files: &'a dyn Files,
    /// What `$(NAME)` stands for in `.mlb` files, besides the variables that name the target.
    pub path_variables: &'a [(String, String)],
    pub target: &'a Target,
    pub library: Library<'a>,
}

/// Where the standard library comes from.
#[derive(Clone, Copy)]
pub enum Library<'a> {
    Embedded,
    /// The one whose `basis.mlb` is in `directory`. All of it is checked, with warnings.
    Other {
        files: &'a dyn Files,
        directory: &'a Path,
    },
}

impl<'a> Input<'a> {
    /// With the embedded library, and no path variables.
    pub fn new(paths: &'a [PathBuf], files: &'a dyn Files, target: &'a Target) -> Self {
        Input { paths, files, path_variables: &[], target, library: Library::Embedded }
    }
}

/// Checks a program for its errors. Interfaces may stand in for its sources.
pub struct Workspace {
    checker: Option<Checker>,
    is_incremental: bool,
}

impl Workspace {
    /// One for a single check, which loads only what the program needs of the library.
    pub fn once() -> Workspace {
        Workspace { checker: None, is_incremental: false }
    }

    /// One for an editor. Each check starts at the first file that has changed since the last, and
    /// records what each name stands for. It stays with the `Library` of its first check.
    pub fn incremental() -> Workspace {
        Workspace { checker: None, is_incremental: true }
    }

    /// The result is the files that were checked this time.
    pub fn check(&mut self, input: Input, observer: &mut dyn Observer) -> Analysis<Vec<FileId>> {
        let Workspace { checker: kept, is_incremental } = self;
        // An edit must not change which parts of the library there are.
        let index = LIBRARY_INDEX.filter(|_| !*is_incremental);
        examine(input, index, observer, |project, sources, options| {
            // A fault leaves no checker behind.
            let mut checker = kept.take().unwrap_or_else(|| match is_incremental {
                true => Checker::incremental(Options { index_names: true, ..options }),
                false => Checker::new(options),
            });
            let Report { diagnostics, checked } = checker.check(project, sources);
            *kept = Some(checker);
            (Some(checked), diagnostics)
        })
    }

    /// What the name at a byte of a file stood for in the last check, whatever errors that found.
    pub fn meaning_at(&self, file: FileId, offset: u32) -> Option<Meaning> {
        self.checker.as_ref()?.meaning_at(file, offset)
    }
}

/// Checks a whole program, for the back end.
pub fn program(input: Input, observer: &mut dyn Observer) -> Analysis<Program> {
    examine(input, LIBRARY_INDEX, observer, |project, sources, options| {
        let mut paths = sources.values().map(|source| &source.path);
        if let Some(path) = paths.find(|path| load::is_interface_name(Path::new(path))) {
            let message = format!("`{path}` is an interface, which has no code to link");
            let error = Diagnostic::new(Code::InterfaceOnly, Span::BUILTIN, message);
            return (None, vec![error.help("name its source instead, or use `emlc check`")]);
        }
        emlc_check::program(project, sources, options)
    })
}

/// Gives the text of an `.emli` file.
pub fn interface(input: Input, observer: &mut dyn Observer) -> Analysis<String> {
    // An interface may have to name any of the library's types, so all of it is loaded.
    examine(input, None, observer, |project, sources, _| emlc_check::interface(project, sources))
}

/// `examiner` looks at the project, and gives its result unless it finds an error.
fn examine<T>(
    input: Input,
    index: Option<&str>,
    observer: &mut dyn Observer,
    examiner: impl FnOnce(&Project, &Sources, Options) -> (Option<T>, Vec<Diagnostic>),
) -> Analysis<T> {
    let built_in = [("TARGET_ARCH", input.target.debian_name), ("TARGET_OS", "linux")];
    let built_in = built_in.into_iter().map(|(name, value)| (name.into(), value.into()));
    let path_variables: Vec<_> = built_in.chain(input.path_variables.to_vec()).collect();
    let (library_files, library, library_index): (&dyn Files, _, _) = match input.library {
        Library::Embedded => (&MemoryFiles(LIBRARY), Path::new("stdlib"), index),
        Library::Other { files, directory } => (files, directory, None),
    };
    let request = Request {
        inputs: input.paths,
        files: input.files,
        path_variables: &path_variables,
        library_files,
        library_manifest: &library.join("basis.mlb"),
        library_index,
    };
    let options = Options {
        warn_in_library: matches!(input.library, Library::Other { .. }),
        catalogue: library_index.and(LIBRARY_CATALOGUE),
        ..Options::default()
    };

    let loaded = Stage::Parsing.run(observer, |_| load::load(request));
    let (result, mut found) = loaded.project.as_ref().map_or((None, Vec::new()), |project| {
        let examine = || abort::contained(|| examiner(project, &loaded.sources, options));
        Stage::Checking.run(observer, |_| examine()).unwrap_or_else(|fault| (None, vec![*fault]))
    });
    found.retain(|warning| !loaded.silences(warning));
    let Loaded { sources, mut diagnostics, .. } = loaded;
    diagnostics.extend(found);
    Analysis { result, sources, diagnostics }.settled()
}
