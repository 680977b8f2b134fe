//! Joins and meets of class types.
//!
//! Two classes may share several unrelated ancestors. Intersections make the order a lattice all
//! the same, so the bounds of an unknown reach a fixpoint without any search.

use emlc_core::patterns::lineage;
use emlc_core::{ClassId, FieldId, Ty, TyKind, Variance};
use emlc_syntax::Name;

use crate::solver::Solver;
use crate::state::Mismatch;

/// Which of an unknown's two bounds a type is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Solver<'_> {
    /// `ty` with a fresh unknown for each type argument and field that may vary, so that later
    /// types can widen a lower bound, or narrow an upper one, by adding to those.
    pub(crate) fn loosen(&mut self, ty: Ty, side: Side) -> Result<Ty, Mismatch> {
        let atoms = self.atoms(ty);
        let loose: Vec<Ty> =
            atoms.iter().map(|&atom| self.loosen_atom(atom, side)).collect::<Result<_, _>>()?;
        if loose[..] == atoms[..] {
            return Ok(ty);
        }
        let result = self.intersection(loose);
        if self.state.joins.contains_key(&ty) {
            self.state.joins.insert(result, ());
        }
        Ok(result)
    }

    fn loosen_atom(&mut self, atom: Ty, side: Side) -> Result<Ty, Mismatch> {
        let loose = match *self.tables.types.kind(atom) {
            TyKind::Field(field, ty) => {
                let label = self.tables.new_label(
                    self.tables.fields[field].name.clone(),
                    self.tables.fields[field].span,
                );
                let ty = if self.is_rigid(ty) { ty } else { self.fresh() };
                self.tables.types.add(TyKind::Field(label, ty))
            }
            TyKind::Class(class, _)
                if self.tables.classes[class]
                    .variances
                    .iter()
                    .any(|&it| it != Variance::Invariant) =>
            {
                self.skeleton(atom, (self.state.level, self.tables.tycons.next_key()))
            }
            _ => return Ok(atom),
        };
        let (sub, sup) = if side == Side::Lower { (atom, loose) } else { (loose, atom) };
        self.subclass(sub, sup).map(|()| loose)
    }

    /// Whether two types with one head may have a common supertype with that head.
    fn may_join(&self, a: Ty, b: Ty) -> bool {
        let types = &self.tables.types;
        let pairs = types.child_pairs(a, b);
        pairs.enumerate().all(|(index, (x, y))| match self.tables.variance(a, index) {
            Variance::Invariant => self.may_unify(x, y),
            variance => self.may_vary(x, y, variance),
        })
    }

    fn may_vary(&self, a: Ty, b: Ty, variance: Variance) -> bool {
        let known =
            |ty| self.tables.types.unknown(ty).and_then(|it| self.any_bound(it)).unwrap_or(ty);
        let (a, b) = (known(a), known(b));
        if !self.tables.is_nominal(a) || !self.tables.is_nominal(b) {
            return if self.tables.same_head(a, b) {
                self.may_join(a, b)
            } else {
                self.may_unify(a, b)
            };
        }
        let mut lineage = self.parts(a).into_iter().flat_map(|part| lineage(self.tables, part.0));
        match variance {
            Variance::Contravariant => self.may_overlap(a, b),
            _ => {
                self.is_below(a, b)
                    || self.is_below(b, a)
                    || lineage.any(|class| {
                        self.parts(b).iter().any(|it| self.tables.is_subclass(it.0, class))
                    })
            }
        }
    }

    /// The least class type above both: `a` itself, a loosened type, if that will do. Invariant
    /// type arguments are equated wherever they can be.
    pub fn join(&mut self, a: Ty, b: Ty) -> Result<Ty, Mismatch> {
        if self.atoms(a).into_iter().all(|atom| self.absorbs(atom, b)) && self.is_below(b, a) {
            return self.subclass(b, a).map(|()| a);
        }
        let is_unjoinable = self.existential(b).is_some() || self.widened(b).is_some();
        if is_unjoinable && self.is_below(a, b) {
            return self.subclass(a, b).map(|()| b);
        }
        let above = [a, b].map(|ty| self.tables.upper_closure(ty)).concat();
        let is_param = |atom: &Ty| matches!(self.tables.types.kind(*atom), TyKind::Param(_));
        let mut common: Vec<Ty> = above
            .iter()
            .copied()
            .filter(|it| is_param(it) && self.is_below(a, *it) && self.is_below(b, *it))
            .collect();
        let mut shared = self.shared_ancestors(a, b);
        shared.retain(|&(ancestor, _)| self.is_shown(ancestor, a, b));
        common.extend(
            shared.iter().filter(|&&(of_a, of_b)| self.may_join(of_a, of_b)).map(|pair| pair.0),
        );
        let is_structural = |ty| self.parts(ty).is_empty() && self.tables.types.is_class(ty);
        if common.is_empty() && !is_structural(a) && !is_structural(b) {
            return Err(shared
                .first()
                .map_or(Mismatch::NoJoin(a, b), |pair| Mismatch::Differ(pair.0, pair.1)));
        }
        let mut least = self.least_atoms(common);
        least.extend(self.common_fields(&above, a, b));
        let least = self.intersection(least);
        let joined = self.loosen(least, Side::Lower)?;
        self.subclass(a, joined).and_then(|()| self.subclass(b, joined))?;
        self.state.joins.insert(joined, ());
        Ok(joined)
    }

    fn is_shown(&self, ancestor: Ty, a: Ty, b: Ty) -> bool {
        let unshown = [a, b].map(|ty| self.is_unshown(ty, ancestor));
        // A functor's body must come out as it did against its parameter.
        if self.state.is_repeat { unshown == [false; 2] } else { unshown != [true; 2] }
    }

    /// Whether `ty` may be put below one atom of a lower bound as it is.
    fn absorbs(&mut self, atom: Ty, ty: Ty) -> bool {
        match *self.tables.types.kind(atom) {
            TyKind::Class(class, _) => {
                let seen = self.tables.as_ancestor(ty, class);
                seen.is_some_and(|seen| self.may_join(atom, seen)) && self.is_shown(atom, atom, ty)
            }
            TyKind::Field(label, own) => {
                let found = self.field(ty, &self.tables.fields[label].name.clone());
                found.is_some_and(|found| self.may_vary(own, found.ty, Variance::Covariant))
            }
            _ => true,
        }
    }

    /// The structural fields among `atoms` that both types have, in any way.
    fn common_fields(&mut self, atoms: &[Ty], a: Ty, b: Ty) -> Vec<Ty> {
        let mut names: Vec<Name> = Vec::new();
        let mut common = Vec::new();
        for &atom in atoms {
            let Some(name) = self.label(atom).map(|it| self.tables.fields[it].name.clone()) else {
                continue;
            };
            if !names.contains(&name) && self.absorbs(atom, a) && self.absorbs(atom, b) {
                names.push(name);
                common.push(atom);
            }
        }
        common
    }

    pub fn label(&self, atom: Ty) -> Option<FieldId> {
        match *self.tables.types.kind(atom) {
            TyKind::Field(label, _) => Some(label),
            _ => None,
        }
    }

    /// The greatest class type below both: `a` itself, a loosened type, if that will do.
    pub fn meet(&mut self, a: Ty, b: Ty) -> Result<Ty, Mismatch> {
        let is_scalar = [a, b].map(|ty| self.has_singletons(ty) || self.widened(ty).is_some());
        let is_alike = match is_scalar {
            [false, false] => self.have_one_shape(a, b),
            _ => self.is_below(a, b) || self.is_below(b, a),
        };
        if !self.may_overlap(a, b) || !is_alike {
            return Err(Mismatch::NoMeet(a, b));
        }
        let (mut new, mut known) = (Vec::new(), Vec::new());
        for atom in self.atoms(b) {
            if self.implies(a, atom) {
                known.push(atom)
            } else {
                new.push(self.loosen_atom(atom, Side::Upper)?)
            }
        }
        known.into_iter().try_for_each(|atom| self.subtype(a, atom))?;
        if new.is_empty() {
            return Ok(a);
        }
        // A class has one instantiation of each ancestor.
        for (of_a, of_b) in self.shared_ancestors(a, b) {
            let pairs = self.tables.types.child_pairs(of_a, of_b);
            for (index, (x, y)) in pairs.enumerate() {
                if self.tables.variance(of_a, index) == Variance::Invariant {
                    self.unify(x, y)?;
                }
            }
        }
        let least = self.least_atoms(self.atoms(a).into_iter().chain(new).collect());
        let met = self.intersection(least);
        self.subtype(met, a).map(|()| met)
    }

    /// A parameter that only other parameters bound may stand for `int`, which meets no class.
    fn have_one_shape(&self, a: Ty, b: Ty) -> bool {
        let kin = |ty| {
            let below = match *self.tables.types.kind(ty) {
                TyKind::Param(param) => self.lower_closure(param),
                _ => Vec::new(),
            };
            self.tables.upper_closure(ty).into_iter().chain(below).collect::<Vec<_>>()
        };
        let is_class = |ty| {
            self.tables.types.is_class(ty) || kin(ty).into_iter().any(|it| self.is_instance(it))
        };
        is_class(a) && is_class(b) || kin(a).iter().any(|it| kin(b).contains(it))
    }

    /// Whether `ty` says all that `atom` does, but for type arguments. A declared field does not
    /// say that a subclass cannot restate it.
    pub fn implies(&self, ty: Ty, atom: Ty) -> bool {
        match self.label(atom) {
            Some(label) => self.structural_field(ty, &self.tables.fields[label].name).is_some(),
            None if self.existential(ty).is_some() && self.existential(atom).is_none() => {
                self.tables.types.children(atom).is_empty() && self.is_below(ty, atom)
            }
            None => self.is_below(ty, atom),
        }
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

    /// `atoms` without those that others imply. Every field stays.
    pub fn least_atoms(&self, atoms: Vec<Ty>) -> Vec<Ty> {
        let mut least: Vec<Ty> = Vec::new();
        for atom in atoms {
            let is_implied = |by: Ty, atom: Ty| {
                by == atom || self.label(atom).is_none() && self.implies(by, atom)
            };
            if !least.iter().any(|&known| is_implied(known, atom)) {
                least.retain(|&known| !is_implied(atom, known));
                least.push(atom);
            }
        }
        least
    }

    /// Parameters come first, then classes, then fields by name.
    pub fn intersection(&mut self, mut atoms: Vec<Ty>) -> Ty {
        atoms.sort_by_key(|&atom| {
            (self.label(atom).map(|it| &self.tables.fields[it].name), self.tables.class_of(atom))
        });
        match atoms[..] {
            [only] => only,
            _ => self.tables.types.add(TyKind::Intersection(atoms.into())),
        }
    }

    /// The intersection of two class types, as it would be written.
    pub fn both(&mut self, a: Ty, b: Ty) -> Ty {
        let least = self.least_atoms(self.atoms(a).into_iter().chain(self.atoms(b)).collect());
        self.intersection(least)
    }
}
