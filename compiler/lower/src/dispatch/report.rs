//! The text of `--emit dispatch`.

use std::collections::BTreeSet;

use emlc_ir::{Element, TableEntries};
use emlc_syntax::Span;

use super::decisions::{Node, NodeId};
use super::dispatchers::{Dispatchers, Method, Storage, TableUse};
use super::{Generic, Position};
use crate::classes::{TagRange, Tags};
use crate::lowerer::Lowerer;
use crate::types::{Mode, Mono, MonoKind};

/// Longer tables, lists of intervals and types are cut short.
const MAX_SHOWN: usize = 256;
const MAX_TYPE_DEPTH: usize = 4;

fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}

fn byte_size(table: &TableUse) -> usize {
    match (&table.cells, table.storage) {
        (_, Storage::Computed) => 0,
        (TableEntries::Code(functions), _) => 8 * functions.len(),
        (TableEntries::Numbers(numbers), Storage::JumpTable) => 4 * numbers.len(),
        (TableEntries::Numbers(numbers), Storage::Data) => match numbers.iter().max().unwrap_or(&0)
        {
            0..=0xff => numbers.len(),
            0x100..=0xffff => 2 * numbers.len(),
            _ => 4 * numbers.len(),
        },
    }
}

impl Dispatchers {
    pub fn table_bytes(&self) -> usize {
        self.made.values().flat_map(|made| &made.tables).map(byte_size).sum()
    }
}

fn position_name(generic: &Generic, position: &Position) -> String {
    let fields = position.path.iter().rev().map(|field| format!("#{} of ", field.0));
    let argument = match generic.arguments.len() {
        1 => "the argument".into(),
        _ => format!("argument {}", position.argument + 1),
    };
    fields.chain([argument]).collect()
}

