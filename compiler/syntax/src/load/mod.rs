//! From the paths on a command line to a parsed project.

mod annotations;
mod files;
mod library;
mod scopes;
mod variables;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use cranelift_entity::PrimaryMap;
pub use files::{Files, MemoryFiles, reason};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use self::annotations::Silenced;
use self::library::Selection;
use self::scopes::{Basis, Scope};
use crate::lexer::Dialect;
use crate::parser::{self, Mention};
use crate::project::{BasDec, BasisId, Project};
use crate::{Code, Diagnostic, FileId, SourceFile, Sources, Span, abort, fixity, mlb, text};

/// Spans hold offsets in 32 bits, and decoding can treble a file's length.
pub const MAX_FILE_BYTES: usize = 1 << 30;

#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// Source files and `.mlb` files, in order.
    pub inputs: &'a [PathBuf],
    pub files: &'a dyn Files,
    pub path_variables: &'a [(String, String)],
    pub library_files: &'a dyn Files,
    /// The standard library's `.mlb` file, among `library_files`.
    pub library_manifest: &'a Path,
    /// From `index_library`. With none, all of the library is loaded, needed or not.
    pub library_index: Option<&'a str>,
}

pub struct Loaded {
    /// `None` if a file could not be read: checking the others would only mislead.
    pub project: Option<Project>,
    pub sources: Sources,
    /// One about a path on the command line has the span `Span::BUILTIN`.
    pub diagnostics: Vec<Diagnostic>,
    silenced: PrimaryMap<FileId, Silenced>,
}

impl Loaded {
    /// Whether an annotation turns this warning off.
    pub fn silences(&self, warning: &Diagnostic) -> bool {
        self.silenced.get(warning.span.file).is_some_and(|silenced| silenced.has(warning.code))
    }
}

pub fn load(request: Request) -> Loaded {
    let mut loader = Loader::new(request.files, request.path_variables);
    let mut scope = Scope::initial();
    if !request.inputs.iter().all(|path| kind_of(path) == Some(FileKind::Basis)) {
        loader.import_library(&mut scope);
    }
    request.inputs.iter().for_each(|path| loader.file(path, Span::BUILTIN, &mut scope));
    let fixities = fixity::departures(&scope.visible.fixities);
    let root = loader.bases.push(scope.declarations);

    let selection = request.library_index.map(|index| Selection::new(index, &loader.mentions));
    let (files, manifest) = (request.library_files, request.library_manifest);
    loader.load_library(files, manifest, selection.unwrap_or_default());

    let Loader { bases, library, is_complete, sources, diagnostics, silenced_in, .. } = loader;
    let project = is_complete.then_some(Project { bases, library, root, fixities });
    Loaded { project, sources, diagnostics, silenced: silenced_in }
}

/// What lets `load` leave out the parts of this library that a program cannot need. `None` if a
/// file of it cannot be read.
pub fn index_library(files: &dyn Files, manifest: &Path) -> Option<String> {
    let mut loader = Loader::new(files, &[]);
    loader.load_library(files, manifest, Selection::indexing());
    loader.selection?.index.filter(|_| loader.is_complete)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum FileKind {
    Sml,
    Eml,
    Interface,
    Basis,
}

fn kind_of(path: &Path) -> Option<FileKind> {
    match path.extension()?.to_ascii_lowercase().to_str()? {
        "sml" | "sig" | "fun" | "ml" => Some(FileKind::Sml),
        "eml" => Some(FileKind::Eml),
        "emli" => Some(FileKind::Interface),
        "mlb" => Some(FileKind::Basis),
        _ => None,
    }
}

/// Whether a path has the extension of a file that people write: source, or an `.mlb` file.
pub fn is_source_name(path: &Path) -> bool {
    kind_of(path).is_some_and(|kind| kind != FileKind::Interface)
}

pub fn is_interface_name(path: &Path) -> bool {
    kind_of(path) == Some(FileKind::Interface)
}

struct Loader<'a> {
    files: &'a dyn Files,
    path_variables: &'a [(String, String)],
    sources: Sources,
    bases: PrimaryMap<BasisId, Vec<BasDec>>,
    diagnostics: Vec<Diagnostic>,
    is_complete: bool,
    imported: FxHashMap<PathBuf, (BasisId, Rc<Basis>)>,
    /// The `.mlb` files that are being read, by their identities.
    importing: IndexMap<PathBuf, FileId, FxBuildHasher>,
    library: BasisId,
    /// `Some` while the standard library is read, which is after the program.
    selection: Option<Selection>,
    /// What the program's own files mention.
    mentions: FxHashSet<Mention>,
    silenced: Silenced,
    silenced_in: PrimaryMap<FileId, Silenced>,
}

