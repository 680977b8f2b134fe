//! Classes, and the extensible function that digests each hierarchy.

use super::scope::Entry;
use super::types::Type;
use super::{Generator, parenthesised};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Abstract,
    Concrete,
    /// It has a type parameter that its superclass lacks, a value of that type, and its digest.
    Existential,
}

pub struct Class {
    pub kind: Kind,
    pub superclass: Option<usize>,
    pub is_generic: bool,
    /// What it gives its generic ancestors, if it is not generic itself.
    pub fixed_argument: Option<Type>,
    pub params: Vec<Type>,
    fields: Vec<(String, Type)>,
}

impl Generator {
    fn ancestry(&self, class: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(class), |&class| self.classes[class].superclass)
    }

    pub fn is_below(&self, class: usize, above: usize) -> bool {
        self.ancestry(class).any(|ancestor| ancestor == above)
    }

    pub fn root(&self, class: usize) -> usize {
        self.ancestry(class).last().unwrap_or(class)
    }

    /// All of them, the inherited ones first.
    pub fn fields(&self, class: usize, argument: Option<&Type>) -> Vec<(String, Type)> {
        let info = &self.classes[class];
        let argument = info.fixed_argument.as_ref().or(argument);
        let mut fields = info.superclass.map_or(Vec::new(), |above| self.fields(above, argument));
        fields.extend(info.fields.iter().map(|(name, ty)| (name.clone(), ty.at(argument))));
        fields
    }

    pub fn class_type(&self, class: usize, argument: Option<&Type>) -> Type {
        Type::Class(
            class,
            argument.filter(|_| self.classes[class].is_generic).cloned().map(Box::new),
        )
    }

    /// A run of classes, each with its case of its hierarchy's digest.
    pub fn class_run(&mut self) -> String {
        let mut text = String::new();
        if self.has("interfaces") && self.one_in(2) {
            let name = self.fresh("I");
            text += &format!("interface {name}\n");
            self.scope.push(Entry::Interface(name));
        }
        for _ in 0..self.rng.usize(1..=if self.has("few classes") { 4 } else { 12 }) {
            let open =
                self.visible_classes().filter(|&id| self.classes[id].kind != Kind::Existential);
            let superclass = self.rng.choice(open.collect::<Vec<_>>()).filter(|_| !self.one_in(8));
            let first = self.classes.len();
            let kind = match self.rng.u8(..5) {
                0 => Kind::Abstract,
                1 if superclass.is_some_and(|id| !self.classes[id].is_generic) => Kind::Existential,
                _ => Kind::Concrete,
            };
            text += &self.class(kind, superclass, true);
            // An abstract class becomes a type only once it has an instance that needs no other.
            if kind == Kind::Abstract {
                text += &self.class(Kind::Concrete, Some(first), false);
            }
            for id in first..self.classes.len() {
                self.announce(id);
            }
            for id in first..self.classes.len() {
                text += &self.digest_case(id);
            }
        }
        text
    }

    fn announce(&mut self, id: usize) {
        self.scope.push(Entry::Class(id));
        let class = &self.classes[id];
        if class.kind == Kind::Existential {
            return;
        }
        self.scope.push(Entry::Type(self.class_type(id, Some(&Type::parameter()))));
        if class.is_generic && self.has("wildcards") && self.one_in(2) {
            self.scope.push(Entry::Type(Type::Wildcard(id)));
        } else if !self.classes[id].is_generic && self.has("structural types") && self.one_in(4) {
            let extra = Box::new(self.new_type(1));
            self.scope.push(Entry::Type(Type::Structural(id, extra)));
        }
    }

    fn class(&mut self, kind: Kind, superclass: Option<usize>, may_fix_argument: bool) -> String {
        let mut fixed_argument = superclass.and_then(|id| self.classes[id].fixed_argument.clone());
        let mut is_generic = match superclass {
            Some(above) => self.classes[above].is_generic,
            None => self.has("generic classes") && self.one_in(3),
        };
        if is_generic && superclass.is_some() && may_fix_argument && self.one_in(3) {
            (is_generic, fixed_argument) = (false, Some(self.new_type(1)));
        }
        let mut params =
            if self.one_in(12) { self.several(8, 16, |this| this.new_type(0)) } else { Vec::new() };
        params.extend(self.several(0, 2, |this| this.member_type(is_generic)));
        // The superclass may need a value of the parameter, and there is no other way to get one.
        params.extend(is_generic.then(Type::parameter));

        let fields = Vec::new();
        let mut class = Class { kind, superclass, is_generic, fixed_argument, params, fields };
        let text = self.before(0, |this| this.class_declaration(&mut class));
        self.classes.push(class);
        text
    }

    /// Gives the class a field for each parameter.
    fn class_declaration(&mut self, class: &mut Class) -> String {
        let names: Vec<_> = class.params.iter().map(|ty| self.bind(ty)).collect();
        let typed = names.iter().zip(&class.params).map(|(name, ty)| format!("{name} : {ty}"));
        let mut header: Vec<_> = typed.collect();
        let argument = class.fixed_argument.clone().unwrap_or(Type::parameter());
        let extends =
            class.superclass.map_or(String::new(), |above| self.extends(above, &argument));
        class.fields = class.params.iter().map(|ty| (self.fresh("field"), ty.clone())).collect();
        let mut fields = Vec::new();
        for ((field, ty), mut value) in class.fields.iter().zip(names) {
            if self.one_in(3) {
                value = format!("(note (Word.fromInt (pick 9)); {})", self.initialiser(ty));
            }
            fields.push(format!("{field} : {ty} = {value}"));
        }
        let mut variable = if class.is_generic { "'p" } else { "" };
        if class.kind == Kind::Existential {
            variable = "'h";
            header.extend(["hidden : 'h".into(), "reveal : 'h -> word".into()]);
            fields.extend(["hidden".into(), "reveal".into()]);
        }
        let interface = self.rng.choice(self.interfaces()).filter(|_| self.one_in(3));
        let implements = interface.map_or(String::new(), |name| format!("implements {name}"));
        let (id, header, fields) = (self.classes.len(), parenthesised(header), fields.join(", "));
        let mark = if class.kind == Kind::Abstract { "abstract" } else { "" };
        format!("{mark} class {variable} C{id}{header} {extends} {implements} of {{{fields}}}\n")
    }

    fn extends(&mut self, superclass: usize, argument: &Type) -> String {
        let wanted = self.classes[superclass].params.clone();
        let arguments =
            parenthesised(wanted.iter().map(|ty| self.initialiser(&ty.at(Some(argument)))));
        format!("extends {} {arguments}", self.class_type(superclass, Some(argument)))
    }

    /// It makes only the simplest objects, so that making one always ends.
    fn initialiser(&mut self, ty: &Type) -> String {
        self.variable(ty).unwrap_or_else(|| self.literal(ty, 0))
    }

    fn digest_case(&mut self, id: usize) -> String {
        let root = self.root(id);
        let mut parts = self.classes[id].fields.clone();
        let mut labels: Vec<_> = parts.iter().map(|field| field.0.clone()).collect();
        if self.classes[id].kind == Kind::Existential {
            labels.extend(["hidden".into(), "reveal".into()]);
            parts.push(("(reveal hidden)".into(), Type::word()));
        }
        let (variable, inner, inner_type) = match self.classes[root].is_generic {
            true => ("'p", ", inner", "* ('p -> word)"),
            false => ("", "", ""),
        };
        let (function, inherited) = match id == root {
            true => (
                format!("fun {variable} digestC{id} : #{variable} C{id} {inner_type} -> word\n"),
                "0w1",
            ),
            false => (String::new(), "super ()"),
        };
        let (labels, digest) = (labels.join(", "), self.digest_all(&parts));
        format!(
            "{function}extend fun {variable} digestC{root} (C{id} {{{labels}}}{inner}) =\n \
             if isAllowed () then mix ({inherited} + 0w{id}, {digest}) else 0w0\n"
        )
    }
}
