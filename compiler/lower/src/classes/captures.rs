//! What class patterns teach about types.
//!
//! A pattern that captures a class's type arguments stands for one pattern for each instantiation
//! that the program constructs. A pattern whose class disagrees with its static type is dead.

use std::rc::Rc;

use emlc_check::classes::ClassId;
use emlc_check::core::{Pat, PatKind};
use emlc_check::tables::TyParamId;
use emlc_check::types::{Ty as CoreTy, TyKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Classes;
use crate::lowerer::Lowerer;
use crate::matching::walk_pattern;
use crate::types::{Mono, Subst};

/// A test for a class, whose arguments may mention parameters that it binds.
#[derive(Clone, Copy)]
pub struct Capture<'p, 'a> {
    pub class: ClassId,
    pub args: &'a [CoreTy],
    pub captures: &'p [TyParamId],
}

#[derive(Default)]
pub struct Instantiations {
    /// The type arguments that each class is known to have.
    known: FxHashMap<ClassId, Vec<Rc<[Mono]>>>,
    /// The classes that a pattern captures from.
    captured: FxHashSet<ClassId>,
}

impl Classes<'_> {
    /// Adds the new instantiations, and says whether a pattern has missed any.
    pub fn learn_instantiations(&mut self) -> bool {
        let mut has_missed = false;
        for info in self.instances.values().filter(|it| it.is_inhabited && !it.args.is_empty()) {
            let known = self.instantiations.known.entry(info.class).or_default();
            if !known.contains(&info.args) {
                known.push(info.args.clone());
                has_missed |= self.instantiations.captured.contains(&info.class);
            }
        }
        has_missed
    }
}

impl<'p> Lowerer<'p> {
    /// The substitutions under which a rule with these patterns may match.
    pub fn pattern_instantiations(&mut self, pats: &'p [Pat], subst: Subst) -> Vec<Subst> {
        let mut substs = vec![subst];
        if !self.classes.has_generic {
            return substs;
        }
        let mut visit = |pat: &'p Pat| {
            let PatKind::Class(class) = &pat.kind else { return };
            let test = Capture { class: class.class, args: &class.args, captures: &class.captures };
            substs = substs.iter().flat_map(|&subst| self.capture(test, pat.ty, subst)).collect();
        };
        pats.iter().for_each(|pat| walk_pattern(pat, &mut visit));
        substs
    }

    /// The substitutions under which a value of the type `ty` may pass a test.
    pub fn capture(&mut self, test: Capture<'p, '_>, ty: CoreTy, subst: Subst) -> Vec<Subst> {
        let mut substs = vec![subst];
        if !test.captures.is_empty() {
            self.classes.instantiations.captured.insert(test.class);
            let known = self.classes.instantiations.known.get(&test.class).cloned();
            substs =
                known.iter().flatten().filter_map(|args| self.fit(test, args, subst)).collect();
        }
        substs.retain(|&subst| self.agrees(test, ty, subst));
        substs.into_iter().map(|subst| self.learn_equations(test, ty, subst)).collect()
    }

    /// Compares the static type's arguments with those that the tested class gives that ancestor.
    fn learn_equations(&mut self, test: Capture, ty: CoreTy, mut subst: Subst) -> Subst {
        let (tables, view) = (self.tables, self.monos.view());
        let class = &tables.classes[test.class];
        let mut pairs = Vec::new();
        for known in view.upper_closure(ty) {
            let own = class.ancestors.iter().find(|above| Some(above.0) == view.class_of(known));
            pairs.extend(own.map(|above| (known, above.1)));
        }
        let mut equations = Vec::new();
        while let Some((known, own)) = pairs.pop() {
            let given = match view.types.kind(own) {
                TyKind::Param(param) => class.params.iter().position(|it| it == param),
                _ => None,
            };
            let own = given.map_or(own, |index| test.args[index]);
            match (view.types.kind(known), view.types.kind(own)) {
                (_, TyKind::Param(_)) => {}
                (&TyKind::Param(param), _) => equations.push((param, own, given.is_some())),
                _ if given.is_none() && view.same_head(known, own) => {
                    pairs.extend(
                        view.types.children(known).into_iter().zip(view.types.children(own)),
                    );
                }
                _ => {}
            }
        }
        let (outer, tested) = (subst, self.instance(test.class, test.args, subst));
        for (param, own, is_given) in equations {
            let home = if is_given { outer } else { self.classes.instances[tested].subst };
            subst = self.monos.equate(subst, param, (own, home));
        }
        subst
    }

    /// Binds the captures so that the class has these arguments, if they can.
    fn fit(&mut self, test: Capture<'p, '_>, args: &[Mono], subst: Subst) -> Option<Subst> {
        let tables = self.tables;
        let captured = |&param: &TyParamId| {
            let pairs = || test.args.iter().copied().zip(args.iter().copied());
            let own = tables.types.resolve(tables.ty_params[param].ty);
            if let Some((_, whole)) = pairs().find(|pair| tables.types.resolve(pair.0) == own) {
                return Some(whole);
            }
            let (pattern, whole) = pairs().find(|pair| tables.mentions(pair.0, param))?;
            self.monos.part_of(whole, pattern, test.captures, param, subst)
        };
        let captured = test.captures.iter().map(captured).collect::<Option<_>>()?;
        let inner = self.monos.extend(subst, test.captures, captured);
        let own = self.monos.arguments(&tables.classes[test.class].params, test.args, inner);
        let is_bounded = test.captures.iter().all(|&param| self.monos.suits_bounds(param, inner));
        (is_bounded && *own == *args).then_some(inner)
    }

    /// Whether the tested class and the static type have the same instance of each ancestor.
    fn agrees(&mut self, test: Capture, ty: CoreTy, subst: Subst) -> bool {
        let tested = self.instance(test.class, test.args, subst);
        let known = self.instances_of(ty, subst);
        let classes = &self.classes;
        let generic = |above: &_| !classes.instances[*above].args.is_empty();
        known.iter().flat_map(|&known| classes.lineage(known)).filter(generic).all(|above| {
            classes.as_ancestor(tested, classes.class(above)).is_none_or(|own| own == above)
        })
    }
}
