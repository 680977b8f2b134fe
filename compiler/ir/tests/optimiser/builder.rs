//! Writes IR as structured code.

use emlc_ir::Operand::Int;
use emlc_ir::*;

/// The first import prints a number, and the second gives its argument back, opaquely.
pub const PRINT: usize = 0;
const OPAQUE: usize = 1;

pub fn empty_module() -> Module {
    let import =
        |symbol: &str, result| Import { symbol: symbol.into(), params: vec![Ty::Int], result };
    let mut module = Module {
        functions: Default::default(),
        shapes: Default::default(),
        statics: Default::default(),
        globals: Default::default(),
        tables: Default::default(),
        imports: [import("print", None), import("opaque", Some(Ty::Int))].into_iter().collect(),
        sites: Default::default(),
        files: Vec::new(),
        entry: FuncId::from_u32(0),
    };
    module.entry = declare(&mut module, &[], &[]);
    module
}

pub fn declare(module: &mut Module, params: &[Ty], results: &[Ty]) -> FuncId {
    let name = format!("f{}", module.functions.len());
    module.functions.push(Function::new(name, params, results.to_vec()))
}

pub fn shape(module: &mut Module, tag: u32, fields: &[Ty], mutable: bool) -> ShapeId {
    module.shapes.push(Shape { tag, fields: fields.to_vec(), mutable })
}

/// Gives a function the body that `body` writes, from its parameters to its results.
pub fn define(
    module: &mut Module,
    id: FuncId,
    body: impl FnOnce(&mut Builder, &[Operand]) -> Vec<Operand>,
) {
    let function = module.functions[id].clone();
    let mut builder = Builder { block: function.entry, function, module, handler: None };
    let params = builder.params(builder.block);
    let results = body(&mut builder, &params);
    builder.finish(Exit::Return(results));
    module.functions[id] = builder.function;
}

pub struct Builder<'a> {
    pub module: &'a mut Module,
    function: Function,
    block: Block,
    handler: Option<Block>,
}

