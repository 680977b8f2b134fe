//! Classes, extensible functions, cases and units: what the modular rules speak of.

use cranelift_entity::entity_impl;
use emlc_syntax::{Label, Name, Span};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::core::Pat;
use crate::tables::{Tables, TyParamId, Variance};
use crate::types::{Ty, TyKind, Types};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(u32);
entity_impl!(ClassId, "class");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FieldId(u32);
entity_impl!(FieldId, "field");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(u32);
entity_impl!(FunctionId, "function");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CaseId(u32);
entity_impl!(CaseId, "case");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UnitId(u32);
entity_impl!(UnitId, "unit");

/// A class or an interface, or a signature's view of one.
#[derive(Clone)]
pub struct ClassInfo {
    /// Qualified by the structures around its declaration.
    pub name: Name,
    /// The class itself. A view differs from it only in what clients may name and do. Types may
    /// hold views; every other `ClassId` in the tables and in core is an identity.
    pub identity: ClassId,
    pub params: Vec<TyParamId>,
    pub variances: Vec<Variance>,
    pub is_interface: bool,
    pub is_abstract: bool,
    pub is_sealed: bool,
    /// Only specified, as in a functor's parameter, so it may stand for any deeper subclass of
    /// its superclass, and may have instances even if it is abstract.
    pub is_formal: bool,
    /// No later unit can name it.
    pub is_hidden: bool,
    /// Whether applying its constructor to a value runs no code.
    pub is_inert: bool,
    /// The type of the constructor's argument. This and the types below are over `params`.
    pub argument: Ty,
    /// The names of the constructor's parameters, whose tuple is the argument.
    pub param_names: Vec<Name>,
    pub superclass: Option<Ty>,
    /// The interfaces that it names itself.
    pub interfaces: Vec<Ty>,
    /// Every proper ancestor, once: superclasses from the nearest up, then interfaces.
    pub ancestors: Vec<(ClassId, Ty)>,
    /// Those of them that a signature leaves out.
    pub unshown: Vec<ClassId>,
    /// The classes and interfaces declared so far that name it directly.
    pub children: Vec<ClassId>,
    /// Its own fields, in the order of their initialisers.
    pub fields: Vec<FieldId>,
    pub unit: UnitId,
    /// Its name in its declaration.
    pub span: Span,
}

#[derive(Clone)]
pub struct FieldInfo {
    pub name: Name,
    /// The field itself, if this is a signature's view of it, or a subclass's restatement. Core
    /// holds only identities.
    pub identity: FieldId,
    /// `None` if it is *structural*: a label in a type, or a field that `with` adds.
    pub class: Option<ClassId>,
    /// For a label in a type: the fields and labels that upcasts have made it stand for.
    pub sources: Vec<FieldId>,
    /// Over the `params` of `class`.
    pub ty: Ty,
    pub span: Span,
}

#[derive(Clone)]
pub struct FunctionInfo {
    /// Qualified by the structures around its declaration.
    pub name: Name,
    /// Its cases are checked over these same parameters.
    pub params: Vec<TyParamId>,
    /// The curried arguments that it dispatches on. The last holds the owner position.
    pub arguments: Vec<Ty>,
    pub result: Ty,
    /// The labels that lead from the last argument to the owner position.
    pub owner_path: Vec<Label>,
    /// `None` after a `no-owner` error.
    pub owner: Option<ClassId>,
    /// Its cases so far, in the order of declaration.
    pub cases: Vec<CaseId>,
    /// No later unit can extend it.
    pub is_hidden: bool,
    /// A case of it was dropped for an error, so its coverage cannot be judged.
    pub has_broken_case: bool,
    pub unit: UnitId,
    /// Its name in its declaration.
    pub span: Span,
}

#[derive(Clone)]
pub struct CaseInfo {
    pub function: FunctionId,
    /// One for each of the function's `arguments`.
    pub pats: Vec<Pat>,
    pub is_glue: bool,
    /// Where its body first says `super`.
    pub super_use: Option<Span>,
    /// The case that `super` runs. The modular rules fill it in.
    pub overrides: Option<CaseId>,
    /// A signature left it out, so later units may not count on it.
    pub is_hidden: bool,
    pub unit: UnitId,
    /// Its header.
    pub span: Span,
}

#[derive(Clone)]
pub struct UnitInfo {
    /// How messages speak of it: "structure `Doc`", "the top level of `main.eml`".
    pub description: String,
    /// How the names that it declares are qualified: `Doc.`, or nothing at the top of a file.
    pub prefix: Name,
    /// If it continues a structure or a file after a cut: the unit before, and what cut it.
    pub continues: Option<(UnitId, Span)>,
    /// What ends it, if a cut does.
    pub cut_by: Option<Span>,
    pub classes: Vec<ClassId>,
    pub functions: Vec<FunctionId>,
    pub cases: Vec<CaseId>,
    /// A syntax error dropped some of its text, so its coverage cannot be judged.
    pub is_broken: bool,
}

