//! Patterns as their user would write them.

use emlc_syntax::Label;
use num_bigint::{BigInt, Sign};
use rustc_hash::FxHashMap;

use super::constants::primitive;
use super::coverage::Witness;
use super::pattern::{Node, Part, Pattern, Test};
use crate::declared::PrimitiveTy;
use crate::ids::{ClassId, ConId, FunctionId, Ty};
use crate::tables::Tables;
use crate::typed::Const;
use crate::types::{TyKind, is_tuple};

pub struct Printer<'t> {
    tables: &'t Tables,
    /// The qualifier that the reader's own names go without.
    prefix: &'t str,
    spellings: Option<&'t Spellings>,
}

/// Names to print in place of the declared ones.
#[derive(Default)]
pub struct Spellings {
    pub classes: FxHashMap<ClassId, String>,
    pub constructors: FxHashMap<ConId, String>,
    pub functions: FxHashMap<FunctionId, String>,
}

/// How tightly a pattern's text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Infix,
    Application,
    Atom,
}

impl<'t> Printer<'t> {
    pub fn new(tables: &'t Tables, prefix: &'t str) -> Printer<'t> {
        Printer { tables, prefix, spellings: None }
    }

    pub fn spelled(tables: &'t Tables, spellings: &'t Spellings) -> Printer<'t> {
        Printer { tables, prefix: "", spellings: Some(spellings) }
    }

    pub fn class(&self, class: ClassId) -> &'t str {
        self.spell(|all| all.classes.get(&class), &self.tables.classes[class].name)
    }

    pub fn function(&self, function: FunctionId) -> &'t str {
        self.spell(|all| all.functions.get(&function), &self.tables.functions[function].name)
    }

    fn spell(&self, find: impl Fn(&'t Spellings) -> Option<&'t String>, name: &'t str) -> &'t str {
        self.spellings.and_then(find).map_or_else(|| self.name(name), String::as_str)
    }

    /// `name`, without the structures that are around the reader too.
    pub fn name(&self, name: &'t str) -> &'t str {
        let mut outer = self.prefix.rmatch_indices('.').map(|(dot, _)| &self.prefix[..=dot]);
        outer.find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(name)
    }

    /// A pattern on its own. Curried arguments stand side by side.
    pub fn pattern(&self, pattern: &Pattern) -> String {
        match pattern.node() {
            Some(node @ Node { test: Test::Arguments(1), .. }) => {
                self.at(node.part(&Part::Label(Label::of_index(0))), Level::Infix)
            }
            _ => self.at(pattern, Level::Infix),
        }
    }

    /// `f (C _, _)`, where `pattern` is a case's.
    pub fn call(&self, function: FunctionId, pattern: &Pattern) -> String {
        let types = &self.tables.functions[function].arguments;
        let arguments = types.iter().enumerate().map(|(index, &ty)| {
            match (pattern.part(&Part::Label(Label::of_index(index))), self.tables.types.kind(ty)) {
                (Pattern::Any, TyKind::Record(fields)) if is_tuple(fields) => {
                    format!("({})", vec!["_"; fields.len()].join(", "))
                }
                (argument, _) => self.at(argument, Level::Atom),
            }
        });
        format!("{} {}", self.function(function), join(arguments, " "))
    }

    /// `extend fun f (C _, _)`.
    pub fn header(&self, function: FunctionId, pattern: &Pattern) -> String {
        format!("extend fun {}", self.call(function, pattern))
    }

    /// The value of `witness` in quotes, with a word on a subclass in it that is out of sight.
    pub fn witness(&self, witness: &Witness) -> String {
        let value = self.pattern(&witness.value);
        let Some(class) = witness.unknown_below else { return format!("`{value}`") };
        let (info, name) = (&self.tables.classes[class], self.class(class));
        let kind = if info.is_interface { "class that implements" } else { "subclass of" };
        match witness.is_below_sealed {
            true => format!("`{value}`, given a hidden {kind} `{name}`"),
            false => format!("`{value}`, if another unit adds a {kind} `{name}`"),
        }
    }

    fn at(&self, pattern: &Pattern, needed: Level) -> String {
        let Some(node) = pattern.node() else { return "_".into() };
        let (text, level) = self.node(node);
        if level < needed { format!("({text})") } else { text }
    }

    fn node(&self, node: &Node) -> (String, Level) {
        let argument = node.part(&Part::Argument);
        let applied = |name: &str, has_argument: bool| {
            let is_symbolic = !name.starts_with(|c: char| c.is_alphabetic());
            let name = if is_symbolic { format!("op {name}") } else { name.to_string() };
            match has_argument {
                true => (format!("{name} {}", self.at(argument, Level::Atom)), Level::Application),
                false => (name, Level::Atom),
            }
        };
        match &node.test {
            Test::Arguments(count) => {
                (self.components(node, *count, Level::Atom, " "), Level::Infix)
            }
            Test::Record => (self.record(node), Level::Atom),
            Test::Ref => applied("ref", true),
            Test::Const(value) => (self.constant(value, node.ty), Level::Atom),
            Test::Con(ConId::NIL | ConId::CONS) => self.list(node),
            Test::Con(ConId::SMALL_INT) => (self.at(argument, Level::Atom), Level::Atom),
            Test::Con(ConId::LARGE_INT) => {
                (large_integer(argument).unwrap_or("_".into()), Level::Atom)
            }
            Test::Con(con) => {
                let info = &self.tables.cons[*con];
                applied(
                    self.spell(|all| all.constructors.get(con), &info.name),
                    info.argument.is_some(),
                )
            }
            Test::Exn(exn) => {
                let info = &self.tables.exns[*exn];
                applied(self.name(&info.name), info.argument.is_some())
            }
            Test::Class(class) => {
                let fields = match node.parts.is_empty() {
                    true => "_".into(),
                    false => format!("{{{}}}", self.fields(node)),
                };
                (format!("{} {fields}", self.class(*class)), Level::Application)
            }
        }
    }

    fn components(&self, node: &Node, count: usize, level: Level, separator: &str) -> String {
        let part = |index| node.part(&Part::Label(Label::of_index(index)));
        join((0..count).map(|index| self.at(part(index), level)), separator)
    }

    fn record(&self, node: &Node) -> String {
        match self.tables.types.kind(node.ty) {
            TyKind::Record(all) if is_tuple(all) => {
                format!("({})", self.components(node, all.len(), Level::Infix, ", "))
            }
            TyKind::Record(all) if all.len() == node.parts.len() => {
                format!("{{{}}}", self.fields(node))
            }
            _ if node.parts.is_empty() => "_".into(),
            _ => format!("{{{}, ...}}", self.fields(node)),
        }
    }

    fn fields(&self, node: &Node) -> String {
        let fields = node.parts.iter().filter_map(|(part, inner)| {
            let name = match part {
                Part::Label(label) => label.to_string(),
                Part::Field(field) => self.tables.fields[*field].name.to_string(),
                Part::Argument => return None,
            };
            Some(format!("{name} = {}", self.at(inner, Level::Infix)))
        });
        join(fields, ", ")
    }

    fn list(&self, first: &Node) -> (String, Level) {
        let mut items = Vec::new();
        let mut rest = Some(first);
        while let Some(cell) = rest.filter(|node| node.test == Test::Con(ConId::CONS)) {
            let part =
                |index| cell.part(&Part::Argument).part(&Part::Label(Label::of_index(index)));
            items.push(part(0));
            rest = part(1).node();
        }
        let items =
            |level, separator| join(items.iter().map(|item| self.at(item, level)), separator);
        match rest {
            Some(_) => (format!("[{}]", items(Level::Infix, ", ")), Level::Atom),
            None => (format!("{} :: _", items(Level::Application, " :: ")), Level::Infix),
        }
    }

    fn constant(&self, value: &Const, ty: Ty) -> String {
        match (value, primitive(self.tables, ty)) {
            (Const::Int(code), Some(PrimitiveTy::Char)) => format!("#{}", quoted(&[*code as u8])),
            (Const::Int(bits), Some(PrimitiveTy::Word(_))) => format!("0w{}", *bits as u64),
            (Const::Int(number), _) => number.to_string().replace('-', "~"),
            (Const::Real(bits), _) => format!("{:?}", f64::from_bits(*bits)).replace('-', "~"),
            (Const::String(bytes), _) => quoted(bytes),
        }
    }
}

fn join(texts: impl Iterator<Item = String>, separator: &str) -> String {
    texts.collect::<Vec<_>>().join(separator)
}

fn large_integer(argument: &Pattern) -> Option<String> {
    let test = |index| Some(&argument.part(&Part::Label(Label::of_index(index))).node()?.test);
    let Test::Const(Const::String(magnitude)) = test(1)? else { return None };
    let sign = if *test(0)? == Test::Con(ConId::TRUE) { "~" } else { "" };
    Some(format!("{sign}{}", BigInt::from_bytes_le(Sign::Plus, magnitude)))
}

fn quoted(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '"' | '\\' => text.extend(['\\', character]),
                '\n' => text.push_str("\\n"),
                '\t' => text.push_str("\\t"),
                _ if character.is_ascii_control() => text += &format!("\\{:03}", character as u8),
                _ => text.push(character),
            }
        }
        text.extend(chunk.invalid().iter().map(|byte| format!("\\{byte:03}")));
    }
    text + "\""
}
