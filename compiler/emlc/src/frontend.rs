//! Reading and checking a program.

use std::env;
use std::path::{Path, PathBuf};

use emlc_check::Options;
use emlc_core::Program;
use emlc_syntax::load::{self, Loaded, MemoryFiles, Request};
use emlc_syntax::project::Project;
use emlc_syntax::{Code, Diagnostic, Sources, Span, abort};

use crate::cli::Input;
use crate::disk::Disk;
use crate::embedded::{LIBRARY, LIBRARY_INDEX};
use crate::failure::{Failure, Outcome};
use crate::progress::Progress;
use crate::report::Reporter;
use crate::target::Target;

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

pub struct Frontend<'a> {
    pub input: &'a Input,
    pub target: &'a Target,
    pub reporter: Reporter,
    pub progress: &'a mut Progress,
}

/// What was wanted of a program that has no errors.
pub struct Checked<T> {
    pub result: T,
    pub sources: Sources,
}

/// Looks at a project, and gives its result unless it finds an error.
type Examiner<T> = fn(&Project, &Sources, Options) -> (Option<T>, Vec<Diagnostic>);

/// Each of these shows the program's errors and warnings, and fails if there is an error.
impl Frontend<'_> {
    pub fn check(self) -> Outcome<Checked<Option<Program>>> {
        self.examine(LIBRARY_INDEX, |project, sources, options| {
            let checked = emlc_check::check(project, sources, options);
            (Some(checked.program), checked.diagnostics)
        })
    }

    pub fn program(self) -> Outcome<Checked<Program>> {
        self.examine(LIBRARY_INDEX, |project, sources, options| {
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

    /// An interface may have to name any of the library's types, so all of it is loaded.
    pub fn interface(self) -> Outcome<Checked<String>> {
        self.examine(None, |project, sources, _| emlc_check::interface(project, sources))
    }

    fn examine<T>(self, index: Option<&str>, examiner: Examiner<T>) -> Outcome<Checked<T>> {
        let built_in = [("TARGET_ARCH", self.target.debian_name), ("TARGET_OS", "linux")];
        let built_in = built_in.into_iter().map(|(name, value)| (name.into(), value.into()));
        let path_variables: Vec<_> = built_in.chain(self.input.mlb_path_var.clone()).collect();
        let own_library = env::var_os("EMLC_STDLIB").map(PathBuf::from);
        let library = own_library.as_deref().unwrap_or(Path::new("stdlib"));
        let request = Request {
            inputs: &self.input.files,
            files: &Disk,
            path_variables: &path_variables,
            library_files: if own_library.is_some() { &Disk } else { &MemoryFiles(LIBRARY) },
            library_manifest: &library.join("basis.mlb"),
            library_index: index.filter(|_| own_library.is_none()),
        };
        let options = Options { warn_in_library: own_library.is_some() };

        let mut analysis = analyse(request, examiner, options, self.progress);
        // A misspelt name loads nothing, and a suggestion for it needs the name that was meant.
        let is_unbound = |found: &Diagnostic| found.code == Code::UnboundName;
        if request.library_index.is_some() && analysis.diagnostics.iter().any(is_unbound) {
            let whole = Request { library_index: None, ..request };
            analysis = analyse(whole, examiner, options, self.progress);
        }
        let Analysis { result, sources, diagnostics } = analysis;
        if diagnostics.iter().any(Diagnostic::is_error) {
            return Err(self.reporter.fail(diagnostics, &sources));
        }
        self.reporter.show(diagnostics, &sources);
        let silent = || Failure::of(abort::fault("the checker gave neither a result nor an error"));
        Ok(Checked { result: result.ok_or_else(silent)?, sources })
    }
}

struct Analysis<T> {
    result: Option<T>,
    sources: Sources,
    diagnostics: Vec<Diagnostic>,
}

fn analyse<T>(
    request: Request,
    examiner: Examiner<T>,
    options: Options,
    progress: &mut Progress,
) -> Analysis<T> {
    let loaded = progress.stage("parsing", |_| load::load(request));
    let is_whole = !loaded.diagnostics.iter().any(Diagnostic::is_error);
    let (result, mut found) = loaded.project.as_ref().map_or((None, Vec::new()), |project| {
        let examine = |_: &mut _| abort::contained(|| examiner(project, &loaded.sources, options));
        progress.stage("checking", examine).unwrap_or_else(|fault| (None, vec![*fault]))
    });
    found.retain(|it| !loaded.silences(it) && (is_whole || !NEED_WHOLE_TEXT.contains(&it.code)));
    let Loaded { sources, mut diagnostics, .. } = loaded;
    diagnostics.extend(found);
    Analysis { result, sources, diagnostics }
}
