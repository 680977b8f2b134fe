//! Reading and checking a program.

use std::env;
use std::path::{Path, PathBuf};

use emlc_check::core::Program;
use emlc_syntax::load::{self, Loaded, MemoryFiles, Request};
use emlc_syntax::{Code, Diagnostic, Sources};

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

pub struct Checked {
    pub program: Program,
    pub sources: Sources,
}

struct Analysis {
    program: Option<Program>,
    sources: Sources,
    diagnostics: Vec<Diagnostic>,
}

/// Shows the program's errors and warnings, and fails if there is an error.
pub fn check(
    input: &Input,
    target: &Target,
    reporter: Reporter,
    progress: &mut Progress,
) -> Outcome<Checked> {
    let built_in = [("TARGET_ARCH", target.debian_name), ("TARGET_OS", "linux")];
    let built_in = built_in.into_iter().map(|(name, value)| (name.into(), value.into()));
    let path_variables: Vec<_> = built_in.chain(input.mlb_path_var.iter().cloned()).collect();
    let own_library = env::var_os("EMLC_STDLIB").map(PathBuf::from);
    let request = Request {
        inputs: &input.files,
        files: &Disk,
        path_variables: &path_variables,
        library_files: if own_library.is_some() { &Disk } else { &MemoryFiles(LIBRARY) },
        library_manifest: &own_library.as_deref().unwrap_or(Path::new("stdlib")).join("basis.mlb"),
        library_index: LIBRARY_INDEX.filter(|_| own_library.is_none()),
    };
    let options = emlc_check::Options { warn_in_library: own_library.is_some() };

    let mut analysis = analyse(request, options, progress);
    // A misspelt name loads nothing, and a suggestion for it needs the name that was meant.
    if request.library_index.is_some()
        && analysis.diagnostics.iter().any(|it| it.code == Code::UnboundName)
    {
        analysis = analyse(Request { library_index: None, ..request }, options, progress);
    }
    let Analysis { program, sources, diagnostics } = analysis;
    let has_errors = diagnostics.iter().any(Diagnostic::is_error);
    reporter.show(diagnostics, &sources);
    match program {
        _ if has_errors => Err(Failure::REPORTED),
        Some(program) => Ok(Checked { program, sources }),
        None => Err(Failure::internal("the checker gave neither a program nor an error")),
    }
}

fn analyse(request: Request, options: emlc_check::Options, progress: &mut Progress) -> Analysis {
    let loaded = progress.stage("parsing", |_| load::load(request));
    let is_whole = !loaded.diagnostics.iter().any(Diagnostic::is_error);
    let (mut program, mut found) = (None, Vec::new());
    if let Some(project) = &loaded.project {
        let check = |_: &mut _| emlc_check::check(project, &loaded.sources, options);
        emlc_check::Checked { program, diagnostics: found } = progress.stage("checking", check);
    }
    found.retain(|it| !loaded.silences(it) && (is_whole || !NEED_WHOLE_TEXT.contains(&it.code)));
    let Loaded { sources, mut diagnostics, .. } = loaded;
    diagnostics.extend(found);
    Analysis { program, sources, diagnostics }
}
