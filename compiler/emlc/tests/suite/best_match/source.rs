//! A program as EML text: a structure for each unit, and a line for each declaration.

use super::model::{Kind, Program, Style, Tag, Term, Type};
use super::verdict::Declaration;

/// Writes names that start with `prefix`, so that several programs can share a file.
pub struct Writer<'p> {
    pub program: &'p Program,
    pub prefix: String,
}

fn commas(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

impl Writer<'_> {
    pub fn lines(&self) -> Vec<(Option<Declaration>, String)> {
        let program = self.program;
        let classes = program
            .classes
            .iter()
            .enumerate()
            .map(|(n, class)| (class.unit, Declaration::Class(n)));
        let functions =
            program.functions.iter().enumerate().map(|(n, f)| (f.unit, Declaration::Function(n)));
        let cases =
            program.cases.iter().enumerate().map(|(n, case)| (case.unit, Declaration::Case(n)));
        let all: Vec<_> = classes.chain(functions).chain(cases).collect();
        let mut lines = Vec::new();
        for unit in 0..program.sees.len() {
            lines.push((None, format!("structure {}{unit} = struct", self.prefix)));
            let own = all.iter().filter(|entry| entry.0 == unit);
            lines.extend(own.map(|entry| (Some(entry.1), self.declaration(Some(unit), entry.1))));
            lines.push((None, "end".into()));
        }
        lines
    }

    /// A line, outside every unit, that prints the result of a call.
    pub fn call(&self, function: usize, value: &Term) -> String {
        let types = &self.program.functions[function].arguments;
        let arguments = (0..types.len()).map(|key| self.value(value.part(key)));
        let call =
            format!("{} {}", self.function(None, function), self.arguments(function, arguments));
        format!("val () = print ({call} ^ \"\\n\")")
    }

    fn qualifier(&self, from: Option<usize>, unit: usize) -> String {
        if from == Some(unit) { String::new() } else { format!("{}{unit}.", self.prefix) }
    }

    fn class(&self, from: Option<usize>, class: usize) -> String {
        format!("{}C{class}", self.qualifier(from, self.program.classes[class].unit))
    }

    fn function(&self, from: Option<usize>, function: usize) -> String {
        format!("{}f{function}", self.qualifier(from, self.program.functions[function].unit))
    }

    fn declaration(&self, from: Option<usize>, declaration: Declaration) -> String {
        match declaration {
            Declaration::Class(class) => self.class_declaration(from, class),
            Declaration::Function(function) => self.function_declaration(from, function),
            Declaration::Case(number) => {
                let case = &self.program.cases[number];
                let count = self.program.functions[case.function].arguments.len();
                let patterns = (0..count).map(|key| self.pattern(from, case.pattern.part(key)));
                let (name, patterns) =
                    (self.function(from, case.function), self.arguments(case.function, patterns));
                let rest = if case.calls_super { " ^ \">\" ^ super ()" } else { "" };
                let glue = if case.is_glue { "glue " } else { "" };
                format!("extend {glue}fun {name} {patterns} = \"{number}\"{rest}")
            }
        }
    }

    fn class_declaration(&self, from: Option<usize>, class: usize) -> String {
        let info = &self.program.classes[class];
        let mut text = String::from(if info.is_sealed { "sealed " } else { "" });
        let fields = self.program.fields(class);
        let parameters =
            commas(fields.iter().map(|(key, ty)| format!("x{key} : {}", self.ty(from, ty))));
        text += &match info.kind {
            Kind::Interface => format!("interface C{class}"),
            Kind::Abstract => format!("abstract class C{class}({parameters})"),
            Kind::Concrete => format!("class C{class}({parameters})"),
        };
        if let Some(parent) = info.superclass {
            let inherited = self.program.fields(parent).into_keys().map(|key| format!("x{key}"));
            text += &format!(" extends {}({})", self.class(from, parent), commas(inherited));
        }
        if !info.interfaces.is_empty() {
            text += if info.kind == Kind::Interface { " extends " } else { " implements " };
            text += &commas(info.interfaces.iter().map(|&interface| self.class(from, interface)));
        }
        let own = info.restated.iter().map(|field| field.0).chain(info.field.iter().map(|_| class));
        if info.kind != Kind::Interface {
            text += &format!(" of {{{}}}", commas(own.map(|key| format!("x{key}"))));
        }
        text
    }

    fn function_declaration(&self, from: Option<usize>, function: usize) -> String {
        let info = &self.program.functions[function];
        let mut types: Vec<_> = info.arguments.iter().map(|ty| self.ty(from, ty)).collect();
        let owner = self.class(from, info.owner);
        let (variable, marked, bound) = match info.is_bounded {
            true => ("'a ", "#'a".into(), format!(" where 'a <: {owner}")),
            false => ("", format!("#{owner}"), String::new()),
        };
        types[info.owner_position] = marked;
        let argument = match info.style {
            Style::Tuple => types.join(" * "),
            Style::Curried => types.join(" -> "),
            Style::Record => format!(
                "{{{}}}",
                commas(types.iter().enumerate().map(|(key, ty)| format!("a{key} : {ty}")))
            ),
        };
        format!("fun {variable}f{function} : {argument} -> string{bound}")
    }

    fn ty(&self, from: Option<usize>, ty: &Type) -> String {
        match ty {
            Type::Int => "int".into(),
            Type::Bool => "bool".into(),
            Type::Option(inner) => format!("{} option", self.ty(from, inner)),
            Type::Class(class) => self.class(from, *class),
            Type::Arguments(_) => unreachable!("arguments are written one by one"),
        }
    }

    fn arguments(&self, function: usize, parts: impl Iterator<Item = String>) -> String {
        match self.program.functions[function].style {
            Style::Tuple => format!("({})", commas(parts)),
            Style::Curried => parts.map(|part| format!("({part})")).collect::<Vec<_>>().join(" "),
            Style::Record => format!(
                "{{{}}}",
                commas(parts.enumerate().map(|(key, part)| format!("a{key} = {part}")))
            ),
        }
    }

    fn pattern(&self, from: Option<usize>, pattern: &Term) -> String {
        let Term::Node(Tag::Class(class), parts) = pattern else {
            return plain(pattern, |inner| self.pattern(from, inner));
        };
        let tested = parts.iter().filter(|part| *part.1 != Term::Any);
        let fields =
            commas(tested.map(|(key, part)| format!("x{key} = {}", self.pattern(from, part))));
        let fields = if fields.is_empty() { "_".into() } else { format!("{{{fields}}}") };
        format!("{} {fields}", self.class(from, *class))
    }

    fn value(&self, value: &Term) -> String {
        let Term::Node(Tag::Class(class), parts) = value else {
            return plain(value, |inner| self.value(inner));
        };
        let arguments = commas(parts.values().map(|part| self.value(part)));
        // An added field must not change what runs. Whether there is one is as good as random.
        let is_minimal =
            self.program.classes[*class].is_sealed && !self.program.has_subclass(*class);
        let added = if !is_minimal && (class + arguments.len()) % 3 == 0 {
            " with {extra = 1}"
        } else {
            ""
        };
        format!("({} ({arguments}){added})", self.class(None, *class))
    }
}

/// What reads the same as a pattern and as an expression.
fn plain(term: &Term, inner: impl Fn(&Term) -> String) -> String {
    match term {
        Term::Any => "_".into(),
        Term::Node(Tag::Int(number), _) => number.to_string(),
        Term::Node(Tag::Bool(truth), _) => truth.to_string(),
        Term::Node(Tag::None, _) => "NONE".into(),
        Term::Node(Tag::Some, _) => format!("SOME ({})", inner(term.part(0))),
        Term::Node(Tag::Arguments | Tag::Class(_), _) => unreachable!("the caller writes these"),
    }
}
