//! Walking an ML Basis file's declarations. Of all that they scope, parsing needs only fixities.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Loader;
use crate::Name;
use crate::ast::Ident;
use crate::fixity::{self, Fixities};
use crate::mlb::{Dec, Exp};
use crate::project::{BasDec, BasExp, ModuleKind};

#[derive(Clone, Default)]
pub struct Basis {
    pub fixities: Fixities,
    named: FxHashMap<Name, Rc<Basis>>,
}

impl Basis {
    pub fn of(fixities: Fixities) -> Basis {
        Basis { fixities, named: FxHashMap::default() }
    }

    fn extend(&mut self, other: &Basis) {
        self.fixities.extend(other.fixities.iter().map(|(name, fixity)| (name.clone(), *fixity)));
        self.named.extend(other.named.iter().map(|(name, basis)| (name.clone(), basis.clone())));
    }
}

/// A run of declarations, as far as it has been read.
pub struct Scope {
    pub visible: Basis,
    pub declared: Basis,
    pub declarations: Vec<BasDec>,
}

impl Scope {
    /// Where every `.mlb` file starts.
    pub fn initial() -> Scope {
        Scope::within(Basis::of(fixity::standard()))
    }

    fn within(visible: Basis) -> Scope {
        Scope { visible, declared: Basis::default(), declarations: Vec::new() }
    }

    pub fn add(&mut self, declaration: BasDec, declares: &Basis) {
        self.visible.extend(declares);
        self.declared.extend(declares);
        self.declarations.push(declaration);
    }
}

impl Loader<'_> {
    /// Reads `declarations`, whose paths are relative to `directory`, into `scope`.
    pub(super) fn walk(&mut self, declarations: Vec<Dec>, directory: &Path, scope: &mut Scope) {
        for declaration in declarations {
            match declaration {
                Dec::File(path) => self.listed_file(&path, directory, scope),
                Dec::Annotated(annotations, body) => {
                    let outer = self.silenced;
                    let warnings = annotations.iter().filter_map(|it| self.silenced.apply(it));
                    self.diagnostics.extend(warnings);
                    self.walk(body, directory, scope);
                    self.silenced = outer;
                }
                Dec::Local(private, public, span) => {
                    let private = self.block(private, directory, scope.visible.clone());
                    let public = self.block(public, directory, private.visible);
                    let local = BasDec::Local(private.declarations, public.declarations, span);
                    scope.add(local, &public.declared);
                }
                Dec::Basis(binds) => self.name_bases(binds, directory, scope),
                Dec::Open(names) => {
                    let mut opened = Basis::default();
                    let known = names.iter().filter_map(|it| scope.visible.named.get(&it.name));
                    known.for_each(|basis| opened.extend(basis));
                    scope.add(BasDec::Open(names), &opened);
                }
                Dec::Rename(kind, mut binds) => {
                    binds.retain(|(new, old)| self.takes_rename(kind, new, old));
                    scope.declarations.push(BasDec::Rename(kind, binds));
                }
            }
        }
    }

    fn block(&mut self, declarations: Vec<Dec>, directory: &Path, visible: Basis) -> Scope {
        let mut scope = Scope::within(visible);
        self.walk(declarations, directory, &mut scope);
        scope
    }

    fn name_bases(&mut self, binds: Vec<(Ident, Exp)>, directory: &Path, scope: &mut Scope) {
        let mut declares = Basis::default();
        let bind = |(name, exp): (Ident, Exp)| {
            let (exp, basis) = self.basis_exp(exp, directory, &scope.visible);
            declares.named.insert(name.name.clone(), basis);
            (name, exp)
        };
        let binds = binds.into_iter().map(bind).collect();
        scope.add(BasDec::Basis(binds), &declares);
    }

    fn basis_exp(&mut self, exp: Exp, directory: &Path, visible: &Basis) -> (BasExp, Rc<Basis>) {
        match exp {
            Exp::Bas(declarations) => {
                let scope = self.block(declarations, directory, visible.clone());
                (BasExp::Bas(scope.declarations), Rc::new(scope.declared))
            }
            Exp::Name(name) => {
                let basis = visible.named.get(&name.name).cloned().unwrap_or_default();
                (BasExp::Name(name), basis)
            }
            Exp::Let(declarations, body) => {
                let scope = self.block(declarations, directory, visible.clone());
                let (body, basis) = self.basis_exp(*body, directory, &scope.visible);
                (BasExp::Let(scope.declarations, Box::new(body)), basis)
            }
        }
    }

    fn takes_rename(&mut self, kind: ModuleKind, new: &Ident, old: &Ident) -> bool {
        let Some(selection) = &mut self.selection else {
            self.mentions.insert((Some(kind), old.name.clone()));
            return true;
        };
        selection.note_export(kind, new, old);
        selection.takes_next()
    }
}
