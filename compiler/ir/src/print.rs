//! The text of a module, for `--emit ir` and for dumps.

use std::fmt::{self, Display, Formatter};

use crate::{
    BlockData, Call, Callee, Exit, FuncId, Function, Module, Op, Operand, SiteId, Static,
    TableEntries, Ty,
};

fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// `AddOverflows` as `add_overflows`.
fn snake_case(name: impl fmt::Debug) -> String {
    let mut text = String::new();
    for letter in format!("{name:?}").chars() {
        if letter.is_uppercase() && !text.is_empty() {
            text.push('_');
        }
        text.push(letter.to_ascii_lowercase());
    }
    text
}

impl Display for Ty {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(&snake_case(self))
    }
}

impl Display for Operand {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Operand::Value(value) => write!(out, "{value}"),
            Operand::Int(number) => write!(out, "{number}"),
            Operand::Real(bits) => write!(out, "{:?}", f64::from_bits(*bits)),
            Operand::Immediate(number) => write!(out, "#{number}"),
            Operand::Static(id) => write!(out, "{id}"),
            Operand::Code(id) => write!(out, "{id}"),
        }
    }
}

impl Display for Module {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        writeln!(out, "entry {}", self.entry)?;
        for (id, shape) in &self.shapes {
            let mutable = if shape.mutable { "mutable " } else { "" };
            writeln!(out, "{id} = {mutable}tag {} ({})", shape.tag, list(&shape.fields))?;
        }
        for (id, object) in &self.statics {
            match object {
                Static::Record(shape, fields) => {
                    writeln!(out, "{id} = {shape} ({})", list(fields))?
                }
                Static::Bytes(bytes) => writeln!(out, "{id} = \"{}\"", bytes.escape_ascii())?,
            }
        }
        for (id, global) in &self.globals {
            writeln!(out, "{id} {} : {}", global.name, global.ty)?;
        }
        for (id, table) in &self.tables {
            let entries = match &table.entries {
                TableEntries::Numbers(numbers) => list(numbers),
                TableEntries::Code(functions) => list(functions),
            };
            writeln!(out, "{id} {} = [{entries}]", table.name)?;
        }
        self.functions.keys().try_for_each(|id| write!(out, "\n{}", self.display_function(id)))
    }
}

impl Module {
    pub fn display_function(&self, id: FuncId) -> impl Display + '_ {
        Printer { module: self, id, function: &self.functions[id] }
    }
}

struct Printer<'a> {
    module: &'a Module,
    id: FuncId,
    function: &'a Function,
}

impl Display for Printer<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        writeln!(
            out,
            "function {} {} -> ({})",
            self.id,
            self.function.name,
            list(&self.function.results)
        )?;
        for block in self.function.reverse_postorder() {
            write!(out, "  {block}")?;
            self.block(out, &self.function.blocks[block])?;
        }
        Ok(())
    }
}

impl Printer<'_> {
    fn block(&self, out: &mut Formatter, block: &BlockData) -> fmt::Result {
        let typed = |&value| format!("{value} : {}", self.function.values[value]);
        if !block.params.is_empty() {
            write!(out, "({})", list(block.params.iter().map(typed)))?;
        }
        writeln!(out, ":")?;
        for inst in &block.insts {
            let result =
                inst.result.as_ref().map(|result| typed(result) + " = ").unwrap_or_default();
            writeln!(out, "    {result}{}", self.op(&inst.op))?;
        }
        writeln!(out, "    {}", self.exit(&block.exit))
    }

    fn op(&self, op: &Op) -> String {
        let mut operands = Vec::new();
        op.for_each_operand(|operand| operands.push(operand));
        let head = match op {
            Op::Unary(operator, _) => snake_case(operator),
            Op::Binary(operator, ..) => snake_case(operator),
            Op::Select(..) => "select".into(),
            Op::New(shape, _) => format!("new {shape}"),
            Op::Tag(_) => "tag".into(),
            Op::Field(_, index, None) => format!("field.{index}"),
            Op::Field(_, index, Some(shape)) => format!("field.{index} {shape}"),
            Op::FieldAt(.., shapes) => format!("field_at [{}]", list(shapes)),
            Op::Load(_, index) => format!("load.{index}"),
            Op::Store { index, .. } => format!("store.{index}"),
            Op::NewSequence(element, _) => format!("new_sequence.{}", snake_case(element)),
            Op::Length(_) => "length".into(),
            Op::Get { element, frozen: true, .. } => format!("get_frozen.{}", snake_case(element)),
            Op::Get { element, .. } => format!("get.{}", snake_case(element)),
            Op::Set { element, .. } => format!("set.{}", snake_case(element)),
            Op::Copy(element, _) => format!("copy.{}", snake_case(element)),
            Op::Freeze(_) => "freeze".into(),
            Op::GetGlobal(global) => {
                format!("get_global {global} {}", self.module.globals[*global].name)
            }
            Op::SetGlobal(global, _) => {
                format!("set_global {global} {}", self.module.globals[*global].name)
            }
            Op::Lookup(table, _) => format!("lookup {table}"),
            Op::CallImport(import, _) => format!("import {}", self.module.imports[*import].symbol),
            Op::MarkRaise(site) => format!("mark_raise{}", self.site(*site)),
        };
        if operands.is_empty() { head } else { format!("{head} {}", list(operands)) }
    }

    fn exit(&self, exit: &Exit) -> String {
        match exit {
            Exit::Jump(target, args) if args.is_empty() => format!("jump {target}"),
            Exit::Jump(target, args) => format!("jump {target}({})", list(args)),
            Exit::Branch(condition, yes, no) => format!("branch {condition}, {yes}, {no}"),
            Exit::Switch { on, cases, default } => {
                let cases = cases.iter().map(|(case, target)| format!("{case}: {target}"));
                format!(
                    "switch {on} [{}]",
                    list(cases.chain(default.map(|target| format!("_: {target}"))))
                )
            }
            Exit::Call { call, next, handler: None } => {
                format!("call {} then {next}", self.call(call))
            }
            Exit::Call { call, next, handler: Some(handler) } => {
                format!("call {} then {next} handle {handler}", self.call(call))
            }
            Exit::TailCall(call) => format!("tail_call {}", self.call(call)),
            Exit::Return(results) => format!("return ({})", list(results)),
            Exit::Raise(exception) => format!("raise {exception}"),
            Exit::Unreachable => "unreachable".into(),
        }
    }

    fn call(&self, call: &Call) -> String {
        let callee = match call.callee {
            Callee::Direct(id) => format!("{id} {}", self.module.functions[id].name),
            Callee::Indirect(code) => format!("*{code}"),
        };
        format!("{callee} ({}){}", list(&call.args), self.site(call.site))
    }

    fn site(&self, site: Option<SiteId>) -> String {
        let Some(site) = site.map(|site| self.module.sites[site]) else { return String::new() };
        format!(" at {}:{}", self.module.files[site.file as usize], site.line)
    }
}