impl Lowerer<'_> {
    pub(super) fn describe_program(
        &self,
        tags: &Tags,
        sections: &[String],
        bytes: usize,
    ) -> String {
        let mut lines =
            vec![format!("{} constructed", count(tags.owners.len(), "class is", "classes are"))];
        for (tag, &owner) in tags.owners.iter().enumerate() {
            let name = &self.tables.classes[self.classes.class(owner)].name;
            let types = self.at_types(self.classes.arguments(owner));
            let added: Vec<_> = self.added_fields(owner).map(|field| field.name.as_str()).collect();
            let with =
                if added.is_empty() { "".into() } else { format!(" with {}", added.join(", ")) };
            lines.push(format!("  tag {tag}: {name}{types}{with}"));
        }
        lines.extend(match self.monos.mode {
            Mode::Specialised => None,
            Mode::Uniform => {
                Some("polymorphic recursion makes all values use the uniform representation".into())
            }
            Mode::Described => {
                Some("all values are objects, and types are described at run time".into())
            }
        });
        let total = format!("all tables: {}\n", count(bytes, "byte", "bytes"));
        [&[lines.join("\n")], sections, &[total]].concat().join("\n\n")
    }

    pub(super) fn describe_dispatch(
        &self,
        all: &Dispatchers,
        tags: &Tags,
        mut calls: Vec<(Span, Option<NodeId>)>,
    ) -> String {
        let generic = &self.dispatch.generics[all.generic];
        let info = &self.tables.functions[generic.function];
        let live = generic.cases.iter().filter(|case| case.code.is_some()).count();
        let mut lines = vec![
            format!(
                "fun {}{} ({})",
                info.name,
                self.at_types(&generic.type_args),
                self.place(info.span)
            ),
            format!("  {}, of which {live} can run", count(generic.cases.len(), "case", "cases")),
        ];
        for position in &generic.positions {
            let classes = tags.possible(position.known).iter().map(TagRange::len).sum();
            let name = position_name(generic, position);
            lines.push(format!("  {name}: {}", count(classes, "class", "classes")));
        }
        let mut nodes: Vec<_> = all.numbers.keys().copied().collect();
        nodes.sort_unstable_by_key(|node| all.numbers[node]);
        nodes.into_iter().for_each(|node| self.describe_dispatcher(all, node, &mut lines));
        lines.push(format!("  tables: {}", count(all.table_bytes(), "byte", "bytes")));

        calls.sort_unstable();
        calls.dedup();
        for (span, node) in calls {
            let call = match span {
                Span::BUILTIN => "call as a value".into(),
                _ => format!("call at {}", self.place(span)),
            };
            lines.push(format!("  {call}: {}", self.describe_call(all, node)));
        }
        lines.join("\n")
    }

    fn describe_call(&self, all: &Dispatchers, node: Option<NodeId>) -> String {
        let Some(node) = node else { return "never runs, as no argument is constructed".into() };
        let method = match all.made[&node].method {
            Method::Direct => return format!("direct, to {}", self.node_name(all, node)),
            Method::Patterns => "patterns",
            Method::Switch => "switch",
            Method::TablesAndSwitch => "table and switch",
            Method::Tables => "table",
        };
        format!("{method}, in {}", self.node_name(all, node))
    }

    fn node_name(&self, all: &Dispatchers, node: NodeId) -> String {
        match &all.decisions.nodes[node] {
            Node::Run(cases) if cases.len() == 1 => self.case_name(all, cases[0]),
            _ => format!("dispatcher {}", all.numbers[&node]),
        }
    }

    fn case_name(&self, all: &Dispatchers, index: usize) -> String {
        let case = self.dispatch.generics[all.generic].cases[index].id;
        format!("the case at {}", self.place(self.tables.cases[case].span))
    }

    fn describe_dispatcher(&self, all: &Dispatchers, node: NodeId, lines: &mut Vec<String>) {
        let (made, name) = (&all.made[&node], self.node_name(all, node));
        let generic = &self.dispatch.generics[all.generic];
        match (&all.decisions.nodes[node], made.method) {
            (Node::Run(cases), _) => {
                lines.push(format!("  {name}: a decision tree on patterns and constants, among"));
                lines
                    .extend(cases.iter().map(|&case| format!("    {}", self.case_name(all, case))));
            }
            (Node::Test(test), Method::Switch) => {
                let position = position_name(generic, &generic.positions[test.position]);
                lines.push(format!("  {name}: a switch on the tag of {position}"));
                let ends = test.intervals[1..].iter().map(|interval| interval.0).chain([test.end]);
                for (&(start, child), end) in test.intervals.iter().zip(ends) {
                    let tags = match end - start {
                        1 => format!("tag {start}"),
                        _ => format!("tags {start} to {}", end - 1),
                    };
                    lines.push(format!("    {tags}: {}", self.node_name(all, child)));
                }
            }
            (Node::Test(_), method) => {
                let end = if method == Method::Tables { "an indirect call" } else { "a switch" };
                lines.push(format!("  {name}: tables, then {end}"));
                made.tables.iter().for_each(|used| self.describe_table(generic, used, lines));
                let entries = made.entries.iter().enumerate();
                lines.extend(entries.map(|(number, &entry)| {
                    format!("    entry {number}: {}", self.node_name(all, entry))
                }));
            }
        }
    }

    fn describe_table(&self, generic: &Generic, used: &TableUse, lines: &mut Vec<String>) {
        let module = &self.output.module;
        let cells: Vec<String> = match &used.cells {
            TableEntries::Numbers(numbers) => numbers.iter().map(u32::to_string).collect(),
            TableEntries::Code(code) => {
                code.iter().map(|&id| module.functions[id].name.clone()).collect()
            }
        };
        let width = cells.len() / used.rows.unwrap_or(1);
        let form = match used.rows {
            Some(rows) => format!("{} of {width}", count(rows, "row", "rows")),
            None => {
                let groups = cells.iter().collect::<BTreeSet<_>>().len();
                format!("{width} tags in {}", count(groups, "group", "groups"))
            }
        };
        let position = position_name(generic, &generic.positions[used.position]);
        let size = count(byte_size(used), "byte", "bytes");
        lines.push(match used.storage {
            Storage::Data => format!("    by {position}: {form}, {size}"),
            Storage::Computed => format!("    by {position}: {form}, computed"),
            Storage::JumpTable => format!("    by {position}: {form}, {size} as a jump table"),
        });
        if cells.len() <= MAX_SHOWN {
            let pad = cells.iter().map(String::len).max().unwrap_or(0);
            let row = |row: &[String]| {
                row.iter().map(|cell| format!(" {cell:>pad$}")).collect::<Vec<_>>()
            };
            lines.extend(cells.chunks(width).map(|cells| format!("     {}", row(cells).concat())));
        }
    }

    fn place(&self, span: Span) -> String {
        match self.output.sources.get(span.file) {
            Some(file) => {
                format!("{}:{}:{}", file.path, file.line(span.start), file.column(span.start))
            }
            None => "built in".into(),
        }
    }

    fn at_types(&self, args: &[Mono]) -> String {
        if args.is_empty() {
            String::new()
        } else {
            format!(" at {}", self.type_list(args, ", ", 0))
        }
    }

    fn type_list(&self, types: &[Mono], separator: &str, depth: usize) -> String {
        let names: Vec<_> = types.iter().map(|&ty| self.type_name(ty, depth + 1)).collect();
        names.join(separator)
    }

    /// Types with the same representation are one type by now, and go by the commonest name.
    fn type_name(&self, ty: Mono, depth: usize) -> String {
        let applied = |args: &[Mono], name: &str| match args {
            [] => name.to_string(),
            [_] => format!("{} {name}", self.type_list(args, "", depth)),
            _ => format!("({}) {name}", self.type_list(args, ", ", depth)),
        };
        match self.monos.kind(ty) {
            _ if depth > MAX_TYPE_DEPTH => "...".into(),
            _ if ty == Mono::UNIT => "unit".into(),
            _ if ty == Mono::STRING => "string".into(),
            MonoKind::Scalar(element) => scalar_name(*element).into(),
            MonoKind::Object => "object".into(),
            MonoKind::Exact(erased, _) => self.type_name(*erased, depth),
            MonoKind::Record { fields, .. } => {
                format!("({})", self.type_list(fields, " * ", depth))
            }
            MonoKind::Arrow(from, to) => {
                format!("({})", self.type_list(&[*from, *to], " -> ", depth))
            }
            MonoKind::Data(tycon, args) => applied(args, &self.tables.tycons[*tycon].name),
            MonoKind::Cell(content) => applied(&[*content], "ref"),
            MonoKind::Array(content) => applied(&[*content], "array"),
            MonoKind::Vector(content) => applied(&[*content], "vector"),
        }
    }
}

fn scalar_name(element: Element) -> &'static str {
    match element {
        Element::I8 => "Int8.int",
        Element::U8 => "char",
        Element::I16 => "Int16.int",
        Element::U16 => "Word16.word",
        Element::I32 => "Int32.int",
        Element::U32 => "Word32.word",
        Element::I64 | Element::Ref => "int",
        Element::F32 => "Real32.real",
        Element::F64 => "real",
    }
}
