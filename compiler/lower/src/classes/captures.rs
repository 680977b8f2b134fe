//! What class patterns teach about types.
//!
//! A pattern that captures a class's type arguments stands for one pattern for each instantiation
//! that the program constructs. A pattern whose class disagrees with its static type is dead.

use std::rc::Rc;

use emlc_check::classes::ClassId;
use emlc_check::core::{ClassPat, Pat, PatKind};
use emlc_check::types::{Ty as CoreTy, TyKind};
use rustc_hash::FxHashMap;

use super::Classes;
use crate::lowerer::Lowerer;
use crate::matching::walk_pattern;
use crate::types::{Mono, Subst};

/// For each class that a pattern captures from, the type arguments that it is known to have.
#[derive(Default)]
pub struct Instantiations(FxHashMap<ClassId, Vec<Rc<[Mono]>>>);

impl Classes<'_> {
    /// Adds the instantiations that patterns have missed, and says whether there were any.
    pub fn learn_instantiations(&mut self) -> bool {
        let mut has_learnt = false;
        for info in self.instances.values().filter(|info| info.is_inhabited) {
            if let Some(known) = self.instantiations.0.get_mut(&info.class)
                && !known.contains(&info.args)
            {
                known.push(info.args.clone());
                has_learnt = true;
            }
        }
        has_learnt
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
            if !class.captures.is_empty() {
                substs = substs.iter().flat_map(|&subst| self.capture(class, subst)).collect();
            }
            substs.retain(|&subst| self.agrees(class, pat.ty, subst));
        };
        pats.iter().for_each(|pat| walk_pattern(pat, &mut visit));
        substs
    }

    fn capture(&mut self, pat: &'p ClassPat, subst: Subst) -> Vec<Subst> {
        let types = &self.tables.types;
        let position = |param| {
            let is_param = |&arg| matches!(types.kind(arg), TyKind::Param(other) if other == param);
            pat.args.iter().position(is_param).expect("a capture is one of the arguments")
        };
        let positions: Vec<usize> = pat.captures.iter().map(position).collect();
        let known = self.classes.instantiations.0.entry(pat.class).or_default().clone();
        let fit = |args: Rc<[Mono]>| {
            let captured = positions.iter().map(|&position| args[position]).collect();
            let inner = self.monos.extend(subst, &pat.captures, captured);
            (self.monos.arguments(&pat.args, inner) == args).then_some(inner)
        };
        known.into_iter().filter_map(fit).collect()
    }

    /// Whether the pattern's class and its static type have the same instance of each ancestor.
    fn agrees(&mut self, pat: &ClassPat, ty: CoreTy, subst: Subst) -> bool {
        let tested = self.instance(pat.class, &pat.args, subst);
        let known = self.instances_of(ty, subst);
        let classes = &self.classes;
        let generic = |above: &_| !classes.instances[*above].args.is_empty();
        known.iter().flat_map(|&known| classes.lineage(known)).filter(generic).all(|above| {
            classes.as_ancestor(tested, classes.class(above)).is_none_or(|own| own == above)
        })
    }
}
