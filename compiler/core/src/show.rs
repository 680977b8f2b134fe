//! Types as the user would write them.

use std::ops::Range;

use emlc_syntax::{Name, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::declared::CAPTURED;
use crate::ids::{ClassId, Ty, TyConId, TyParamId, UnknownId};
use crate::tables::Tables;
use crate::types::{TyKind, is_tuple};

pub fn ty(tables: &Tables, ty: Ty) -> String {
    Printer::new(tables, &[ty]).print(ty)
}

/// `1 argument`, `2 arguments`.
pub fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

/// `` `a`, `b` and `c` ``.
pub fn list<T: std::fmt::Display>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| format!("`{item}`")).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// How tightly a place binds the type that stands in it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Anywhere,
    LeftOfArrow,
    InTuple,
    Argument,
}

/// Prints several types of one message, so that their variables are named alike.
pub struct Printer<'t> {
    tables: &'t Tables,
    /// The unknowns that must admit equality.
    pub equality: FxHashSet<UnknownId>,
    /// Names that start with this are printed without it.
    pub prefix: &'t str,
    /// Past this many characters, the rest of a type is left out.
    pub longest: usize,
    /// Names to use in place of the declared ones.
    pub tycon_names: FxHashMap<TyConId, String>,
    pub class_names: FxHashMap<ClassId, String>,
    variables: FxHashMap<Ty, String>,
    wildcards: FxHashMap<Ty, String>,
    taken: FxHashSet<String>,
    text: String,
    marked: Range<usize>,
}

