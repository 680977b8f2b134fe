//! What elaboration and messages both ask about class types.

use emlc_core::{ClassId, ClassInfo, Ty, TyKind, TyParamId, Variance};
use emlc_syntax::{Label, Name};

use crate::ancestry::FoundField;
use crate::solver::Solver;

impl Solver<'_> {
    pub fn class_field(&mut self, ty: Ty, label: &Label) -> Option<FoundField> {
        let Label::Name(name) = label else { return None };
        self.field(ty, name)
    }

    /// The fields that a class type shows, inherited ones first.
    pub fn field_names(&mut self, ty: Ty) -> Vec<Name> {
        let labels = self
            .tables
            .upper_closure(ty)
            .into_iter()
            .filter_map(|atom| self.label(atom))
            .collect::<Vec<_>>();
        let labels: Vec<Name> =
            labels.into_iter().map(|it| self.tables.fields[it].name.clone()).collect();
        let Some((class, _)) = self.class_part(ty) else { return labels };
        let info = &self.tables.classes[class];
        let own: Vec<Name> =
            info.fields.iter().map(|&it| self.tables.fields[it].name.clone()).collect();
        let mut names = info.superclass.map_or(Vec::new(), |it| self.field_names(it));
        for name in own.into_iter().chain(labels) {
            names.extend((!names.contains(&name)).then_some(name));
        }
        names
    }

    /// Whether a class is sealed and has no subclass.
    pub fn is_minimal(&mut self, view: ClassId) -> bool {
        let info = &self.tables.classes[self.tables.classes[view].identity];
        info.children.is_empty() && !info.is_interface && self.is_complete(view)
    }

    pub fn has_broken_ancestry(&mut self, ty: Ty) -> bool {
        self.supertypes(ty).iter().any(|ancestor| self.tables.classes[ancestor.0].is_broken)
    }

    /// The type of a value of type `ty` that has passed a test for `tested`.
    pub fn narrow(&mut self, ty: Ty, tested: Ty) -> Ty {
        if self.is_instance(ty) && self.is_instance(tested) && self.may_overlap(ty, tested) {
            self.both(tested, ty)
        } else {
            tested
        }
    }

    /// Whether an instance of `tested` that has the type `subject` can have only one instantiation.
    pub fn determines(&mut self, subject: Ty, tested: Ty) -> bool {
        let Some(class) = self.tables.class_of(tested) else { return true };
        let params = self.tables.classes[class].params.clone();
        let generic = self.tables.own_type(class);
        let shared = self.shared_ancestors(generic, subject);
        let variances = &self.tables.classes[class].variances;
        params.iter().zip(variances).all(|(&param, &own)| {
            shared.iter().any(|it| self.fixes(it.0, Variance::Covariant, (param, own)))
        })
    }

    /// Whether `ty`, standing at `variance`, has a class's parameter where its argument is fixed, or
    /// varies only as the class does.
    pub fn fixes(&self, ty: Ty, variance: Variance, (param, own): (TyParamId, Variance)) -> bool {
        if let TyKind::Param(found) = self.tables.types.kind(ty) {
            let is_bounded = self.tables.ty_params[param].is_constrained;
            return *found == param
                && (variance == Variance::Invariant || variance == own && !is_bounded);
        }
        let mut children = self.tables.types.children(ty).into_iter().enumerate();
        self.tables.is_injective(ty)
            && children.any(|(index, child)| {
                self.fixes(child, variance.then(self.tables.variance(ty, index)), (param, own))
            })
    }

    /// The bound of a variable that is a class with variance.
    pub fn varying_bound(&mut self, variable: TyParamId) -> Option<Ty> {
        let parts = self.parts(self.tables.ty_params[variable].ty);
        parts.into_iter().find(|part| !self.is_invariant(part.0)).map(|part| part.1)
    }

    /// Whether `ty` is one class at one list of arguments, as a variable with a `varying_bound` must be.
    pub fn is_openable(&self, ty: Ty) -> bool {
        let is_plain = |&atom: &Ty| {
            self.tables.class_of(atom).is_some() && self.tables.types.children(atom).is_empty()
        };
        self.atoms(ty).iter().filter(|atom| !is_plain(atom)).count() <= 1
    }

    /// Whether `ty` is a capture or an abstract type, which no use has shown to be openable.
    pub fn is_hidden(&self, ty: Ty) -> bool {
        match *self.tables.types.kind(ty) {
            TyKind::Param(param) => !self.tables.ty_params[param].name.starts_with('\''),
            _ => !self.tables.is_injective(ty),
        }
    }

    /// Whether a name for `ty` that shows only `bound` would let it pass for openable.
    pub fn hides_unopenable(&self, ty: Ty, bound: Ty) -> bool {
        !self.is_openable(ty)
            && self.is_openable(bound)
            && self.parts(bound).iter().any(|part| self.has_minimal_below(part.0))
    }

    /// Whether a pattern could open a variable below `class`.
    fn has_minimal_below(&self, class: ClassId) -> bool {
        let is_leaf = |it: &ClassInfo| {
            it.is_sealed && it.children.is_empty() && self.tables.is_subclass(it.identity, class)
        };
        !self.is_invariant(class) && self.tables.classes.values().any(is_leaf)
    }

    /// New parameters like `params`, bounds included.
    pub fn copy_params(&mut self, params: &[TyParamId]) -> Vec<TyParamId> {
        let tables = &mut self.tables;
        let copy = |&param: &TyParamId| {
            tables.new_param(tables.ty_params[param].name.clone(), tables.ty_params[param].equality)
        };
        let copies: Vec<TyParamId> = params.iter().map(copy).collect();
        let args = tables.param_types(&copies);
        for (&param, &copy) in params.iter().zip(&copies) {
            let original = &tables.ty_params[param];
            let (upper, lower, is_related) =
                (original.upper.clone(), original.lower.clone(), original.is_related);
            let residual = original.residual.clone();
            let info = &mut tables.ty_params[copy];
            info.residual = residual;
            (info.upper, info.lower, info.is_related) = (upper, lower, is_related);
            self.state.param_levels[copy] = self.state.param_levels[param];
        }
        tables.edit_bounds(&copies, |types, ty| types.substitute(ty, params, &args));
        copies
    }

    /// Whether an unknown may be any of several kinds of number, unlike a literal.
    pub fn is_operator_operand(&self, ty: Ty) -> bool {
        let unknown = self.tables.types.unknown(ty);
        unknown
            .and_then(|it| self.state.unknowns[it].overloads)
            .is_some_and(|set| set.names().len() > 1)
    }

    pub fn may_fit(&mut self, found: Ty, expected: Ty) -> bool {
        let [found, expected] = [found, expected].map(|ty| self.approximate(ty));
        let is_class = self.tables.types.is_class(expected);
        self.may_unify(found, expected) || is_class && self.is_below(found, expected)
    }
}
