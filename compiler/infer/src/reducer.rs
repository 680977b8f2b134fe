//! Reduction for lowering, which sees the whole program and what every abstract type hides.

use emlc_core::{Tables, Ty, TyConDef, TyKind, TyParamId, Types, Work};

use crate::solver::Solver;
use crate::state::Inference;

/// Works on types without free variables.
pub struct Reducer(Inference);

impl Default for Reducer {
    fn default() -> Reducer {
        let mut state = Inference::new(Vec::new());
        (state.has_subtyping, state.sees_all) = (true, true);
        Reducer(state)
    }
}

impl Reducer {
    fn solver<'a>(&'a mut self, tables: &'a mut Tables) -> Solver<'a> {
        _ = tables.types.budget.grant(Work::Types, 0);
        Solver { tables, state: &mut self.0 }
    }

    /// This and the next three take types in normal form.
    pub fn is_subtype(&mut self, tables: &mut Tables, sub: Ty, sup: Ty) -> bool {
        self.solver(tables).subtype(sub, sup).is_ok()
    }

    pub fn are_equal(&mut self, tables: &mut Tables, a: Ty, b: Ty) -> bool {
        self.solver(tables).unify(a, b).is_ok()
    }

    pub fn are_disjoint(&mut self, tables: &mut Tables, a: Ty, b: Ty) -> bool {
        self.solver(tables).are_disjoint(a, b, &[])
    }

    pub fn is_uninhabited(&mut self, tables: &mut Tables, ty: Ty) -> bool {
        self.solver(tables).is_uninhabited(ty)
    }

    /// What is stuck, or would not end, is left as it is.
    pub fn normalise(&mut self, tables: &mut Tables, ty: Ty) -> Ty {
        let mut solver = self.solver(tables);
        let ty = solver.reveal(ty);
        solver.normalise(ty).unwrap_or(ty)
    }

    /// What `binders` stand for, if that puts `subject` below `pattern`.
    pub fn bind(
        &mut self,
        tables: &mut Tables,
        subject: Ty,
        pattern: Ty,
        binders: &[TyParamId],
    ) -> Option<Vec<Ty>> {
        let [subject, pattern] = [subject, pattern].map(|ty| self.normalise(tables, ty));
        Solver { tables, state: &mut self.0 }.bind(subject, pattern, binders, true)
    }
}

impl Solver<'_> {
    /// For lowering, `ty` with each abstract type replaced by what it hides, and unknowns by `unit`.
    pub(crate) fn reveal(&mut self, ty: Ty) -> Ty {
        if !self.state.sees_all {
            return ty;
        }
        let children: Vec<Ty> =
            self.tables.types.children(ty).into_iter().map(|it| self.reveal(it)).collect();
        match *self.tables.types.kind(ty) {
            TyKind::Unknown(_) => Types::UNIT,
            TyKind::Con(tycon, _)
                if let TyConDef::Abstract { hides: Some(hidden) } =
                    self.tables.tycons[tycon].def =>
            {
                let hidden = self.tables.types.substitute(
                    hidden,
                    &self.tables.tycons[tycon].params,
                    &children,
                );
                self.reveal(hidden)
            }
            // Lowering tells exact types apart by how they are written.
            TyKind::Intersection(_) => {
                let atoms = children.into_iter().flat_map(|child| self.atoms(child)).collect();
                let least = self.least_atoms(atoms);
                self.intersection(least)
            }
            _ if children.is_empty() => ty,
            _ => self.tables.types.with_children(ty, &children),
        }
    }
}
