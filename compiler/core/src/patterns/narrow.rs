//! What restated fields add to the static type of a position.
//!
//! Below a test for a class that restates `pet : Dog`, the field holds a `Dog`, whatever type the
//! pattern saw there. Such tests cannot be filled in beforehand, as they may go on for ever.

use std::rc::Rc;

use super::disjoint::{conflict, equations};
use super::hierarchy::{bounds, fields, is_below};
use super::pattern::{Part, Pattern, Test};
use crate::ids::{ClassId, FieldId, Ty, TyParamId};
use crate::tables::Tables;
use crate::types::TyKind;

/// Types that the value at a position has, beside the one in its pattern.
#[derive(Clone, Default)]
pub struct Narrowing(Vec<Scoped>);

/// A type, and what the parameters of the datatype that it was found in stand for.
#[derive(Clone)]
struct Scoped {
    ty: Ty,
    arguments: Rc<[(TyParamId, Scoped)]>,
}

impl Scoped {
    fn part(&self, tables: &Tables, ty: Ty) -> Scoped {
        let is_it = |param| matches!(tables.types.kind(ty), TyKind::Param(it) if *it == param);
        let argument = self.arguments.iter().find(|argument| is_it(argument.0));
        argument.map_or_else(|| Scoped { ty, ..self.clone() }, |argument| argument.1.clone())
    }

    fn inside(&self, tables: &Tables, test: &Test, part: &Part) -> Option<Scoped> {
        match (tables.types.kind(self.ty), test, part) {
            (TyKind::Record(fields), _, Part::Label(label)) => {
                Some(self.part(tables, fields.iter().find(|field| field.0 == *label)?.1))
            }
            (TyKind::Con(_, args), Test::Con(con), _) => {
                let con = &tables.cons[*con];
                let params = tables.tycons[con.tycon].params.iter().copied();
                let arguments =
                    params.zip(args.iter().map(|&arg| self.part(tables, arg))).collect();
                Some(Scoped { ty: self.ty, arguments }.part(tables, con.argument?))
            }
            _ => None,
        }
    }
}

/// The fields that `class` and its superclasses restate, the nearest first.
pub fn restatements(tables: &Tables, class: ClassId) -> impl Iterator<Item = FieldId> {
    fields(tables, class).filter(|&field| tables.fields[field].identity != field)
}

impl Narrowing {
    pub fn types(&self) -> impl Iterator<Item = Ty> {
        self.0.iter().map(|scoped| scoped.ty)
    }

    /// For a part of a value that passes `test`, which names the lowest class that it is known to have.
    pub fn inside(&self, tables: &Tables, test: &Test, part: &Part) -> Narrowing {
        let (&Test::Class(class), &Part::Field(field)) = (test, part) else {
            return Narrowing(
                self.0.iter().filter_map(|it| it.inside(tables, test, part)).collect(),
            );
        };
        let restated = restatements(tables, class)
            .map(|it| &tables.fields[it])
            .find(|it| it.identity == field);
        Narrowing(
            restated.map(|it| Scoped { ty: it.ty, arguments: Rc::new([]) }).into_iter().collect(),
        )
    }
}

impl Pattern {
    /// The normal form, given what its classes restate; `None` if that, or what they say of type
    /// variables, leaves it nothing to match.
    pub fn narrowed(&self, tables: &Tables) -> Option<Pattern> {
        let mut all = Vec::new();
        self.walk(&mut |node| {
            if let Test::Class(class) = node.test {
                all.extend(equations(tables, class, node.ty));
            }
        });
        let is_possible = all.iter().all(|a| !all.iter().any(|b| conflict(tables, a, b)));
        self.narrowed_by(tables, &Narrowing::default()).filter(|_| is_possible)
    }

    fn narrowed_by(&self, tables: &Tables, narrowing: &Narrowing) -> Option<Pattern> {
        let Some(node) = self.node() else { return Some(Pattern::Any) };
        let (mut test, mut ty) = (node.test.clone(), node.ty);
        if let Test::Class(class) = &mut test {
            let is_class = |class: ClassId| !tables.classes[class].is_interface;
            for narrower in narrowing.types() {
                for known in bounds(tables, narrower).into_iter().filter(|&known| is_class(known)) {
                    if is_below(tables, known, *class) {
                        (*class, ty) = (known, narrower);
                    } else if is_class(*class) && !is_below(tables, *class, known) {
                        return None;
                    }
                }
            }
        }
        let parts = node.parts.iter().map(|(part, inner)| {
            Some((part.clone(), inner.narrowed_by(tables, &narrowing.inside(tables, &test, part))?))
        });
        let parts = parts.collect::<Option<_>>()?;
        Some(Pattern::normal(tables, test, ty, parts))
    }

    /// Whether it tests for a class that restates a field.
    pub fn is_narrowing(&self, tables: &Tables) -> bool {
        self.classes().into_iter().any(|class| restatements(tables, class).next().is_some())
    }

    pub fn tests_field(&self) -> bool {
        let mut parts = self.node().into_iter().flat_map(|node| &node.parts);
        parts.any(|(part, inner)| matches!(part, Part::Field(_)) || inner.tests_field())
    }
}
