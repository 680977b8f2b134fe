//! Reads from a module what flows where.

use cranelift_entity::EntityRef;

use super::unifier::{Part, Unifier};
use super::{Class, Flow};
use crate::analysis::Few;
use crate::{
    Block, Call, Callee, Element, Exit, FuncId, Function, Inst, Module, Op, Operand, ShapeId,
    Static, TableEntries, Ty, Value,
};

/// Something to record in a node's class, once the classes are settled.
#[derive(Clone, Copy)]
enum Note {
    Shape(ShapeId),
    Code(FuncId),
    Immediate(u32),
    Length(Few<i64>),
    Holds(Operand),
    Loaded,
}

/// The nodes are each function's values and results, then the statics, globals and tables.
struct Solver<'a> {
    module: &'a Module,
    unifier: Unifier,
    first_values: Vec<usize>,
    first_static: usize,
    first_global: usize,
    first_table: usize,
    exception: usize,
    codes: Vec<Option<usize>>,
    notes: Vec<(usize, Note)>,
    foreign: Vec<usize>,
    current: FuncId,
}

pub fn solve(module: &Module) -> Flow {
    let mut solver = Solver::new(module);
    solver.data();
    for (id, function) in &module.functions {
        solver.current = id;
        for block in function.blocks.values() {
            block.insts.iter().for_each(|inst| solver.inst(function, inst));
            solver.exit(function, &block.exit);
        }
    }
    solver.finish()
}

impl<'a> Solver<'a> {
    fn new(module: &'a Module) -> Self {
        let mut count = 0;
        let mut reserve = |nodes: usize| {
            count += nodes;
            count - nodes
        };
        let functions = module.functions.values();
        Solver {
            module,
            first_values: functions.map(|f| reserve(f.values.len() + f.results.len())).collect(),
            first_static: reserve(module.statics.len()),
            first_global: reserve(module.globals.len()),
            first_table: reserve(module.tables.len()),
            exception: reserve(1),
            unifier: Unifier::new(count),
            codes: vec![None; module.functions.len()],
            notes: Vec::new(),
            foreign: Vec::new(),
            current: module.entry,
        }
    }

    fn value(&self, value: Value) -> usize {
        self.first_values[self.current.index()] + value.index()
    }

