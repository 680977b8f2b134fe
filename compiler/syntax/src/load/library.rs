//! Leaving out the parts of the standard library that a program cannot need.
//!
//! A library file that declares only modules, values and type abbreviations is kept if a later file that is kept, or
//! the program, mentions one of them. Any other file is always kept.

use rustc_hash::FxHashSet;

use crate::Span;
use crate::ast::{Dec, DecKind, Ident, Pat, PatKind, SourceTree};
use crate::parser::Mention;
use crate::project::{BasDec, BasExp, ModuleKind};

/// The structure that starts and ends every program.
const PROCESS: &str = "Process";

/// A source file, or one name that the manifest exports.
pub struct Part {
    place: Span,
    /// `None` if it must always be kept.
    declares: Option<Vec<Mention>>,
    mentions: FxHashSet<Mention>,
}

fn place_of(tree: &SourceTree) -> Span {
    Span { file: tree.file, start: 0, end: 0 }
}

impl Part {
    pub fn source(tree: &SourceTree, mentions: FxHashSet<Mention>) -> Part {
        let mut names = Vec::new();
        let is_optional = tree.groups.iter().flatten().all(|dec| declared(dec, &mut names));
        let declares = (is_optional && !names.is_empty()).then_some(names);
        Part { place: place_of(tree), declares, mentions }
    }

    pub fn export(kind: ModuleKind, new: &Ident, old: &Ident) -> Part {
        let declares = Some(vec![(Some(kind), new.name.clone())]);
        let mentions = [(Some(kind), old.name.clone())].into_iter().collect();
        Part { place: new.span, declares, mentions }
    }
}

/// Adds the names that `dec` binds, and says whether naming one is the only way to depend on it.
fn declared(dec: &Dec, names: &mut Vec<Mention>) -> bool {
    let module = |kind, name: &Ident| (Some(kind), name.name.clone());
    match &dec.kind {
        DecKind::Structure(binds) => {
            names.extend(binds.iter().map(|(name, _)| module(ModuleKind::Structure, name)));
        }
        DecKind::Signature(binds) => {
            names.extend(binds.iter().map(|(name, _)| module(ModuleKind::Signature, name)));
        }
        DecKind::Functor(binds) => {
            names.extend(binds.iter().map(|bind| module(ModuleKind::Functor, &bind.name)));
        }
        DecKind::Fun(_, binds) => names.extend(binds.iter().map(|it| (None, it.name.name.clone()))),
        DecKind::Type(binds) => names.extend(binds.iter().map(|it| (None, it.name.name.clone()))),
        DecKind::Val(_, binds) => return binds.iter().all(|bind| variable(&bind.pat, names)),
        DecKind::Local(_, public) => return public.iter().all(|dec| declared(dec, names)),
        // A value of the type can come only from the structure declared beside it.
        DecKind::Overload(..) => {}
        _ => return false,
    }
    true
}

fn variable(pat: &Pat, names: &mut Vec<Mention>) -> bool {
    match &pat.kind {
        PatKind::Path(path) => names.push((None, path.last.name.clone())),
        PatKind::Typed(pat, _) => return variable(pat, names),
        _ => return false,
    }
    true
}

/// The places of the parts that can be left out, given what the program mentions.
pub fn unneeded(parts: Vec<Part>, mut wanted: FxHashSet<Mention>) -> FxHashSet<Span> {
    wanted.insert((Some(ModuleKind::Structure), PROCESS.into()));
    let mut unneeded = FxHashSet::default();
    for part in parts.into_iter().rev() {
        if part.declares.is_none_or(|names| names.iter().any(|name| wanted.contains(name))) {
            wanted.extend(part.mentions);
        } else {
            unneeded.insert(part.place);
        }
    }
    unneeded
}

pub fn prune(declarations: &mut Vec<BasDec>, unneeded: &FxHashSet<Span>) {
    declarations.retain_mut(|declaration| {
        match declaration {
            BasDec::Source(tree) => return !unneeded.contains(&place_of(tree)),
            BasDec::Rename(_, binds) => {
                binds.retain(|(new, _)| !unneeded.contains(&new.span));
                return !binds.is_empty();
            }
            BasDec::Local(private, public, _) => {
                prune(private, unneeded);
                prune(public, unneeded);
            }
            BasDec::Basis(binds) => binds.iter_mut().for_each(|(_, exp)| prune_exp(exp, unneeded)),
            BasDec::Import(_) | BasDec::Open(_) => {}
        }
        true
    });
}

fn prune_exp(exp: &mut BasExp, unneeded: &FxHashSet<Span>) {
    match exp {
        BasExp::Bas(declarations) => prune(declarations, unneeded),
        BasExp::Name(_) => {}
        BasExp::Let(declarations, body) => {
            prune(declarations, unneeded);
            prune_exp(body, unneeded);
        }
    }
}
