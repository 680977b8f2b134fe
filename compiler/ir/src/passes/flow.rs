//! Uses what can reach each value: calls of unknown code become direct, and tests of a form that
//! is always or never there are decided.

use cranelift_entity::EntityRef;

use crate::analysis::flow::{Class, Flow};
use crate::analysis::{Few, cost};
use crate::edit::Substitution;
use crate::simplify::{Context, Disabled, rewrite, unbox};
use crate::visit::Definitions;
use crate::{Binary, Block, Callee, Exit, FuncId, Function, Module, Op, Operand, Ty, Unary};

/// A call with this few possible callees tests for each, if they are small enough to inline.
const MAX_CALLEES: usize = 3;
const MAX_CALLEE_SIZE: usize = 30;
/// Classes with more shapes are not examined at each use.
const MAX_SHAPES: usize = 128;

struct Narrower<'a> {
    flow: &'a Flow,
    context: &'a Context<'a>,
    sizes: &'a [usize],
    id: FuncId,
}

pub fn run(module: &mut Module, disabled: Disabled) {
    let flow = Flow::new(module);
    let sizes = module.map_functions(|_, function| cost::size(function));
    rewrite(module, disabled, |id, function, context| {
        let narrower = Narrower { flow: &flow, context, sizes: &sizes, id };
        let mut changed = narrower.narrow_switches(function);
        changed |= narrower.replace_constants(function);
        let mut devirtualised = false;
        for block in function.blocks.keys() {
            devirtualised |= narrower.devirtualise(function, block).is_some();
        }
        // The analysis knows nothing of the values that devirtualising adds.
        devirtualised || unbox::run(function, context, |it| flow.sole_shape(id, it)) || changed
    });
}

impl Narrower<'_> {
    fn class(&self, operand: Operand) -> Option<&Class> {
        self.flow.class(self.id, operand)
    }

    fn tags(&self, record: Operand) -> Option<impl Iterator<Item = i64> + Clone> {
        let shapes = &self.class(record)?.shapes;
        let tags = shapes.iter().map(|&shape| i64::from(self.context.shapes[shape].tag));
        (1..=MAX_SHAPES).contains(&shapes.len()).then_some(tags)
    }

    fn replace_constants(&self, function: &mut Function) -> bool {
        let mut substitution = Substitution::new(function);
        let definitions = function.defining_ops();
        for inst in function.insts() {
            if let Some((result, constant)) = inst.result.zip(self.constant(&inst.op, &definitions))
                && function.type_of(constant) == function.values[result]
            {
                substitution.set(result, constant);
            }
        }
        let unread = |record| self.class(record).is_some_and(|it| !it.is_loaded && !it.is_foreign);
        let mut removed = false;
        for block in function.blocks.values_mut() {
            let count = block.insts.len();
            block
                .insts
                .retain(|inst| !matches!(inst.op, Op::Store { record, .. } if unread(record)));
            removed |= block.insts.len() < count;
        }
        substitution.apply(function) | removed
    }

    fn constant(&self, op: &Op, definitions: &Definitions) -> Option<Operand> {
        match *op {
            Op::Unary(Unary::IsObject, operand) => {
                let class = self.class(operand)?;
                let has_objects = !class.shapes.is_empty() || class.lengths != Few::None;
                (has_objects == (class.immediates == Few::None))
                    .then_some(Operand::Int(has_objects.into()))
            }
            Op::Unary(Unary::ImmediateValue, operand) => {
                Some(Operand::Int(self.class(operand)?.immediates.one()?.into()))
            }
            Op::Tag(record) => common(self.tags(record)?.map(|tag| Some(Operand::Int(tag)))),
            Op::Length(sequence) => self.class(sequence)?.lengths.one().map(Operand::Int),
            Op::Load(record, _) => self.class(record)?.contents.one(),
            Op::Lookup(table, index) => {
                let &Op::Tag(record) = definitions.get(index)? else { return None };
                common(self.tags(record)?.map(|tag| self.context.table_entry(table, tag)))
            }
            _ => None,
        }
    }

    /// Drops the cases for tags that never arrive.
    fn narrow_switches(&self, function: &mut Function) -> bool {
        let definitions = function.defining_ops();
        let narrowed = |exit: &Exit| {
            let Exit::Switch { on, cases, default } = exit else { return None };
            let mut arriving: Vec<_> = match *definitions.get(*on)? {
                Op::Tag(record) => self.tags(record)?.collect(),
                _ => return None,
            };
            arriving.sort_unstable();
            arriving.dedup();
            let arrives = |case: &&(i64, Block)| arriving.binary_search(&case.0).is_ok();
            let kept: Vec<_> = cases.iter().filter(arrives).copied().collect();
            let other = default.filter(|_| kept.len() < arriving.len());
            let changed = kept.len() < cases.len() || other != *default;
            changed.then_some(Exit::Switch { on: *on, cases: kept, default: other })
        };
        let blocks = function.blocks.iter();
        let exits: Vec<_> =
            blocks.filter_map(|(at, data)| Some((at, narrowed(&data.exit)?))).collect();
        let changed = !exits.is_empty();
        exits.into_iter().for_each(|(block, exit)| function.blocks[block].exit = exit);
        changed
    }

    /// Gives each possible callee its own call, which folding then makes direct.
    fn devirtualise(&self, function: &mut Function, mut block: Block) -> Option<()> {
        let Callee::Indirect(code) = function.blocks[block].exit.call()?.callee else {
            return None;
        };
        let (&last, others) = self.class(code)?.codes.split_last()?;
        let is_small = |id: &FuncId| self.sizes[id.index()] <= MAX_CALLEE_SIZE;
        let worth_testing =
            others.len() < MAX_CALLEES && others.iter().chain([&last]).all(is_small);
        if !others.is_empty() && !worth_testing {
            return None;
        }
        let exit = std::mem::take(&mut function.blocks[block].exit);
        let call_of = |id| {
            let mut exit = exit.clone();
            exit.call_mut()
                .into_iter()
                .for_each(|it| it.callee = Callee::Indirect(Operand::Code(id)));
            exit
        };
        for &id in others {
            let (yes, no) = (function.add_block(&[]), function.add_block(&[]));
            let test =
                function.append(block, Ty::Int, Op::Binary(Binary::Eq, code, Operand::Code(id)));
            function.blocks[block].exit = Exit::Branch(test, yes, no);
            function.blocks[yes].exit = call_of(id);
            block = no;
        }
        function.blocks[block].exit = call_of(last);
        Some(())
    }
}

fn common(mut answers: impl Iterator<Item = Option<Operand>>) -> Option<Operand> {
    let first = answers.next()?;
    first.filter(|_| answers.all(|other| other == first))
}