impl Builder<'_> {
    fn params(&self, block: Block) -> Vec<Operand> {
        self.function.blocks[block].params.iter().map(|&param| param.into()).collect()
    }

    fn types(&self, operands: &[Operand]) -> Vec<Ty> {
        operands.iter().map(|&operand| self.function.type_of(operand)).collect()
    }

    /// Ends the current block. What follows is unreachable until another block is entered.
    pub fn finish(&mut self, exit: Exit) {
        self.function.blocks[self.block].exit = exit;
        self.block = self.function.add_block(&[]);
    }

    pub fn new_block(&mut self) -> Block {
        self.function.add_block(&[])
    }

    pub fn enter(&mut self, block: Block) -> Vec<Operand> {
        self.block = block;
        self.params(block)
    }

    pub fn op(&mut self, ty: Ty, op: Op) -> Operand {
        self.function.append(self.block, ty, op)
    }

    pub fn effect(&mut self, op: Op) {
        self.function.blocks[self.block].insts.push(Inst { result: None, op });
    }

    pub fn print(&mut self, number: Operand) {
        self.effect(Op::CallImport(ImportId::from_u32(PRINT as u32), vec![number]));
    }

    pub fn opaque(&mut self, number: i64) -> Operand {
        self.op(Ty::Int, Op::CallImport(ImportId::from_u32(OPAQUE as u32), vec![Int(number)]))
    }

    pub fn binary(&mut self, operator: Binary, a: Operand, b: Operand) -> Operand {
        self.op(Ty::Int, Op::Binary(operator, a, b))
    }

    pub fn record(&mut self, shape: ShapeId, fields: &[Operand]) -> Operand {
        self.op(Ty::Ref, Op::New(shape, fields.to_vec()))
    }

    pub fn field(&mut self, record: Operand, shape: ShapeId, index: u32) -> Operand {
        let ty = self.module.shapes[shape].fields[index as usize];
        self.op(ty, Op::Field(record, index, Some(shape)))
    }

    /// Runs `arm` with each of `0..arms`, in the blocks that `exit` chooses between.
    fn fork(
        &mut self,
        arms: usize,
        exit: impl FnOnce(&[Block]) -> Exit,
        mut arm: impl FnMut(&mut Self, usize) -> Vec<Operand>,
    ) -> Vec<Operand> {
        let blocks: Vec<_> = (0..arms).map(|_| self.function.add_block(&[])).collect();
        self.finish(exit(&blocks));
        let mut join = None;
        for (number, &block) in blocks.iter().enumerate() {
            self.enter(block);
            let results = arm(self, number);
            let types = self.types(&results);
            let join = *join.get_or_insert_with(|| self.function.add_block(&types));
            self.finish(Exit::Jump(join, results));
        }
        self.enter(join.expect("there is an arm"))
    }

    pub fn branch(
        &mut self,
        condition: Operand,
        mut arm: impl FnMut(&mut Self, bool) -> Vec<Operand>,
    ) -> Vec<Operand> {
        self.fork(2, |to| Exit::Branch(condition, to[0], to[1]), |this, at| arm(this, at == 0))
    }

    /// The last arm is the default.
    pub fn switch(
        &mut self,
        on: Operand,
        arms: usize,
        arm: impl FnMut(&mut Self, usize) -> Vec<Operand>,
    ) -> Vec<Operand> {
        let exit = |to: &[Block]| {
            let cases = (0..).zip(to[..arms - 1].iter().copied()).collect();
            Exit::Switch { on, cases, default: Some(to[arms - 1]) }
        };
        self.fork(arms, exit, arm)
    }

    /// Repeats `step` while `test` gives something other than zero.
    pub fn repeat(
        &mut self,
        first: &[Operand],
        test: impl FnOnce(&mut Self, &[Operand]) -> Operand,
        step: impl FnOnce(&mut Self, &[Operand]) -> Vec<Operand>,
    ) -> Vec<Operand> {
        let header = self.function.add_block(&self.types(first));
        let (body, done) = (self.function.add_block(&[]), self.function.add_block(&[]));
        self.finish(Exit::Jump(header, first.to_vec()));
        let state = self.enter(header);
        let goes_on = test(self, &state);
        self.finish(Exit::Branch(goes_on, body, done));
        self.enter(body);
        let next = step(self, &state);
        self.finish(Exit::Jump(header, next));
        self.enter(done);
        state
    }

    /// Exceptions are immediates.
    pub fn raise_if(&mut self, condition: Operand, exception: u32) {
        self.branch(condition, |this, fails| {
            if fails {
                let exception = Operand::Immediate(exception);
                this.effect(Op::MarkRaise(None));
                let jump = |handler| Exit::Jump(handler, vec![exception]);
                this.finish(this.handler.map_or(Exit::Raise(exception), jump));
            }
            Vec::new()
        });
    }

    /// Gives what `body` does, or the number of the exception that it raises.
    pub fn handle(&mut self, body: impl FnOnce(&mut Self) -> Operand) -> Operand {
        let (handler, join) =
            (self.function.add_block(&[Ty::Ref]), self.function.add_block(&[Ty::Int]));
        let outer = self.handler.replace(handler);
        let result = body(self);
        self.handler = outer;
        self.finish(Exit::Jump(join, vec![result]));
        let exception = self.enter(handler)[0];
        let number = self.op(Ty::Int, Op::Unary(Unary::ImmediateValue, exception));
        self.finish(Exit::Jump(join, vec![number]));
        self.enter(join)[0]
    }

    /// Arithmetic that raises where SML's does.
    pub fn checked(&mut self, operator: Binary, a: Operand, b: Operand) -> Operand {
        let fails = match operator {
            Binary::Add => self.binary(Binary::AddOverflows, a, b),
            Binary::Sub => self.binary(Binary::SubOverflows, a, b),
            Binary::Mul => self.binary(Binary::MulOverflows, a, b),
            _ => {
                let by_zero = self.binary(Binary::Eq, b, Int(0));
                self.raise_if(by_zero, 2);
                let least = self.binary(Binary::Eq, a, Int(i64::MIN));
                let negates = self.binary(Binary::Eq, b, Int(-1));
                self.binary(Binary::And, least, negates)
            }
        };
        self.raise_if(fails, 1);
        self.binary(operator, a, b)
    }

    pub fn check_bounds(&mut self, sequence: Operand, index: Operand) {
        let length = self.op(Ty::Int, Op::Length(sequence));
        let outside = self.binary(Binary::UnsignedLessEq, length, index);
        self.raise_if(outside, 3);
    }

    pub fn get(&mut self, element: Element, sequence: Operand, index: Operand) -> Operand {
        self.check_bounds(sequence, index);
        self.op(Ty::Int, Op::Get { element, sequence, index, frozen: false })
    }

    fn invoke(&mut self, callee: Callee, args: &[Operand], results: &[Ty]) -> Vec<Operand> {
        let next = self.function.add_block(results);
        let call = Call { callee, args: args.to_vec(), site: None };
        self.finish(Exit::Call { call, next, handler: self.handler });
        self.enter(next)
    }

    pub fn call(&mut self, id: FuncId, args: &[Operand]) -> Vec<Operand> {
        let results = self.module.functions[id].results.clone();
        self.invoke(Callee::Direct(id), args, &results)
    }

    /// Gives operands for the unreachable code that follows.
    pub fn tail_call(&mut self, id: FuncId, args: &[Operand]) -> Vec<Operand> {
        self.finish(Exit::TailCall(Call {
            callee: Callee::Direct(id),
            args: args.to_vec(),
            site: None,
        }));
        self.function.results.iter().map(|&ty| Operand::filler(ty)).collect()
    }

    /// Applies a closure from numbers to numbers.
    pub fn apply(&mut self, closure: Operand, argument: Operand) -> Operand {
        let code = self.op(Ty::Int, Op::Field(closure, 0, None));
        self.invoke(Callee::Indirect(code), &[closure, argument], &[Ty::Int])[0]
    }
}
