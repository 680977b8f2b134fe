//! The instantiations at which a class pattern may match.
//!
//! A pattern that captures a class's type arguments stands for one pattern for each instantiation
//! that the program constructs, unless its rule makes no use of them. A pattern whose class
//! disagrees with its static type is dead.

use std::rc::Rc;

use emlc_core::visit::each_pat;
use emlc_core::{ClassId, ClassPat, Pat, PatKind, Program, Ty as CoreTy, TyParamId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::unused::UnusedCaptures;
use super::{Classes, Instance};
use crate::lowerer::Lowerer;
use crate::types::{Mode, Mono, Subst};

/// A test for a class, whose arguments may mention parameters that it binds.
#[derive(Clone, Copy)]
pub struct Capture<'p, 'a> {
    pub class: ClassId,
    pub args: &'a [CoreTy],
    pub captures: &'p [TyParamId],
}

impl<'p> Capture<'p, 'p> {
    pub fn of(test: &'p ClassPat) -> Self {
        Capture { class: test.class, args: &test.args, captures: &test.captures }
    }
}

/// What each round of lowering hands on to the next.
pub struct Instantiations {
    /// The type arguments that each class is known to have.
    known: FxHashMap<ClassId, Vec<Rc<[Mono]>>>,
    /// The classes that a pattern captures from.
    captured: FxHashSet<ClassId>,
    unused: UnusedCaptures,
}

impl Instantiations {
    pub fn new(program: &Program) -> Instantiations {
        let (known, captured) = Default::default();
        Instantiations { known, captured, unused: UnusedCaptures::new(program) }
    }
}

impl Lowerer<'_> {
    /// Adds the new instantiations, and says whether a pattern has missed any.
    pub fn learn_instantiations(&mut self) -> bool {
        let mut has_missed = false;
        let Classes { instances, instantiations, .. } = &mut self.classes;
        for info in instances.values().filter(|it| it.is_inhabited && !it.args.is_empty()) {
            let is_widened =
                !info.is_narrow && self.monos.can_widen(&self.tables.classes[info.class].params);
            let known = instantiations.known.entry(info.class).or_default();
            if !is_widened && !known.contains(&info.args) {
                known.push(info.args.clone());
                has_missed |= instantiations.captured.contains(&info.class);
            }
        }
        has_missed
    }
}

impl<'p> Lowerer<'p> {
    /// The substitutions under which a rule with these patterns may match.
    pub fn pattern_instantiations(&mut self, pats: &'p [Pat], subst: Subst) -> Vec<Subst> {
        let mut substs = vec![subst];
        if !self.classes.has_generic && !self.monos.has_exact_types() {
            return substs;
        }
        let mut visit = |pat: &'p Pat| {
            let PatKind::Class(class) = &pat.kind else { return };
            let test = Capture::of(class);
            // Any one instantiation can stand for all, if the rule cannot tell them apart.
            let most = if self.classes.instantiations.unused.cover(class) { 1 } else { usize::MAX };
            let copies = |&subst: &Subst| self.capture(test, pat.ty, subst).into_iter().take(most);
            substs = substs.iter().flat_map(copies).collect();
        };
        pats.iter().for_each(|pat| each_pat(pat, &mut visit));
        substs
    }

    /// What a class pattern tests for, under one of its rule's substitutions.
    pub fn tested_instance(&mut self, test: &ClassPat, subst: Subst) -> Instance {
        if self.classes.instantiations.unused.cover(test) {
            self.classes.family(test.class)
        } else {
            self.passing_instance(Capture::of(test), subst)
        }
    }

    /// The objects that pass a test, under one of the substitutions from `capture`.
    pub fn passing_instance(&mut self, test: Capture, subst: Subst) -> Instance {
        match test.captures.first().and_then(|&first| self.monos.made_at(first, subst)) {
            Some(args) => self.instance_made_at(test.class, args),
            None => self.instance(test.class, test.args, subst),
        }
    }

    /// The substitutions under which a value of the type `ty` may pass a test.
    pub fn capture(&mut self, test: Capture<'p, '_>, ty: CoreTy, subst: Subst) -> Vec<Subst> {
        let mut substs = vec![subst];
        if self.monos.mode == Mode::Described {
            substs[0] = self.monos.extend_by_erased(subst, test.captures);
        } else if !test.captures.is_empty() {
            self.classes.instantiations.captured.insert(test.class);
            let known = self.classes.instantiations.known.get(&test.class).cloned();
            substs =
                known.iter().flatten().filter_map(|args| self.fit(test, args, subst)).collect();
        }
        substs.retain(|&subst| {
            self.agrees(test, ty, subst) && self.monos.may_pass((test.class, test.args), ty, subst)
        });
        let learn = |subst| self.monos.learn_equations((test.class, test.args), ty, subst);
        substs.into_iter().map(learn).collect()
    }

    /// Binds the captures so that the class has these arguments, if they can.
    fn fit(&mut self, test: Capture<'p, '_>, args: &Rc<[Mono]>, subst: Subst) -> Option<Subst> {
        let tables = self.tables;
        let params = &tables.classes[test.class].params;
        let captured = |&param: &TyParamId| {
            let pairs = || test.args.iter().copied().zip(args.iter().copied());
            let own = tables.types.resolve(tables.ty_params[param].ty);
            if let Some((_, whole)) = pairs().find(|pair| tables.types.resolve(pair.0) == own) {
                return Some(whole);
            }
            let index = test.args.iter().position(|&arg| tables.mentions(arg, param))?;
            let part =
                self.monos.part_of(args[index], test.args[index], test.captures, param, subst);
            // A marked argument may be too wide to have the part. Then any type will do for it.
            let is_marked = self.monos.can_widen(&params[index..=index]);
            part.or_else(|| is_marked.then(|| self.monos.arguments(&[param], &[own], subst)[0]))
        };
        let captured = test.captures.iter().map(captured).collect::<Option<_>>()?;
        let inner = self.monos.extend_by_captures(subst, (test.captures, captured), args.clone());
        let own = self.monos.arguments(params, test.args, inner);
        let is_bounded = test.captures.iter().all(|&param| {
            self.monos.suits_bounds(param, inner) && self.monos.suits_equality(param, inner)
        });
        (is_bounded && own == self.monos.widen_arguments(params, args.clone())).then_some(inner)
    }

    /// Whether the tested class and the static type have the same instance of each ancestor.
    fn agrees(&mut self, test: Capture, ty: CoreTy, subst: Subst) -> bool {
        let tested = self.instance(test.class, test.args, subst);
        let known = self.layout_instances(ty, subst);
        let classes = &self.classes;
        let generic = |above: &_| {
            let info = &classes.instances[*above];
            !info.args.is_empty() && !info.is_narrow
        };
        known.iter().flat_map(|&known| classes.lineage(known)).filter(generic).all(|above| {
            classes.as_ancestor(tested, classes.class(above)).is_none_or(|own| own == above)
        })
    }
}
