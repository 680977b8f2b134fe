//! A class or an interface, and its text.

use super::types::{Bindings, Bound, Head, Mark, Ty, joined, sequence, where_clause};

/// Its types are over `parameter(0)`, `parameter(1)` and so on.
#[derive(Clone, Default)]
pub struct Class {
    pub marks: Vec<Mark>,
    pub bounds: Vec<Bound>,
    pub is_interface: bool,
    pub is_abstract: bool,
    pub is_sealed: bool,
    pub superclass: Option<Ty>,
    pub interfaces: Vec<Ty>,
    /// The constructor takes them all. The first `inherited` go to the superclass's.
    pub fields: Vec<(String, Ty)>,
    pub inherited: usize,
    /// An inherited field that it narrows.
    pub restated: Option<usize>,
}

pub fn parameter(index: usize) -> Ty {
    Ty::named(format!("'p{index}"))
}

pub fn arguments(ty: &Ty) -> Bindings {
    ty.parts.iter().enumerate().map(|(index, part)| (parameter(index), part.clone())).collect()
}

impl Class {
    pub fn is_concrete(&self) -> bool {
        !self.is_abstract && !self.is_interface
    }

    pub fn parents(&self) -> impl Iterator<Item = &Ty> {
        self.superclass.iter().chain(&self.interfaces)
    }

    pub fn own_type(&self, number: usize) -> Ty {
        Head::Class(number).of((0..self.marks.len()).map(parameter).collect::<Vec<_>>())
    }

    pub fn text(&self, number: usize, is_specification: bool) -> String {
        let marked = |(index, mark): (usize, &Mark)| format!("{}{}", mark.sign(), parameter(index));
        let params: Vec<_> = self.marks.iter().enumerate().map(marked).collect();
        let name = format!("{}C{number}", sequence(&params));
        let sealed = if self.is_sealed { "sealed " } else { "" };
        let interfaces = |word| match self.interfaces.is_empty() {
            true => String::new(),
            false => format!(" {word} {}", joined(&self.interfaces, ", ")),
        };
        if self.is_interface {
            return format!("{sealed}interface {name}{}", interfaces("extends"));
        }
        let typed = |(label, ty): &(String, Ty)| format!("{label} : {ty}");
        let (inherited, own) = self.fields.split_at(self.inherited);
        let extends = self.superclass.as_ref().map_or(String::new(), |ty| match is_specification {
            true => format!(" extends {ty}"),
            false => format!(" extends {ty}({})", joined(inherited.iter().map(|it| &it.0), ", ")),
        });
        let own = self.restated.iter().map(|&index| &inherited[index]).chain(own);
        let own =
            joined(own.map(|it| if is_specification { typed(it) } else { it.0.clone() }), ", ");
        format!(
            "{sealed}{}class {name}({}){extends}{}{}{}",
            if self.is_abstract { "abstract " } else { "" },
            joined(self.fields.iter().map(typed), ", "),
            interfaces("implements"),
            where_clause(&self.bounds),
            if own.is_empty() { own } else { format!(" of {{{own}}}") },
        )
    }
}
