//! Functions, blocks and control flow.

use cranelift_entity::PrimaryMap;

use crate::{Block, FuncId, Op, Site, SiteId, StaticId, Ty, Value};

#[derive(Clone, Debug)]
pub struct Function {
    /// Its name in the source, for its symbol. It need not be unique.
    pub name: String,
    /// The first line of the user's source that it comes from, to blame for a fault.
    pub site: Option<Site>,
    pub results: Vec<Ty>,
    /// Its parameters are this block's. Nothing jumps to it.
    pub entry: Block,
    /// Blocks that `entry` does not reach mean nothing, and may be ill formed.
    pub blocks: PrimaryMap<Block, BlockData>,
    pub values: PrimaryMap<Value, Ty>,
}

impl Default for Function {
    fn default() -> Function {
        Function::new(String::new(), &[], Vec::new())
    }
}

impl Function {
    /// A function whose entry block has these parameters and nothing else.
    pub fn new(name: String, params: &[Ty], results: Vec<Ty>) -> Function {
        let mut blocks = PrimaryMap::new();
        let mut values = PrimaryMap::new();
        let params = params.iter().map(|&ty| values.push(ty)).collect();
        let entry = blocks.push(BlockData { params, ..BlockData::default() });
        Function { name, site: None, results, entry, blocks, values }
    }

    pub fn params(&self) -> &[Value] {
        &self.blocks[self.entry].params
    }

    pub fn param_types(&self) -> impl ExactSizeIterator<Item = Ty> + '_ {
        self.param_types_of(self.entry)
    }

    pub fn param_types_of(&self, block: Block) -> impl ExactSizeIterator<Item = Ty> + '_ {
        self.blocks[block].params.iter().map(|&param| self.values[param])
    }

    /// Adds an empty block with fresh parameters of these types.
    pub fn add_block(&mut self, params: &[Ty]) -> Block {
        let params = params.iter().map(|&ty| self.values.push(ty)).collect();
        self.blocks.push(BlockData { params, ..BlockData::default() })
    }

    /// Appends an operation that gives a value.
    pub fn append(&mut self, block: Block, ty: Ty, op: Op) -> Operand {
        let result = self.values.push(ty);
        self.blocks[block].insts.push(Inst { result: Some(result), op });
        Operand::Value(result)
    }

    pub fn type_of(&self, operand: Operand) -> Ty {
        match operand {
            Operand::Value(value) => self.values[value],
            Operand::Int(_) | Operand::Code(_) => Ty::Int,
            Operand::Real(_) => Ty::Real,
            Operand::Immediate(_) | Operand::Static(_) => Ty::Ref,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct BlockData {
    pub params: Vec<Value>,
    pub insts: Vec<Inst>,
    pub exit: Exit,
}

#[derive(Clone, Debug)]
pub struct Inst {
    /// Present exactly if the operation gives a value.
    pub result: Option<Value>,
    pub op: Op,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Value(Value),
    Int(i64),
    /// The bits of a double.
    Real(u64),
    /// A `Ref` that is no object.
    Immediate(u32),
    Static(StaticId),
    /// A function's address, an `Int`.
    Code(FuncId),
}

impl Operand {
    pub fn as_value(self) -> Option<Value> {
        match self {
            Operand::Value(value) => Some(value),
            _ => None,
        }
    }

    pub fn as_int(self) -> Option<i64> {
        match self {
            Operand::Int(number) => Some(number),
            _ => None,
        }
    }

    /// A constant for a place that nothing reads.
    pub fn filler(ty: Ty) -> Operand {
        match ty {
            Ty::Int => Operand::Int(0),
            Ty::Real => Operand::Real(0),
            Ty::Ref => Operand::Immediate(0),
        }
    }

    pub fn is_constant(self) -> bool {
        !matches!(self, Operand::Value(_))
    }
}

impl From<Value> for Operand {
    fn from(value: Value) -> Operand {
        Operand::Value(value)
    }
}

/// How a block ends. Only `Jump` and `Call` lead to blocks with parameters.
#[derive(Clone, Debug, Default)]
pub enum Exit {
    Jump(Block, Vec<Operand>),
    /// To the first block if the `Int` is not zero.
    Branch(Operand, Block, Block),
    /// On an `Int`. Cases are sorted and distinct. With no default, one of them matches.
    Switch {
        on: Operand,
        cases: Vec<(i64, Block)>,
        default: Option<Block>,
    },
    /// The parameters of `next` take the results, and the one parameter of `handler` takes an
    /// exception. Without a handler, an exception passes to the caller. Other exits may lead to
    /// the same blocks.
    Call {
        call: Call,
        next: Block,
        handler: Option<Block>,
    },
    /// Runs in constant space. The callee has this function's results.
    TailCall(Call),
    Return(Vec<Operand>),
    /// Passes an exception to the caller. Raising to a handler of this function is a `Jump`.
    Raise(Operand),
    #[default]
    Unreachable,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub callee: Callee,
    pub args: Vec<Operand>,
    /// `None` in the standard library. Inlining gives such calls the site of the inlined call.
    pub site: Option<SiteId>,
}

impl Call {
    /// The callee, if it is known.
    pub fn target(&self) -> Option<FuncId> {
        match self.callee {
            Callee::Direct(id) => Some(id),
            Callee::Indirect(_) => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    Direct(FuncId),
    /// Through a code address. A closure is an immutable record whose first field is its code,
    /// and that code takes the closure as its first argument.
    Indirect(Operand),
}
