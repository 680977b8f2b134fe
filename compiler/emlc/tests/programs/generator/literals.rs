//! The expressions that build a value of each type.

use super::classes::Kind;
use super::scalars::Scalar;
use super::types::{Type, record};
use super::{Generator, parenthesised};

impl Generator {
    /// At size 0 it takes the first constructor of everything, which never recurses.
    pub fn literal(&mut self, ty: &Type, size: usize) -> String {
        match ty {
            Type::Scalar(scalar) => self.constant(scalar),
            Type::Exception if size == 0 => "Empty".into(),
            Type::Exception => {
                let (name, argument) = self.some_exception();
                self.applied(&name, argument.as_ref(), size)
            }
            Type::Tuple(parts) => parenthesised(self.parts(parts, size)),
            Type::Record(parts) => record("=", self.parts(parts, size).into_iter()),
            Type::Of("option", _) if size == 0 || self.one_in(4) => "NONE".into(),
            Type::Of("option", element) => self.applied("SOME", Some(element), size),
            Type::Of("ref", content) => {
                format!("({} : {ty})", self.applied("ref", Some(content), size))
            }
            Type::Of(container, element) => {
                let count = if size == 0 { 0 } else { self.rng.usize(..5) };
                let list = self.parts(&vec![*element.clone(); count], size).join(", ");
                match *container {
                    "list" => format!("[{list}]"),
                    "vector" => format!("(Vector.fromList [{list}])"),
                    _ => format!("(Array.fromList [{list}] : {ty})"),
                }
            }
            Type::Function(sides) => self.lambda(&sides[0], &sides[1], size),
            Type::Data(id, argument) => {
                let constructors = self.datatypes[*id].constructors.clone();
                let (name, inner) = &constructors[self.first_or_any(constructors.len(), size)];
                let inner = inner.as_ref().map(|inner| inner.at(argument.as_deref()));
                format!("({} : {ty})", self.applied(name, inner.as_ref(), size))
            }
            Type::Class(id, argument) => self.object(*id, argument.as_deref(), size, ""),
            Type::Wildcard(id) => {
                let hidden = if size == 0 { Type::int() } else { self.new_type(1) };
                self.literal(&Type::Class(*id, Some(Box::new(hidden))), size)
            }
            Type::Structural(id, extra) => {
                let extra = format!("extra = {}", self.expression(extra, size / 2));
                self.object(*id, None, size, &extra)
            }
            Type::Opaque(opaque) => opaque.sample.clone(),
        }
    }

    pub fn constant(&mut self, scalar: &Scalar) -> String {
        let constants: Vec<_> = scalar.constants.split(' ').collect();
        let count = if self.one_in(3) { constants.len() } else { 4 };
        let constant = constants[self.rng.usize(..count)];
        if scalar.name.contains('.') {
            format!("({constant} : {})", scalar.name)
        } else {
            constant.into()
        }
    }

    fn first_or_any(&mut self, count: usize, size: usize) -> usize {
        if size == 0 { 0 } else { self.rng.usize(..count) }
    }

    pub fn parts(&mut self, types: &[Type], size: usize) -> Vec<String> {
        let share = size.saturating_sub(1).div_ceil(types.len().max(1));
        types.iter().map(|ty| self.expression(ty, share)).collect()
    }

    fn applied(&mut self, constructor: &str, argument: Option<&Type>, size: usize) -> String {
        match argument {
            Some(ty) => format!("({constructor} {})", self.expression(ty, size.saturating_sub(1))),
            None => constructor.into(),
        }
    }

    fn lambda(&mut self, from: &Type, to: &Type, size: usize) -> String {
        if *to == Type::word() && size > 0 && self.one_in(2) {
            return format!("(fn it : {from} => {})", self.digest("it", from));
        }
        format!("(fn {})", self.rules(from, size, &mut |this, size| this.expression(to, size)))
    }

    /// The concrete classes that have instances of `class` at `argument`.
    pub fn instances(&self, class: usize, argument: Option<&Type>) -> Vec<usize> {
        let ty = self.class_type(class, argument);
        let fits = |&id: &usize| {
            self.classes[id].kind != Kind::Abstract
                && self.is_subtype(&self.class_type(id, argument), &ty)
        };
        self.visible_classes().filter(fits).collect()
    }

    fn object(
        &mut self,
        class: usize,
        argument: Option<&Type>,
        size: usize,
        extra: &str,
    ) -> String {
        let classes = self.instances(class, argument);
        let id = classes[self.first_or_any(classes.len(), size)];
        self.construct(id, argument, size, extra)
    }

    /// With the `extra` field, if that is not empty.
    pub fn construct(
        &mut self,
        id: usize,
        argument: Option<&Type>,
        size: usize,
        extra: &str,
    ) -> String {
        let mut params: Vec<_> = self.classes[id].params.iter().map(|it| it.at(argument)).collect();
        if self.classes[id].kind == Kind::Existential {
            let hidden = self.new_type(1);
            params.extend([hidden.clone(), Type::function(hidden, Type::word())]);
        }
        let arguments = self.parts(&params, size).into_iter().zip(&params);
        let arguments = parenthesised(arguments.map(|(text, ty)| annotated(text, ty)));
        let mut with = Vec::from_iter((!extra.is_empty()).then(|| extra.to_string()));
        if size > 1 && self.has("with") && self.one_in(5) {
            let restated =
                self.rng.choice(self.fields(id, argument)).filter(|it| !it.1.any(&Type::is_object));
            with.extend(
                restated.map(|(label, ty)| format!("{label} = {}", self.expression(&ty, 1))),
            );
        }
        match &with[..] {
            [] => format!("(C{id} {arguments})"),
            _ => format!("(C{id} {arguments} with {{{}}})", with.join(", ")),
        }
    }
}

/// Without this, an expression might have a type below `ty`, and lead inference astray.
pub fn annotated(text: String, ty: &Type) -> String {
    if matches!(ty, Type::Scalar(_)) { text } else { format!("({text} : {ty})") }
}
