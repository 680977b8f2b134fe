//! Patterns, and enough of their algebra to resolve every overlap of two cases.

use super::classes::Kind;
use super::types::{Type, record};
use super::{Generator, parenthesised};

#[derive(Clone, PartialEq)]
pub enum Head {
    /// A tuple or a record.
    Product,
    Ref,
    /// A constant, a constructor or an exception, with its argument's type.
    Tag(String, Option<Type>),
    Class(usize),
    Interface(String),
}

/// A class has a part for each field, the inherited ones first.
#[derive(Clone, PartialEq)]
pub enum Pattern {
    Any,
    Node(Head, Vec<Pattern>),
}

impl Pattern {
    pub fn is_irrefutable(&self) -> bool {
        match self {
            Pattern::Any => true,
            Pattern::Node(head, parts) => {
                matches!(head, Head::Product | Head::Ref)
                    && parts.iter().all(Pattern::is_irrefutable)
            }
        }
    }
}

impl Generator {
    /// A pattern for a case is in normal form: it has no test that `ty` implies.
    pub fn pattern(&mut self, ty: &Type, depth: usize, is_case: bool) -> Pattern {
        let Some(head) = self.head(ty, is_case).filter(|_| depth > 0) else { return Pattern::Any };
        self.pattern_of(head, ty, depth, is_case)
    }

    pub fn pattern_of(&mut self, head: Head, ty: &Type, depth: usize, is_case: bool) -> Pattern {
        let types = self.part_types(&head, ty);
        let part = |part: &Type| match self.rng.usize(..types.len() + 1) < 2 {
            true => self.pattern(part, depth - 1, is_case),
            false => Pattern::Any,
        };
        let parts: Vec<_> = types.iter().map(part).collect();
        let is_implied = match (&head, ty) {
            (Head::Tag(..), Type::Data(id, _)) => self.datatypes[*id].constructors.len() == 1,
            (Head::Class(class), Type::Class(own, _)) => class == own,
            _ => head == Head::Product,
        };
        let is_idle = is_case && is_implied && parts.iter().all(|part| *part == Pattern::Any);
        if is_idle { Pattern::Any } else { Pattern::Node(head, parts) }
    }

    pub fn irrefutable(&mut self, ty: &Type) -> Pattern {
        match ty {
            Type::Tuple(parts) | Type::Record(parts) if !self.one_in(3) => {
                Pattern::Node(Head::Product, parts.iter().map(|it| self.irrefutable(it)).collect())
            }
            _ => Pattern::Any,
        }
    }

    fn head(&mut self, ty: &Type, is_case: bool) -> Option<Head> {
        let tag = |name: &str, argument: Option<Type>| Head::Tag(name.into(), argument);
        match ty {
            Type::Scalar(scalar) if !["real", "unit"].contains(&scalar.name) => {
                Some(tag(&self.constant(scalar), None))
            }
            Type::Exception if !is_case => {
                let (name, argument) = self.some_exception();
                Some(tag(&name, argument))
            }
            Type::Tuple(_) | Type::Record(_) => Some(Head::Product),
            Type::Of("ref", _) if !is_case => Some(Head::Ref),
            Type::Of("option", element) => {
                self.rng.choice([tag("NONE", None), tag("SOME", Some(*element.clone()))])
            }
            Type::Of("list", element) => {
                let cell = Type::Tuple(vec![*element.clone(), ty.clone()]);
                Some(if self.one_in(3) { tag("[]", None) } else { tag("op ::", Some(cell)) })
            }
            Type::Data(id, argument) => {
                let (name, inner) = self.rng.choice(&self.datatypes[*id].constructors)?;
                Some(tag(name, inner.as_ref().map(|inner| inner.at(argument.as_deref()))))
            }
            Type::Class(..) if !is_case && self.one_in(4) => {
                self.rng.choice(self.interfaces()).map(Head::Interface)
            }
            Type::Class(_, argument) => {
                let fits =
                    |&id: &usize| self.is_subtype(&self.class_type(id, argument.as_deref()), ty);
                self.rng
                    .choice(self.visible_classes().filter(fits).collect::<Vec<_>>())
                    .map(Head::Class)
            }
            _ => None,
        }
    }

    fn part_types(&self, head: &Head, ty: &Type) -> Vec<Type> {
        match (head, ty) {
            (Head::Product, Type::Tuple(parts) | Type::Record(parts)) => parts.clone(),
            (Head::Ref, Type::Of(_, content)) => vec![*content.clone()],
            (Head::Tag(_, argument), _) => argument.iter().cloned().collect(),
            (Head::Class(class), Type::Class(_, argument)) => {
                self.fields(*class, argument.as_deref()).into_iter().map(|field| field.1).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Binds the pattern's variables.
    pub fn write(&mut self, pattern: &Pattern, ty: &Type) -> String {
        let Pattern::Node(head, parts) = pattern else {
            return if self.one_in(6) { "_".into() } else { self.bind(ty) };
        };
        let alias = self.one_in(5).then(|| match (head, ty) {
            (Head::Class(id), Type::Class(_, None))
                if self.classes[*id].kind != Kind::Existential =>
            {
                self.bind(&self.class_type(*id, self.classes[*id].fixed_argument.as_ref()))
            }
            _ => self.bind(ty),
        });
        let types = self.part_types(head, ty);
        let parts: Vec<_> =
            parts.iter().zip(&types).map(|(part, ty)| self.write(part, ty)).collect();
        let text = match head {
            Head::Product if matches!(ty, Type::Tuple(_)) => parenthesised(parts),
            Head::Product => record("=", parts.into_iter()),
            Head::Ref => format!("(ref {})", parts[0]),
            Head::Tag(name, None) => name.clone(),
            Head::Tag(name, Some(_)) => format!("({name} {})", parts[0]),
            Head::Interface(name) => format!("({name} _)"),
            Head::Class(id) => {
                let fields = self.fields(*id, None).into_iter().zip(parts);
                let fields = fields.filter(|(_, part)| part != "_");
                let fields: Vec<_> =
                    fields.map(|((name, _), part)| format!("{name} = {part}")).collect();
                format!("(C{id} {{{}}})", fields.join(", "))
            }
        };
        alias.map_or(text.clone(), |alias| format!("({alias} as {text})"))
    }

    /// What matches just the values that both do, if any does.
    pub fn meet(&self, left: &Pattern, right: &Pattern) -> Option<Pattern> {
        let (Pattern::Node(first, lefts), Pattern::Node(second, rights)) = (left, right) else {
            return Some(if *left == Pattern::Any { right.clone() } else { left.clone() });
        };
        let head = match (first, second) {
            (Head::Class(sub), Head::Class(above)) if self.is_below(*sub, *above) => first,
            (Head::Class(above), Head::Class(sub)) if self.is_below(*sub, *above) => second,
            _ => (first == second).then_some(first)?,
        };
        let part = |index| {
            let [left, right] = [lefts, rights].map(|it| it.get(index).unwrap_or(&Pattern::Any));
            self.meet(left, right)
        };
        let parts = (0..lefts.len().max(rights.len())).map(part).collect::<Option<_>>()?;
        Some(Pattern::Node(head.clone(), parts))
    }
}
