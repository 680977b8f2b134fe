//! Appends instructions and blocks to one function.

use emlc_ir::{Binary, Block, Call, Exit, FuncId, Function, Inst, Op, Operand, Ty, Unary};

use crate::value::Words;

pub struct Builder {
    pub id: FuncId,
    pub function: Function,
    /// Where the next instruction goes. After an exit, `start` must choose another block.
    pub block: Block,
    /// Where an exception raised here goes, if it stays in this function.
    pub handler: Option<Block>,
}

impl Builder {
    pub fn new(id: FuncId, function: Function) -> Builder {
        Builder { id, block: function.entry, function, handler: None }
    }

    /// Whether the function has no code yet.
    pub fn is_blank(&self) -> bool {
        self.function.blocks.len() == 1 && self.function.blocks[self.block].insts.is_empty()
    }

    pub fn new_block(&mut self) -> Block {
        self.function.add_block(&[])
    }

    /// Carries on in `block`, and gives its parameters.
    pub fn start(&mut self, block: Block) -> Words {
        self.block = block;
        self.function.blocks[block].params.iter().map(|&param| param.into()).collect()
    }

    /// Fills a new block, and then carries on where it was.
    pub fn aside(&mut self, fill: impl FnOnce(&mut Builder)) -> Block {
        let (here, block) = (self.block, self.new_block());
        self.block = block;
        fill(self);
        self.block = here;
        block
    }

    pub fn types_of(&self, words: &[Operand]) -> Vec<Ty> {
        words.iter().map(|&word| self.function.type_of(word)).collect()
    }

    pub fn op(&mut self, ty: Ty, op: Op) -> Operand {
        self.function.append(self.block, ty, op)
    }

    pub fn effect(&mut self, op: Op) {
        self.function.blocks[self.block].insts.push(Inst { result: None, op });
    }

    pub fn unary(&mut self, operator: Unary, operand: Operand) -> Operand {
        self.op(operator.signature().1, Op::Unary(operator, operand))
    }

    pub fn binary(&mut self, operator: Binary, left: Operand, right: Operand) -> Operand {
        self.op(operator.signature().1, Op::Binary(operator, left, right))
    }

    /// A binary operation whose right side is a constant. It costs nothing if it changes nothing.
    pub fn with_constant(&mut self, operator: Binary, left: Operand, right: i64) -> Operand {
        match (operator, right) {
            (Binary::Add | Binary::Sub, 0) | (Binary::Mul | Binary::UnsignedQuot, 1) => left,
            _ => self.binary(operator, left, Operand::Int(right)),
        }
    }

    pub fn exit(&mut self, exit: Exit) {
        self.function.blocks[self.block].exit = exit;
    }

    pub fn jump(&mut self, target: Block, args: &[Operand]) {
        self.exit(Exit::Jump(target, args.to_vec()));
    }

    pub fn branch(&mut self, condition: Operand, yes: Block, no: Block) {
        self.exit(Exit::Branch(condition, yes, no));
    }

    /// Carries on only if `condition` holds.
    pub fn require(&mut self, condition: Operand, otherwise: Block) {
        let next = self.new_block();
        self.branch(condition, next, otherwise);
        self.block = next;
    }

    /// Carries on only if `condition` does not hold.
    pub fn leave_if(&mut self, condition: Operand, target: Block) {
        let next = self.new_block();
        self.branch(condition, target, next);
        self.block = next;
    }

    /// Without a default, one of the cases matches.
    pub fn switch(&mut self, on: Operand, mut cases: Vec<(i64, Block)>, default: Option<Block>) {
        cases.sort_unstable_by_key(|case| case.0);
        match (&cases[..], default) {
            (&[], None) => self.exit(Exit::Unreachable),
            (&[], Some(only)) | (&[(_, only)], None) => self.jump(only, &[]),
            (&[(0, zero)], Some(other)) | (&[(0, zero), (_, other)], None) => {
                self.branch(on, other, zero);
            }
            (&[(number, yes)], Some(no)) | (&[(number, yes), (_, no)], None) => {
                let is_equal = self.with_constant(Binary::Eq, on, number);
                self.branch(is_equal, yes, no);
            }
            _ => self.exit(Exit::Switch { on, cases, default }),
        }
    }

    pub fn call(&mut self, call: Call, results: &[Ty]) -> Words {
        let next = self.function.add_block(results);
        self.exit(Exit::Call { call, next, handler: self.handler });
        self.start(next)
    }

    pub fn raise(&mut self, exception: Operand) {
        match self.handler {
            Some(handler) => self.jump(handler, &[exception]),
            None => self.exit(Exit::Raise(exception)),
        }
    }
}
