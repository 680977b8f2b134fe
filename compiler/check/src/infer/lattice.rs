//! The order of class types: subclassing, joins and meets.
//!
//! Intersections make it a lattice, as two classes may share several unrelated ancestors.

use smallvec::{SmallVec, smallvec};

use super::{Fit, Mismatch, Solver};
use crate::classes::ClassId;
use crate::types::{Ty, TyKind};

impl Solver<'_> {
    /// The class types that a class type is the intersection of.
    pub fn parts(&self, ty: Ty) -> SmallVec<[(ClassId, Ty); 2]> {
        match self.tables.types.kind(ty) {
            TyKind::Class(class, _) => smallvec![(*class, ty)],
            TyKind::Intersection(parts) => {
                parts.iter().flat_map(|&part| self.parts(part)).collect()
            }
            _ => SmallVec::new(),
        }
    }

    /// The part of a class type that is no interface.
    pub fn class_part(&self, ty: Ty) -> Option<(ClassId, Ty)> {
        self.parts(ty).into_iter().find(|part| !self.tables.classes[part.0].is_interface)
    }

    /// Whether `sub` is below `sup`, if type arguments are ignored.
    pub fn is_below(&self, sub: Ty, sup: Ty) -> bool {
        let parts = self.parts(sub);
        let has = |ancestor| parts.iter().any(|part| self.tables.is_subclass(part.0, ancestor));
        self.parts(sup).into_iter().all(|(ancestor, _)| has(ancestor))
    }

    pub(super) fn subclass(&mut self, sub: Ty, sup: Ty) -> Fit {
        self.parts(sup).into_iter().try_for_each(|(class, part)| {
            let seen_as = self.tables.as_ancestor(sub, class);
            self.relate_children(seen_as.ok_or(Mismatch::NotSubclass(sub, part))?, part)
        })
    }

    /// The parts of `ty` and all their ancestors, once each, nearest first.
    pub fn supertypes(&mut self, ty: Ty) -> Vec<(ClassId, Ty)> {
        let mut found: Vec<(ClassId, Ty)> = Vec::new();
        for (class, part) in self.parts(ty) {
            let args = self.tables.types.children(part);
            let info = &self.tables.classes[class];
            let earlier = found.len();
            found.push((info.identity, part));
            for &(ancestor, ancestor_ty) in &info.ancestors {
                if found[..earlier].iter().all(|known| known.0 != ancestor) {
                    let ty = self.tables.types.substitute(ancestor_ty, &info.params, &args);
                    found.push((ancestor, ty));
                }
            }
        }
        found
    }

    /// The ancestors that two class types share, as each of them has it.
    pub fn shared_ancestors(&mut self, a: Ty, b: Ty) -> Vec<(Ty, Ty)> {
        let supertypes = self.supertypes(a).into_iter();
        supertypes
            .filter_map(|(class, of_a)| Some((of_a, self.tables.as_ancestor(b, class)?)))
            .collect()
    }

    /// The least class type above both. It is `a` itself if that will do. Type arguments are
    /// equated wherever they can be.
    pub fn join(&mut self, a: Ty, b: Ty) -> Result<Ty, Mismatch> {
        if matches!(self.tables.types.kind(a), TyKind::Class(_, args) if args.is_empty())
            && self.is_below(b, a)
        {
            return Ok(a);
        }
        let shared = self.shared_ancestors(a, b);
        let mut common = Vec::new();
        for &(of_a, of_b) in &shared {
            if self.may_unify(of_a, of_b) {
                self.unify(of_a, of_b)?;
                common.push(of_a);
            }
        }
        match shared.first() {
            _ if !common.is_empty() => Ok(self.intersection(common, a)),
            Some(&(of_a, of_b)) => self.unify(of_a, of_b).and(Err(Mismatch::NoJoin(a, b))),
            None => Err(Mismatch::NoJoin(a, b)),
        }
    }

    /// The greatest class type below both. It is `a` itself if that will do.
    pub fn meet(&mut self, a: Ty, b: Ty) -> Result<Ty, Mismatch> {
        if !self.may_overlap(a, b) {
            return Err(Mismatch::NoMeet(a, b));
        }
        // A class has one instantiation of each ancestor.
        for (of_a, of_b) in self.shared_ancestors(a, b) {
            self.unify(of_a, of_b)?;
        }
        let parts = self.parts(a).into_iter().chain(self.parts(b));
        Ok(self.intersection(parts.map(|part| part.1).collect(), a))
    }

    /// Whether some class could be below both, if type arguments are ignored.
    pub fn may_overlap(&self, a: Ty, b: Ty) -> bool {
        let (Some((a, _)), Some((b, _))) = (self.class_part(a), self.class_part(b)) else {
            return true;
        };
        // A class that is only specified may lie anywhere below its superclass.
        let may_be_below = |sub: ClassId, sup: ClassId| {
            let mut chain = std::iter::successors(Some(sub), |&it| self.tables.superclass_of(it));
            self.tables.is_subclass(sub, sup)
                || chain.any(|class| {
                    let above = self.tables.superclass_of(class);
                    self.tables.classes[class].is_formal
                        && above.is_none_or(|above| self.tables.is_subclass(sup, above))
                })
        };
        may_be_below(a, b) || may_be_below(b, a)
    }

    /// The intersection of class types, without those that others imply; `same` if it equals that.
    pub fn intersection(&mut self, all: Vec<Ty>, same: Ty) -> Ty {
        let mut least: Vec<Ty> = Vec::new();
        for ty in all {
            if !least.iter().any(|&known| self.is_below(known, ty)) {
                least.retain(|&known| !self.is_below(ty, known));
                least.push(ty);
            }
        }
        least.sort_by_key(|&ty| self.tables.class_of(ty));
        let old = self.parts(same).into_iter().map(|part| self.tables.class_of(part.1));
        match least[..] {
            _ if old.eq(least.iter().map(|&ty| self.tables.class_of(ty))) => same,
            [only] => only,
            _ => self.tables.types.add(TyKind::Intersection(least.into())),
        }
    }

    /// `ty` and its superclasses, nearest first. An interface has none.
    pub fn superclasses(&mut self, ty: Ty) -> Vec<Ty> {
        let Some((_, class)) = self.class_part(ty) else { return Vec::new() };
        let all = self.supertypes(class).into_iter();
        all.filter(|entry| !self.tables.classes[entry.0].is_interface)
            .map(|entry| entry.1)
            .collect()
    }
}