impl<'t> Printer<'t> {
    /// Names that the user wrote in `types` are not given to other variables.
    pub fn new(tables: &'t Tables, types: &[Ty]) -> Printer<'t> {
        let mut taken = FxHashSet::default();
        for &ty in types {
            tables.types.walk(ty, |_, kind| {
                if let TyKind::Param(param) = kind {
                    taken.insert(tables.ty_params[*param].name.trim_start_matches('\'').into());
                }
            });
        }
        let (equality, tycon_names, class_names, variables, wildcards) = Default::default();
        Printer {
            tables,
            equality,
            prefix: "",
            longest: 600,
            tycon_names,
            class_names,
            variables,
            wildcards,
            taken,
            text: String::new(),
            marked: 0..0,
        }
    }

    pub fn print(&mut self, ty: Ty) -> String {
        self.write(ty, Place::Anywhere, None);
        std::mem::take(&mut self.text)
    }

    /// Also gives the place of the part that `path`, a list of child indices, leads to.
    pub fn print_marking(&mut self, ty: Ty, path: &[usize]) -> (String, Range<usize>) {
        self.marked = 0..0;
        self.write(ty, Place::Anywhere, Some(path));
        (std::mem::take(&mut self.text), self.marked.clone())
    }

    fn write(&mut self, ty: Ty, place: Place, path: Option<&[usize]>) {
        if self.text.len() > self.longest {
            return self.text.push_str("...");
        }
        let loosest_place = match self.tables.types.kind(ty) {
            TyKind::Arrow(..) => Place::Anywhere,
            TyKind::Record(fields) if !fields.is_empty() && is_tuple(fields) => Place::LeftOfArrow,
            TyKind::Intersection(parts) if self.has_ampersand(parts) => Place::InTuple,
            _ => Place::Argument,
        };
        let (open, close) = if place > loosest_place { ("(", ")") } else { ("", "") };
        self.text.push_str(open);
        let start = self.text.len();
        self.write_bare(ty, path);
        if path == Some(&[]) {
            self.marked = start..self.text.len();
        }
        self.text.push_str(close);
    }

    fn write_bare(&mut self, ty: Ty, path: Option<&[usize]>) {
        let tables = self.tables;
        match tables.types.kind(ty) {
            TyKind::Error => self.text.push('_'),
            TyKind::Unknown(unknown) => self.write_variable(ty, self.equality.contains(unknown)),
            TyKind::Param(param)
                if let Some(it) = self.wildcards.get(&tables.ty_params[*param].ty) =>
            {
                self.text.push_str(it)
            }
            TyKind::Param(param) => match &tables.ty_params[*param] {
                info if info.name.is_empty() => self.write_variable(ty, info.equality),
                info if info.name == CAPTURED => {
                    let start = self.text.len();
                    self.write_variable(ty, false);
                    self.text.replace_range(start..=start, CAPTURED);
                }
                info => self.text.push_str(&info.name),
            },
            TyKind::Con(tycon, args) => {
                let name = self.tycon_names.get(tycon).cloned();
                self.write_applied(
                    name.as_deref().unwrap_or(&tables.tycons[*tycon].name),
                    args,
                    path,
                );
            }
            TyKind::Class(class, args) => {
                let name = self.class_names.get(class).cloned();
                self.write_applied(
                    name.as_deref().unwrap_or(&tables.classes[*class].name),
                    args,
                    path,
                );
            }
            TyKind::Intersection(parts) => self.write_intersection(parts),
            TyKind::Field(..) => self.write_intersection(&[ty]),
            TyKind::Exists(binders, parts) => self.write_exists(binders, parts),
            TyKind::Record(fields) if fields.is_empty() => self.text.push_str("unit"),
            TyKind::Record(fields) if is_tuple(fields) => {
                self.write_each(&tables.types.children(ty), " * ", Place::InTuple, path);
            }
            TyKind::Record(fields) => {
                for (index, (label, field)) in fields.iter().enumerate() {
                    self.text += &format!("{}{label} : ", if index == 0 { "{" } else { ", " });
                    self.write(*field, Place::Anywhere, descend(path, index));
                }
                self.text.push('}');
            }
            TyKind::Arrow(from, to) => {
                self.write(*from, Place::LeftOfArrow, descend(path, 0));
                self.text.push_str(" -> ");
                self.write(*to, Place::Anywhere, descend(path, 1));
            }
        }
    }

    fn has_ampersand(&self, parts: &[Ty]) -> bool {
        let is_field = |part: &Ty| matches!(self.tables.types.kind(*part), TyKind::Field(..));
        let is_repeated = |(at, &part): (usize, &Ty)| {
            parts[..at].iter().any(|&it| self.tables.same_head(it, part))
        };
        parts.iter().filter(|it| !is_field(it)).count() > 1
            || parts.iter().enumerate().any(is_repeated)
    }

    /// The fields stand after the last class: `A & B {l : int}`. A label that is repeated starts
    /// another part.
    fn write_intersection(&mut self, parts: &[Ty]) {
        let tables = self.tables;
        let is_field = |part: &Ty| matches!(tables.types.kind(*part), TyKind::Field(..));
        let (fields, nominal): (Vec<Ty>, Vec<Ty>) = parts.iter().copied().partition(is_field);
        self.text.push_str(if nominal.is_empty() { "Object" } else { "" });
        self.write_each(&nominal, " & ", Place::Argument, None);
        for (index, &part) in fields.iter().enumerate() {
            if let TyKind::Field(field, ty) = tables.types.kind(part) {
                let opening = match index {
                    0 => " {",
                    _ if fields[..index].iter().any(|&it| tables.same_head(it, part)) => {
                        "} & Object {"
                    }
                    _ => ", ",
                };
                self.text += &format!("{opening}{} : ", tables.fields[*field].name);
                self.write(*ty, Place::Anywhere, None);
            }
        }
        self.text.push_str(if fields.is_empty() { "" } else { "}" });
    }

    /// With wildcards, if they can say it.
    fn write_exists(&mut self, binders: &[TyParamId], parts: &[Ty]) {
        let tables = self.tables;
        let (body, bounds) = (parts[0], parts[1..].chunks(2).map(|pair| (pair[0], pair[1])));
        let is_hidden = |ty| binders.iter().any(|&binder| tables.mentions(ty, binder));
        let hidden = tables.param_types(binders);
        let args: Vec<Ty> =
            tables.types.children(body).iter().map(|&it| tables.types.resolve(it)).collect();
        let is_plain = hidden
            .iter()
            .all(|own| bounds.clone().filter(|it| it.0 == *own || it.1 == *own).count() <= 1)
            && args.iter().filter(|&&arg| is_hidden(arg)).eq(&hidden)
            && bounds.clone().all(|(sub, sup)| {
                hidden.contains(&sub) && !is_hidden(sup) || hidden.contains(&sup) && !is_hidden(sub)
            });
        if !is_plain {
            self.text.push_str(if hidden.len() > 1 { "(exists (" } else { "(exists " });
            self.write_each(&hidden, ", ", Place::Anywhere, None);
            self.text.push_str(if hidden.len() > 1 { ") . " } else { " . " });
            self.write(body, Place::Anywhere, None);
            for (index, (sub, sup)) in bounds.enumerate() {
                self.text.push_str(if index == 0 { " where " } else { ", " });
                self.write_each(&[sub, sup], " <: ", Place::Anywhere, None);
            }
            return self.text.push(')');
        }
        for &own in &hidden {
            let bound = bounds.clone().find_map(|(sub, sup)| {
                (sub == own).then_some(("<:", sup)).or((sup == own).then_some((">:", sub)))
            });
            let outer = std::mem::take(&mut self.text);
            let wildcard =
                bound.map_or("?".into(), |(sign, ty)| format!("(? {sign} {})", self.print(ty)));
            self.text = outer;
            self.wildcards.insert(own, wildcard);
        }
        self.write(body, Place::Anywhere, None);
    }

    fn write_each(&mut self, parts: &[Ty], between: &str, place: Place, path: Option<&[usize]>) {
        for (index, &part) in parts.iter().enumerate() {
            self.text.push_str(if index == 0 { "" } else { between });
            self.write(part, place, descend(path, index));
            if self.text.ends_with("...") {
                break;
            }
        }
    }

    fn write_applied(&mut self, name: &str, args: &[Ty], path: Option<&[usize]>) {
        if let [only] = args {
            self.write(*only, Place::Argument, descend(path, 0));
            self.text.push(' ');
        } else if !args.is_empty() {
            self.text.push('(');
            self.write_each(args, ", ", Place::Anywhere, path);
            self.text.push_str(") ");
        }
        self.text.push_str(name.strip_prefix(self.prefix).unwrap_or(name));
    }

    fn write_variable(&mut self, ty: Ty, equality: bool) {
        let name = self.variables.entry(self.tables.types.resolve(ty)).or_insert_with(|| {
            let mut unused = (0..).map(variable_name).filter(|name| !self.taken.contains(name));
            let name = unused.next().unwrap_or_default();
            self.taken.insert(name.clone());
            name
        });
        self.text.push_str(if equality { "''" } else { "'" });
        self.text.push_str(name);
    }
}

fn descend(path: Option<&[usize]>, index: usize) -> Option<&[usize]> {
    path?.split_first().filter(|(first, _)| **first == index).map(|(_, rest)| rest)
}

/// `a` to `z`, then `a1` and so on.
pub fn variable_name(index: usize) -> String {
    let letter = char::from(b'a' + (index % 26) as u8);
    if index < 26 { letter.into() } else { format!("{letter}{}", index / 26) }
}

/// The name and the place of declaration of the type or class at the head of `ty`.
pub fn declaration(tables: &Tables, ty: Ty) -> Option<(&Name, Span)> {
    match tables.types.kind(ty) {
        TyKind::Con(tycon, _) => Some((&tables.tycons[*tycon].name, tables.tycons[*tycon].span)),
        TyKind::Class(class, _) => {
            Some((&tables.classes[*class].name, tables.classes[*class].span))
        }
        _ => None,
    }
}
