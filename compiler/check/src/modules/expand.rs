//! Copying the code of functors' instances, once it is wanted.

use emlc_core::visit::each_exp;
use emlc_core::{Dec, Editor, ExnId, Exp, ExpKind, Pat, PatKind, Ty, VarId};
use emlc_syntax::{Span, abort};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::multimethods::rules::Placed;
use crate::names::derive::{Deriver, Local};
use crate::names::env::{Instance, Item, ItemKind};
use crate::names::realise::constructor_at;
use crate::names::shared::Shared;

/// The declarations of the program, with those of instances that have an effect or are used.
/// Also gives how many of them come from the first `library_len` items.
pub fn expand_program(
    deriver: &mut Deriver,
    mut items: Vec<Item>,
    library_len: usize,
    roots: FxHashSet<VarId>,
) -> (Vec<Dec>, usize) {
    let first_instance =
        items.iter().position(|it| matches!(it.kind, ItemKind::Instance(_))).unwrap_or(items.len());
    let mut expander = Expander::new(deriver, Some(roots));
    let mut own_len = 0;
    // A use comes after its declaration, so going backwards finds each in time.
    while let Some(Item { kind, application }) = items.pop() {
        match kind {
            ItemKind::Dec(dec) if items.len() < first_instance => expander.reversed.push(dec),
            ItemKind::Dec(dec) => expander.keep(dec),
            ItemKind::Instance(instance) => {
                let span = application.unwrap_or(Span::BUILTIN);
                abort::located(&mut expander, |it| it.instance(&instance), |_| span);
            }
        }
        if items.len() == library_len {
            own_len = expander.reversed.len();
        }
    }
    let mut decs = expander.reversed;
    decs.reverse();
    let library_len = decs.len() - own_len;
    (decs, library_len)
}

/// Some items as the modular rules take them.
pub struct Spelt<'i> {
    items: &'i [Item],
    /// For each instance among them.
    copies: Vec<Vec<Dec>>,
}

impl<'i> Spelt<'i> {
    /// Instances are left out, unless their code `matters`.
    pub fn new(deriver: &mut Deriver, items: &'i [Item], matters: bool) -> Spelt<'i> {
        let mut expander = Expander::new(deriver, None);
        let copy = |item: &Item| {
            let ItemKind::Instance(instance) = &item.kind else { return None };
            if matters {
                expander.instance(instance);
            }
            Some(expander.reversed.drain(..).rev().collect())
        };
        Spelt { items, copies: items.iter().filter_map(copy).collect() }
    }

    pub fn placed(&self) -> Vec<Placed<'_>> {
        let mut copies = self.copies.iter();
        let decs = self.items.iter().map(|item| match &item.kind {
            ItemKind::Dec(dec) => std::slice::from_ref(dec),
            ItemKind::Instance(_) => copies.next().map_or(&[][..], Vec::as_slice),
        });
        let all = decs.zip(self.items).flat_map(|(decs, item)| {
            decs.iter().map(|dec| Placed { dec, application: item.application })
        });
        all.collect()
    }
}

struct Expander<'e, 'd> {
    deriver: &'e mut Deriver<'d>,
    /// The instances that the declaration at hand stands in, outermost first.
    chain: Vec<Link>,
    /// The variables that the declarations so far mention. With `None`, all are wanted.
    used: Option<FxHashSet<VarId>>,
    reversed: Vec<Dec>,
    expressions: usize,
}

struct Link {
    instance: Shared<Instance>,
    types: FxHashMap<Ty, Ty>,
}

impl<'e, 'd> Expander<'e, 'd> {
    fn new(deriver: &'e mut Deriver<'d>, used: Option<FxHashSet<VarId>>) -> Self {
        Expander { deriver, chain: Vec::new(), used, reversed: Vec::new(), expressions: 0 }
    }

    fn instance(&mut self, instance: &Shared<Instance>) {
        abort::check_stack();
        self.chain.push(Link { instance: instance.clone(), types: FxHashMap::default() });
        for item in instance.body.items.iter().rev() {
            match &item.kind {
                ItemKind::Instance(inner) => self.instance(inner),
                ItemKind::Dec(dec) if self.is_wanted(dec) => self.copy(dec.clone()),
                ItemKind::Dec(_) => {}
            }
        }
        self.chain.pop();
    }