    fn block_params(
        &self,
        id: FuncId,
        block: Block,
    ) -> impl Iterator<Item = (usize, Ty)> + use<'a> {
        let (function, first) = (&self.module.functions[id], self.first_values[id.index()]);
        let params = function.blocks[block].params.iter();
        params.map(move |&param| (first + param.index(), function.values[param]))
    }

    fn params(&self, id: FuncId) -> impl Iterator<Item = (usize, Ty)> + use<'a> {
        self.block_params(id, self.module.functions[id].entry)
    }

    fn results(&self, id: FuncId) -> impl Iterator<Item = (usize, Ty)> + use<'a> {
        let function = &self.module.functions[id];
        (self.first_values[id.index()] + function.values.len()..)
            .zip(function.results.iter().copied())
    }

    fn code(&mut self, id: FuncId) -> usize {
        if let Some(node) = self.codes[id.index()] {
            return node;
        }
        let code = self.unifier.fresh();
        self.codes[id.index()] = Some(code);
        self.notes.push((code, Note::Code(id)));
        let params = self.params(id).zip(0..).map(|((node, ty), at)| (Part::Param(at, ty), node));
        let results =
            self.results(id).zip(0..).map(|((node, ty), at)| (Part::Result(at, ty), node));
        params.chain(results).for_each(|(part, node)| self.read(code, part, node));
        code
    }

    fn node(&mut self, operand: Operand) -> usize {
        match operand {
            Operand::Value(value) => self.value(value),
            Operand::Static(id) => self.first_static + id.index(),
            Operand::Code(id) => self.code(id),
            _ => self.unifier.fresh(),
        }
    }

    fn flow(&mut self, from: Operand, to: usize) {
        match from {
            Operand::Int(_) | Operand::Real(_) => {}
            Operand::Immediate(number) => self.notes.push((to, Note::Immediate(number))),
            _ => {
                let from = self.node(from);
                self.unifier.unify(to, from);
            }
        }
    }

    fn read(&mut self, owner: usize, part: Part, into: usize) {
        let part = self.unifier.part(owner, part);
        self.unifier.unify(part, into);
    }

    fn write(&mut self, owner: usize, part: Part, value: Operand) {
        if !matches!(value, Operand::Int(_) | Operand::Real(_)) {
            let part = self.unifier.part(owner, part);
            self.flow(value, part);
        }
    }

    fn record(&mut self, node: usize, id: ShapeId, fields: &[Operand]) {
        let shape = &self.module.shapes[id];
        self.notes.push((node, Note::Shape(id)));
        for ((&field, &ty), index) in fields.iter().zip(&shape.fields).zip(0..) {
            self.write(node, Part::Field(id, index, ty), field);
            if shape.mutable {
                self.notes.push((node, Note::Holds(field)));
            }
        }
    }

    fn data(&mut self) {
        for (node, object) in (self.first_static..).zip(self.module.statics.values()) {
            match object {
                Static::Record(shape, fields) => self.record(node, *shape, fields),
                Static::Bytes(bytes) => {
                    self.notes.push((node, Note::Length(Few::One(bytes.len() as i64))));
                }
            }
        }
        for (node, table) in (self.first_table..).zip(self.module.tables.values()) {
            if let TableEntries::Code(entries) = &table.entries {
                entries.iter().for_each(|&entry| self.flow(Operand::Code(entry), node));
            }
        }
    }

    fn inst(&mut self, function: &Function, inst: &Inst) {
        if let Some(result) = inst.result {
            self.definition(&inst.op, self.value(result), function.values[result]);
        }
        match inst.op {
            Op::Store { record, index, value } => {
                let record = self.node(record);
                self.write(record, Part::Position(index, function.type_of(value)), value);
                self.notes.push((record, Note::Holds(value)));
            }
            Op::Set { sequence, value, .. } => {
                let sequence = self.node(sequence);
                self.write(sequence, Part::Element, value);
            }
            Op::Copy(Element::Ref | Element::I64, ref operands) => {
                let (source, target) = (self.node(operands[0]), self.node(operands[2]));
                let element = self.unifier.part(source, Part::Element);
                self.read(target, Part::Element, element);
            }
            Op::SetGlobal(global, value) => self.flow(value, self.first_global + global.index()),
            Op::CallImport(_, ref args) => {
                for &arg in args.iter().filter(|&&arg| function.type_of(arg) == Ty::Ref) {
                    let node = self.node(arg);
                    self.foreign.push(node);
                }
            }
            _ => {}
        }
    }

    fn definition(&mut self, op: &Op, node: usize, ty: Ty) {
        let (owner, part) = match *op {
            Op::Field(record, index, Some(shape)) => (record, Part::Field(shape, index, ty)),
            Op::Field(record, index, None) | Op::Load(record, index) => {
                (record, Part::Position(index, ty))
            }
            Op::Get { sequence, .. } => (sequence, Part::Element),
            Op::FieldAt(record, _, ref shapes) => return self.any_field(record, shapes, node, ty),
            Op::New(shape, ref fields) => return self.record(node, shape, fields),
            Op::Select(_, yes, no) => return self.pass(&[yes, no], [(node, ty); 2].into_iter()),
            Op::Freeze(sequence) => return self.flow(sequence, node),
            Op::GetGlobal(id) => return self.unifier.unify(self.first_global + id.index(), node),
            Op::Lookup(id, _) => return self.unifier.unify(self.first_table + id.index(), node),
            Op::NewSequence(_, length) => {
                let length = length.as_int().map_or(Few::Many, Few::One);
                return self.notes.push((node, Note::Length(length)));
            }
            _ => return,
        };
        let owner = self.node(owner);
        self.read(owner, part, node);
        if matches!(op, Op::Load(..)) {
            self.notes.push((owner, Note::Loaded));
        }
    }

    fn any_field(&mut self, record: Operand, shapes: &[ShapeId], into: usize, ty: Ty) {
        let (owner, module) = (self.node(record), self.module);
        for &shape in shapes {
            let fields = module.shapes[shape].fields.iter().zip(0..).filter(|field| *field.0 == ty);
            fields.for_each(|(_, index)| self.read(owner, Part::Field(shape, index, ty), into));
        }
    }

    fn exit(&mut self, function: &Function, exit: &Exit) {
        let id = self.current;
        match *exit {
            Exit::Jump(target, ref args) => self.pass(args, self.block_params(id, target)),
            Exit::Return(ref results) => self.pass(results, self.results(id)),
            Exit::Raise(exception) => self.flow(exception, self.exception),
            Exit::TailCall(ref call) => self.call(function, call, self.results(id)),
            Exit::Call { ref call, next, handler } => {
                self.call(function, call, self.block_params(id, next));
                if let Some((caught, _)) = handler.and_then(|it| self.block_params(id, it).next()) {
                    self.unifier.unify(self.exception, caught);
                }
            }
            _ => {}
        }
    }

    fn pass(&mut self, operands: &[Operand], targets: impl Iterator<Item = (usize, Ty)>) {
        operands.iter().zip(targets).for_each(|(&operand, (node, _))| self.flow(operand, node));
    }

    fn call(
        &mut self,
        function: &Function,
        call: &Call,
        results: impl Iterator<Item = (usize, Ty)>,
    ) {
        match call.callee {
            Callee::Direct(callee) => {
                self.pass(&call.args, self.params(callee));
                self.results(callee).zip(results).for_each(|(a, b)| self.unifier.unify(a.0, b.0));
            }
            Callee::Indirect(code) => {
                let code = self.node(code);
                for (&arg, at) in call.args.iter().zip(0..) {
                    self.write(code, Part::Param(at, function.type_of(arg)), arg);
                }
                results
                    .zip(0..)
                    .for_each(|((to, ty), at)| self.read(code, Part::Result(at, ty), to));
            }
        }
    }

    fn finish(mut self) -> Flow {
        // The first class is shared by the nodes that nothing is known to reach.
        let mut classes = vec![Class::default()];
        let mut numbers = vec![0; self.unifier.node_count()];
        for (node, note) in self.notes {
            let number = &mut numbers[self.unifier.find(node)];
            if *number == 0 {
                *number = classes.len() as u32;
                classes.push(Class::default());
            }
            classes[*number as usize].note(note);
        }
        let mut seen = vec![false; numbers.len()];
        while let Some(node) = self.foreign.pop() {
            let root = self.unifier.find(node);
            if !std::mem::replace(&mut seen[root], true) {
                classes[numbers[root] as usize].is_foreign = true;
                self.foreign.extend(self.unifier.parts(root).iter().map(|part| part.1));
            }
        }
        for class in &mut classes {
            class.shapes.sort_unstable();
            class.shapes.dedup();
            class.codes.sort_unstable();
        }
        let numbers = (0..self.first_global).map(|node| numbers[self.unifier.find(node)]).collect();
        Flow { first_values: self.first_values, first_static: self.first_static, numbers, classes }
    }
}

impl Class {
    fn note(&mut self, note: Note) {
        match note {
            Note::Shape(shape) => self.shapes.push(shape),
            Note::Code(id) => self.codes.push(id),
            Note::Immediate(number) => self.immediates.add(number),
            Note::Length(length) => _ = self.lengths.join(length),
            Note::Holds(Operand::Value(_)) => self.contents = Few::Many,
            Note::Holds(constant) => self.contents.add(constant),
            Note::Loaded => self.is_loaded = true,
        }
    }
}
