//! Reading and checking a program.

use std::path::{Path, PathBuf};

use emlc_check::Options;
use emlc_core::Program;
use emlc_syntax::load::{self, Files, Loaded, MemoryFiles, Request};
use emlc_syntax::project::Project;
use emlc_syntax::{Code, Diagnostic, Sources, Span, abort};

use crate::embedded::{LIBRARY, LIBRARY_INDEX};
use crate::{Analysis, Observer, Stage, Target};

/// These speak of what a program lacks, and a syntax error may have hidden just that.
const NEED_WHOLE_TEXT: [Code; 8] = [
    Code::MissingGlobalDefault,
    Code::MissingLocalDefault,
    Code::AmbiguousCases,
    Code::UsedTooEarly,
    Code::UnsafeHiding,
    Code::BadSuper,
    Code::MissingRule,
    Code::RedundantRule,
];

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

/// Looks at a project, and gives its result unless it finds an error.
type Examiner<T> = fn(&Project, &Sources, Options) -> (Option<T>, Vec<Diagnostic>);

/// Looks for errors. Interfaces may stand in for sources, so there may be no program even so.
pub fn check(input: Input, observer: &mut dyn Observer) -> Analysis<Option<Program>> {
    examine(input, LIBRARY_INDEX, observer, |project, sources, options| {
        let checked = emlc_check::check(project, sources, options);
        (Some(checked.program), checked.diagnostics)
    })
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
        let checked = emlc_check::check(project, sources, options);
        (checked.program, checked.diagnostics)
    })
}

/// Gives the text of an `.emli` file.
pub fn interface(input: Input, observer: &mut dyn Observer) -> Analysis<String> {
    // An interface may have to name any of the library's types, so all of it is loaded.
    examine(input, None, observer, |project, sources, _| emlc_check::interface(project, sources))
}

fn examine<T>(
    input: Input,
    index: Option<&str>,
    observer: &mut dyn Observer,
    examiner: Examiner<T>,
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
    let options = Options { warn_in_library: matches!(input.library, Library::Other { .. }) };

    let mut analysis = analyse(request, examiner, options, observer);
    // A misspelt name loads nothing, and a suggestion for it needs the name that was meant.
    let is_unbound = |found: &Diagnostic| found.code == Code::UnboundName;
    if request.library_index.is_some() && analysis.diagnostics.iter().any(is_unbound) {
        let whole = Request { library_index: None, ..request };
        analysis = analyse(whole, examiner, options, observer);
    }
    analysis.settled()
}

fn analyse<T>(
    request: Request,
    examiner: Examiner<T>,
    options: Options,
    observer: &mut dyn Observer,
) -> Analysis<T> {
    let loaded = Stage::Parsing.run(observer, |_| load::load(request));
    let is_whole = !loaded.diagnostics.iter().any(Diagnostic::is_error);
    let (result, mut found) = loaded.project.as_ref().map_or((None, Vec::new()), |project| {
        let examine = || abort::contained(|| examiner(project, &loaded.sources, options));
        Stage::Checking.run(observer, |_| examine()).unwrap_or_else(|fault| (None, vec![*fault]))
    });
    found.retain(|it| !loaded.silences(it) && (is_whole || !NEED_WHOLE_TEXT.contains(&it.code)));
    let Loaded { sources, mut diagnostics, .. } = loaded;
    diagnostics.extend(found);
    Analysis { result, sources, diagnostics }
}