    fn is_wanted(&self, dec: &Dec) -> bool {
        let Some(used) = &self.used else { return true };
        // A variable that nothing has mentioned has no copy yet.
        let is_used = |var| {
            let copy = |local, link: &Link| {
                self.deriver.derived.copies.get(&(link.instance.clone(), local)).copied()
            };
            matches!(self.chain.iter().rev().try_fold(Local::Var(var), copy), Some(Local::Var(it)) if used.contains(&it))
        };
        match dec {
            Dec::Rec { binds, .. } => binds.iter().any(|bind| is_used(bind.0)),
            Dec::Val { pat: Pat { kind: PatKind::Bind(var, inner), .. }, exp, .. } => {
                let is_inert = matches!(
                    exp.kind,
                    ExpKind::Fn(_) | ExpKind::Var(..) | ExpKind::Con(_) | ExpKind::Const(_)
                );
                !(is_inert && matches!(inner.kind, PatKind::Wild)) || is_used(*var)
            }
            _ => true,
        }
    }

    fn copy(&mut self, mut dec: Dec) {
        each_exp(&dec, &mut |_| self.expressions += 1);
        self.deriver.tables.types.budget.allow_copies(self.expressions);
        for link in self.chain.iter_mut().rev() {
            Copier { deriver: self.deriver, link }.dec(&mut dec);
        }
        self.keep(dec);
    }

    fn keep(&mut self, dec: Dec) {
        if let Some(used) = &mut self.used {
            each_exp(&dec, &mut |exp| {
                if let ExpKind::Var(var, _) = exp.kind {
                    used.insert(var);
                }
            });
        }
        self.reversed.push(dec);
    }
}

/// Turns code of a functor's body into that of one instance.
struct Copier<'c, 'd> {
    deriver: &'c mut Deriver<'d>,
    link: &'c mut Link,
}

impl Copier<'_, '_> {
    fn ty(&mut self, ty: &mut Ty) {
        let (Link { instance, types: done }, types) =
            (&mut *self.link, &mut self.deriver.tables.types);
        *ty =
            *done.entry(types.resolve(*ty)).or_insert_with(|| instance.realisation.ty(types, *ty));
    }

    fn var(&mut self, var: &mut VarId) {
        if let Local::Var(copy) = self.deriver.copy(&self.link.instance, Local::Var(*var)) {
            *var = copy;
        }
    }

    /// What a use of `local` at `args` becomes.
    fn meaning(&mut self, local: Local, args: Vec<Ty>) -> ExpKind {
        let (target, args) = match self.deriver.actual(&self.link.instance, local) {
            Some(actual) => {
                (actual.target, actual.target_arguments(&mut self.deriver.tables.types, args))
            }
            None => (self.deriver.copy(&self.link.instance, local).target(), args),
        };
        target.expression(self.deriver.tables, args)
    }

    fn exn(&mut self, exn: &mut ExnId) {
        if let ExpKind::Exn(meant) = self.meaning(Local::Exn(*exn), Vec::new()) {
            *exn = meant;
        }
    }
}

impl Editor for Copier<'_, '_> {
    fn edit_dec(&mut self, dec: &mut Dec) {
        match dec {
            Dec::Rec { binds, .. } => binds.iter_mut().for_each(|bind| self.var(&mut bind.0)),
            Dec::Exception(exn) => self.exn(exn),
            _ => {}
        }
    }

    fn edit_exp(&mut self, exp: &mut Exp) {
        self.ty(&mut exp.ty);
        if let ExpKind::Var(_, args) | ExpKind::New(_, args) | ExpKind::Function(_, args) =
            &mut exp.kind
        {
            args.iter_mut().for_each(|arg| self.ty(arg));
        }
        match &mut exp.kind {
            ExpKind::Var(var, args) => {
                exp.kind = self.meaning(Local::Var(*var), std::mem::take(args))
            }
            ExpKind::Exn(exn) => self.exn(exn),
            ExpKind::Con(con) => *con = constructor_at(self.deriver.tables, *con, exp.ty),
            ExpKind::TypeCase(_, rules) => {
                for rule in rules {
                    self.ty(&mut rule.pattern);
                    rule.var.iter_mut().for_each(|var| self.var(var));
                }
            }
            _ => {}
        }
    }

    fn edit_pat(&mut self, pat: &mut Pat) {
        self.ty(&mut pat.ty);
        match &mut pat.kind {
            PatKind::Bind(var, _) => self.var(var),
            PatKind::Exn(exn, _) => self.exn(exn),
            PatKind::Con(con, _) => *con = constructor_at(self.deriver.tables, *con, pat.ty),
            PatKind::Class(test) => test.args.iter_mut().for_each(|arg| self.ty(arg)),
            _ => {}
        }
    }
}