impl<'a> Loader<'a> {
    fn new(files: &'a dyn Files, path_variables: &'a [(String, String)]) -> Self {
        let mut bases = PrimaryMap::new();
        Loader {
            files,
            path_variables,
            library: bases.push(Vec::new()),
            sources: Sources::new(),
            bases,
            diagnostics: Vec::new(),
            is_complete: true,
            imported: FxHashMap::default(),
            importing: IndexMap::default(),
            selection: None,
            mentions: FxHashSet::default(),
            silenced: Silenced::default(),
            silenced_in: PrimaryMap::new(),
        }
    }

    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.diagnostics.push(error);
        self.is_complete = false;
        None
    }

    fn load_library(&mut self, files: &'a dyn Files, manifest: &Path, selection: Selection) {
        (self.files, self.selection) = (files, Some(selection));
        self.imported.clear();
        if let Some((manifest, _)) = self.import(manifest, Span::BUILTIN) {
            self.bases[self.library] = std::mem::take(&mut self.bases[manifest]);
        }
    }

    fn import_library(&self, scope: &mut Scope) {
        scope.add(BasDec::Import(self.library), &Basis::of(fixity::standard()));
    }

    /// Loads a file that an `.mlb` file in `directory` lists.
    fn listed_file(&mut self, path: &mlb::Text, directory: &Path, scope: &mut Scope) {
        match variables::expand(&path.text, self.path_variables, path.span) {
            Ok(text) if variables::is_standard_basis(&text) => self.import_library(scope),
            Ok(text) if text.starts_with("$(SML_LIB)") => {
                let message = format!("cannot read `{text}`: emlc does not come with this library");
                let error = Diagnostic::new(Code::MissingFile, path.span, message)
                    .note("only `$(SML_LIB)/basis/basis.mlb` is built in")
                    .help("if you have the library, name its place: `--mlb-path-var SML_LIB=DIR`");
                self.diagnostics.push(error);
                scope.declarations.push(BasDec::Missing);
            }
            Ok(text) => {
                let joined = directory.join(text);
                // Through a symbolic link, `a/..` need not be where it started.
                let tidy = files::tidy(&joined);
                let is_same = self.files.identity(&tidy) == self.files.identity(&joined);
                self.file(if is_same { &tidy } else { &joined }, path.span, scope);
            }
            Err(error) => drop(self.fail::<()>(*error)),
        }
    }

    fn file(&mut self, path: &Path, named_at: Span, scope: &mut Scope) {
        match kind_of(path) {
            Some(FileKind::Basis) => {
                if let Some((id, basis)) = self.import(path, named_at) {
                    scope.add(BasDec::Import(id), &basis);
                }
            }
            Some(_) if self.selection.as_mut().is_some_and(|it| !it.takes_next()) => {}
            Some(kind) => {
                if let Some(file) = self.read(path, named_at) {
                    self.source(file, kind, scope);
                }
            }
            None => {
                let unknown =
                    "a program's files end in .sml, .sig, .fun, .eml, .emli or .mlb".into();
                let why = self.files.read(path).map_or_else(|error| reason(&error), |_| unknown);
                self.fail::<()>(unreadable(path, named_at, &why));
            }
        }
    }

    fn read(&mut self, path: &Path, named_at: Span) -> Option<FileId> {
        let text = match self.files.read(path) {
            Ok(bytes) if bytes.len() > MAX_FILE_BYTES => Err("it is larger than 1 GiB".into()),
            Ok(bytes) => text::decode(&bytes).map_err(String::from),
            Err(error) => Err(reason(&error)),
        };
        let text = text.map_or_else(|why| self.fail(unreadable(path, named_at, &why)), Some)?;
        self.silenced_in.push(self.silenced);
        Some(self.sources.push(SourceFile::new(
            path.display().to_string(),
            text,
            self.selection.is_some(),
        )))
    }

    fn source(&mut self, file: FileId, kind: FileKind, scope: &mut Scope) {
        let (eml, interface) = (kind != FileKind::Sml, kind == FileKind::Interface);
        let dialect = Dialect { eml, interface, library: self.selection.is_some() };
        let (text, fixities) = (&self.sources[file].text, &scope.visible.fixities);
        if interface && let Some(error) = parser::newer_format(text, file) {
            self.fail::<()>(error);
            return;
        }
        let parse = || parser::parse(text, file, dialect, fixities, &mut self.diagnostics);
        let Some(parsed) = abort::contained(parse).map_or_else(|error| self.fail(*error), Some)
        else {
            return;
        };
        match &mut self.selection {
            Some(selection) => selection.note_source(&parsed),
            None => self.mentions.extend(parsed.mentions),
        }
        scope.add(BasDec::Source(parsed.tree), &Basis::of(parsed.fixities));
    }

    /// Reads an `.mlb` file, the first time that it is named.
    fn import(&mut self, path: &Path, named_at: Span) -> Option<(BasisId, Rc<Basis>)> {
        let identity = self.files.identity(path);
        if let Some(known) = self.imported.get(&identity) {
            return Some(known.clone());
        }
        if let Some(first) = self.importing.get_index_of(&identity) {
            let files = self.importing.values().skip(first).map(|&it| &self.sources[it].path[..]);
            return self.fail(cycle(files.collect(), named_at));
        }
        if let Some(message) = parser::too_deep(self.importing.len()) {
            return self.fail(Diagnostic::new(Code::LimitExceeded, named_at, message));
        }
        let file = self.read(path, named_at)?;
        let parsed = mlb::parse(&self.sources[file].text, file);
        let declarations = parsed.map_or_else(|error| self.fail(*error), Some).unwrap_or_default();

        let mut scope = Scope::initial();
        let outer = std::mem::take(&mut self.silenced);
        self.importing.insert(identity.clone(), file);
        self.walk(declarations, path.parent().unwrap_or(path), &mut scope);
        self.importing.pop();
        self.silenced = outer;

        let imported = (self.bases.push(scope.declarations), Rc::new(scope.declared));
        self.imported.insert(identity, imported.clone());
        Some(imported)
    }
}

fn unreadable(path: &Path, named_at: Span, why: &str) -> Diagnostic {
    Diagnostic::new(Code::MissingFile, named_at, format!("cannot read `{}`: {why}", path.display()))
}

fn cycle(mut names: Vec<&str>, closed_at: Span) -> Diagnostic {
    names.push(names[0]);
    let message = format!("`{}` imports itself: {}", names[0], names.join(" -> "));
    Diagnostic::new(Code::ImportCycle, closed_at, message).label("this closes the cycle")
}
