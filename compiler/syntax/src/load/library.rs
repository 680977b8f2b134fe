//! Leaving out the parts of the standard library that a program cannot need.
//!
//! A part is a source file, or a name that the manifest exports. One that declares only modules,
//! values and type abbreviations is loaded if the program, or a later part that is loaded, mentions
//! one of them. Any other is always loaded.
//!
//! The index is made when the compiler is built, so that no other part is even parsed. It has a
//! line for each part, in order: the names that it declares, a tab, and those that it mentions.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use crate::ast::{Dec, DecKind, Ident, Pat, PatKind};
use crate::parser::{Mention, Parsed};
use crate::project::ModuleKind;

/// The structure that starts and ends every program.
const PROCESS: &str = "Process";

/// Says which parts to load as they are met, and indexes those that are loaded.
#[derive(Default)]
pub struct Selection {
    /// The answers still to be given, the next one last. With none left, every part is loaded.
    needed: Vec<bool>,
    /// `None` unless an index is being made.
    pub index: Option<String>,
}

impl Selection {
    pub fn indexing() -> Selection {
        Selection { needed: Vec::new(), index: Some(String::new()) }
    }

    /// What a program needs, given what it mentions.
    pub fn new(index: &str, mentions: &FxHashSet<Mention>) -> Selection {
        let process = (Some(ModuleKind::Structure), PROCESS.into());
        let words: Vec<_> = mentions.iter().chain([&process]).map(word).collect();
        let mut wanted: FxHashSet<&str> = words.iter().map(String::as_str).collect();
        let is_needed = |line| {
            let (declares, mentions) = str::split_once(line, '\t').unwrap_or_default();
            let is_needed =
                declares.is_empty() || declares.split(' ').any(|it| wanted.contains(it));
            if is_needed {
                wanted.extend(mentions.split(' '));
            }
            is_needed
        };
        Selection { needed: index.lines().rev().map(is_needed).collect(), index: None }
    }

    pub fn takes_next(&mut self) -> bool {
        self.needed.pop().unwrap_or(true)
    }

    pub fn note_source(&mut self, parsed: &Parsed) {
        let mut names = Vec::new();
        let is_optional = parsed.fixities.is_empty()
            && parsed.tree.groups.iter().flatten().all(|dec| declared(dec, &mut names));
        self.note(names.iter().filter(|_| is_optional), parsed.mentions.iter());
    }

    pub fn note_export(&mut self, kind: ModuleKind, new: &Ident, old: &Ident) {
        let [new, old] = [new, old].map(|ident| [(Some(kind), ident.name.clone())]);
        self.note(new.iter(), old.iter());
    }

    fn note<'a>(
        &mut self,
        declares: impl Iterator<Item = &'a Mention>,
        mentions: impl Iterator<Item = &'a Mention>,
    ) {
        if let Some(index) = &mut self.index {
            let [declares, mentions]: [Vec<_>; 2] =
                [declares.map(word).collect(), mentions.map(word).collect()];
            writeln!(index, "{}\t{}", declares.join(" "), mentions.join(" ")).ok();
        }
    }
}

/// A name as the index spells it: after a letter for its kind.
fn word((kind, name): &Mention) -> String {
    let letter = match kind {
        None => 'v',
        Some(ModuleKind::Structure) => 's',
        Some(ModuleKind::Signature) => 'g',
        Some(ModuleKind::Functor) => 'f',
    };
    format!("{letter}{name}")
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