impl Tables {
    /// A structural field. Its type stands beside it, wherever it is used.
    pub fn new_label(&mut self, name: Name, span: Span) -> FieldId {
        let (identity, sources) = (self.fields.next_key(), Vec::new());
        self.fields.push(FieldInfo { name, identity, class: None, sources, ty: Types::UNIT, span })
    }

    /// Whether `sub` is `ancestor` or below it. Either may be a view.
    pub fn is_subclass(&self, sub: ClassId, ancestor: ClassId) -> bool {
        let (sub, ancestor) = (&self.classes[sub], self.classes[ancestor].identity);
        sub.identity == ancestor || sub.ancestors.iter().any(|entry| entry.0 == ancestor)
    }

    /// The instantiation of `ancestor` that a class type or an intersection is below, if any.
    pub fn as_ancestor(&mut self, ty: Ty, ancestor: ClassId) -> Option<Ty> {
        let ancestor = self.classes[ancestor].identity;
        match self.types.kind(ty).clone() {
            TyKind::Class(class, _) if self.classes[class].identity == ancestor => Some(ty),
            TyKind::Class(class, args) => {
                let info = &self.classes[class];
                let found = info.ancestors.iter().find(|entry| entry.0 == ancestor)?.1;
                Some(self.types.substitute(found, &info.params, &args))
            }
            TyKind::Exists(binders, parts) => self
                .as_ancestor(parts[0], ancestor)
                .filter(|&found| !binders.iter().any(|&it| self.mentions(found, it))),
            TyKind::Intersection(_) | TyKind::Param(_) | TyKind::Con(..) => {
                let above = self.upper_closure(ty);
                let classes: Vec<Ty> =
                    above.into_iter().filter(|&it| self.types.is_class(it)).collect();
                classes.into_iter().find_map(|part| self.as_ancestor(part, ancestor))
            }
            _ => None,
        }
    }

    /// The parts of `ty`, if it is an intersection, and the upper bounds of those that are
    /// parameters, however indirect. None of them is an intersection.
    pub fn upper_closure(&self, ty: Ty) -> SmallVec<[Ty; 2]> {
        let mut found = SmallVec::new();
        self.add_upper_closure(ty, &mut found);
        found
    }

    fn add_upper_closure(&self, ty: Ty, found: &mut SmallVec<[Ty; 2]>) {
        let ty = self.types.resolve(ty);
        match self.types.kind(ty) {
            _ if found.contains(&ty) => {}
            TyKind::Intersection(parts) => {
                parts.iter().for_each(|&it| self.add_upper_closure(it, found))
            }
            TyKind::Param(param) => {
                found.push(ty);
                // What a pattern has taught comes first.
                self.ty_params[*param]
                    .upper
                    .iter()
                    .rev()
                    .for_each(|it| self.add_upper_closure(it.ty, found));
            }
            TyKind::Con(tycon, _) => {
                found.push(ty);
                let info = &self.tycons[*tycon];
                let is_closed =
                    |&bound: &Ty| !info.params.iter().any(|&param| self.mentions(bound, param));
                info.bound
                    .into_iter()
                    .filter(is_closed)
                    .for_each(|it| self.add_upper_closure(it, found));
            }
            _ => found.push(ty),
        }
    }

    /// Those of `candidates` that upcasts have made a structural label stand for.
    pub fn fields_behind(&self, label: FieldId, candidates: &[FieldId]) -> Vec<FieldId> {
        let (mut seen, mut stack) = (FxHashSet::from_iter([label]), vec![label]);
        while let Some(field) = stack.pop() {
            stack.extend(self.fields[field].sources.iter().filter(|&&source| seen.insert(source)));
        }
        candidates.iter().copied().filter(|candidate| seen.contains(candidate)).collect()
    }

    /// Which of an object's fields of one name a structural label means. With `None`, no such
    /// object comes to be read by that label.
    pub fn meant_field(&self, label: FieldId, candidates: &[FieldId]) -> Option<FieldId> {
        match candidates {
            [] | [_] => candidates.first().copied(),
            _ => self.fields_behind(label, candidates).pop(),
        }
    }

    /// The identity of a class type's class.
    pub fn class_of(&self, ty: Ty) -> Option<ClassId> {
        match self.types.kind(ty) {
            TyKind::Class(class, _) => Some(self.classes[*class].identity),
            _ => None,
        }
    }

    /// The types of the constructor's parameters.
    pub(crate) fn constructor_params(&self, class: ClassId) -> SmallVec<[Ty; 4]> {
        let info = &self.classes[class];
        match info.param_names.len() {
            1 => smallvec![info.argument],
            _ => self.types.children(info.argument),
        }
    }

    /// The nested unit that has parted `later` from `earlier`, if they would have been one.
    pub(crate) fn cut_between(&self, earlier: UnitId, later: UnitId) -> Option<Span> {
        let continues = |unit: UnitId| self.units[unit].continues;
        let mut cuts = std::iter::successors(continues(later), |cut| continues(cut.0));
        Some(cuts.find(|cut| cut.0 == earlier)?.1)
    }

    pub fn superclass_of(&self, class: ClassId) -> Option<ClassId> {
        self.class_of(self.classes[class].superclass?)
    }
}
