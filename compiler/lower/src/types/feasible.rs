//! Whether a class test can succeed at the exact types in hand.
//!
//! The checker reduced the match types in a rule by what its pattern teaches. Where that is false
//! they reduce otherwise, so the rule must not be compiled there.

use emlc_core::{ClassId, Tables, Ty, TyKind, TyParamId, Variance};

use super::{Monos, Subst};

impl Monos<'_> {
    /// False only if no value of the type `ty` is of `class` at `args`.
    pub fn may_pass(&mut self, (class, args): (ClassId, &[Ty]), ty: Ty, subst: Subst) -> bool {
        if !self.has_exact_types() || !args.iter().chain([&ty]).any(|&it| self.is_exact_in_part(it))
        {
            return true;
        }
        let tested = self.workshop().0.types.class(class, args);
        let [tested, subject] = [tested, ty].map(|ty| self.reduce(ty, subst));
        let (tables, reducer) = self.workshop();
        if !is_settled(tables, tested) || !is_settled(tables, subject) {
            return true;
        }
        !reducer.are_disjoint(tables, subject, tested)
            && shared_ancestors(tables, tested, subject)
                .into_iter()
                .all(|(own, seen)| reducer.is_subtype(tables, own, seen))
    }

    /// False only if `param` asks for equality, and stands for a type without it.
    pub fn suits_equality(&mut self, param: TyParamId, subst: Subst) -> bool {
        let info = &self.tables.ty_params[param];
        if !info.equality || !self.is_exact_in_part(info.ty) {
            return true;
        }
        let exact = self.reduce(info.ty, subst);
        self.view().admits_equality(exact, &|_| true)
    }

    fn is_exact_in_part(&self, ty: Ty) -> bool {
        let exact = &self.exacts.needs.exact;
        self.view().types.any(ty, |_, kind| matches!(kind, TyKind::Param(it) if exact.contains(it)))
    }
}

/// Whether a type has no free variable, and nothing that is stuck.
fn is_settled(tables: &Tables, ty: Ty) -> bool {
    let mut bound = Vec::new();
    !tables.types.any(ty, |part, kind| match kind {
        TyKind::Exists(binders, _) => {
            bound.extend(binders.iter().copied());
            false
        }
        TyKind::Param(param) => !bound.contains(param),
        _ => tables.is_computed(part),
    })
}

/// Each generic class that both types are below, as `tested` has it and as `subject` has it.
fn shared_ancestors(tables: &mut Tables, tested: Ty, subject: Ty) -> Vec<(Ty, Ty)> {
    let mut shared = Vec::new();
    for atom in tables.upper_closure(subject) {
        let is_packed = matches!(tables.types.kind(atom), TyKind::Exists(..));
        let mut parts = if is_packed { tables.types.children(atom).into_vec() } else { vec![atom] };
        let named = parts[0];
        let Some(class) = tables.class_of(named) else { continue };
        let lineage = tables.classes[class].ancestors.iter().map(|it| it.0).chain([class]);
        let generic: Vec<_> = lineage.filter(|&it| !tables.classes[it].params.is_empty()).collect();
        for ancestor in generic {
            let both =
                tables.as_ancestor(tested, ancestor).zip(tables.as_ancestor(named, ancestor));
            let Some((own, seen)) = both else { continue };
            parts[0] = seen;
            shared.push((
                own,
                if is_packed { tables.types.with_children(atom, &parts) } else { seen },
            ));
        }
    }
    // A marked argument of `tested` may be wider than the object's, and then fits only the lowest.
    let class = |ty| tables.class_of(ty).expect("an ancestor is a class");
    if tables.classes[class(tested)].variances.iter().any(|&it| it != Variance::Invariant) {
        let all: Vec<_> = shared.iter().map(|it| class(it.0)).collect();
        let is_lowest = |own| all.iter().all(|&it| it == own || !tables.is_subclass(it, own));
        shared.retain(|it| is_lowest(class(it.0)));
    }
    shared
}
