//! Runs a module's integer code, and panics wherever an instruction relies on something false.

use emlc_ir::*;

use crate::builder::PRINT;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Word {
    Int(i64),
    Code(FuncId),
    Immediate(u32),
    Object(usize),
    Unset,
}

struct Object {
    shape: Option<ShapeId>,
    words: Vec<Word>,
}

/// What a run printed, and what it cost.
#[derive(Debug, Default)]
pub struct Trace {
    pub printed: Vec<i64>,
    pub allocations: usize,
    pub calls: usize,
    pub indirect_calls: usize,
    pub branches: usize,
    pub reads: usize,
    pub deepest: usize,
}

enum Stop {
    Raised(Word),
    TooLong,
}

struct Machine<'a> {
    module: &'a Module,
    heap: Vec<Object>,
    globals: Vec<Word>,
    fuel: usize,
    trace: Trace,
}

/// Gives nothing if the run enters more blocks than it has fuel.
pub fn run(module: &Module, fuel: usize) -> Option<Trace> {
    let object = |object: &Static| match object {
        Static::Record(shape, fields) => Object { shape: Some(*shape), words: words(&[], fields) },
        Static::Bytes(_) => panic!("the tests have no strings"),
    };
    let heap = module.statics.values().map(object).collect();
    let globals = vec![Word::Unset; module.globals.len()];
    let mut machine = Machine { module, heap, globals, fuel, trace: Trace::default() };
    match machine.call(module.entry, Vec::new(), 1) {
        Ok(_) => Some(machine.trace),
        Err(Stop::TooLong) => None,
        Err(Stop::Raised(exception)) => panic!("the entry raised {exception:?}"),
    }
}

fn word(frame: &[Word], operand: Operand) -> Word {
    match operand {
        Operand::Value(value) => frame[value.as_u32() as usize],
        Operand::Int(number) => Word::Int(number),
        Operand::Code(id) => Word::Code(id),
        Operand::Immediate(number) => Word::Immediate(number),
        Operand::Static(id) => Word::Object(id.as_u32() as usize),
        Operand::Real(_) => panic!("the tests have no reals"),
    }
}

fn words(frame: &[Word], operands: &[Operand]) -> Vec<Word> {
    operands.iter().map(|&operand| word(frame, operand)).collect()
}

fn int(frame: &[Word], operand: Operand) -> i64 {
    let Word::Int(number) = word(frame, operand) else { panic!("{operand} is not a number") };
    number
}

impl Machine<'_> {
    fn call(&mut self, id: FuncId, mut args: Vec<Word>, depth: usize) -> Result<Vec<Word>, Stop> {
        self.trace.deepest = self.trace.deepest.max(depth);
        let mut function = &self.module.functions[id];
        let mut block = function.entry;
        let mut frame = Vec::new();
        loop {
            self.fuel = self.fuel.checked_sub(1).ok_or(Stop::TooLong)?;
            let data = &function.blocks[block];
            frame.resize(function.values.len(), Word::Unset);
            assert_eq!(data.params.len(), args.len());
            data.params
                .iter()
                .zip(args)
                .for_each(|(param, arg)| frame[param.as_u32() as usize] = arg);
            for inst in &data.insts {
                let result = self.evaluate(&frame, &inst.op);
                inst.result.into_iter().for_each(|value| frame[value.as_u32() as usize] = result);
            }
            (block, args) = match &data.exit {
                Exit::Jump(target, operands) => (*target, words(&frame, operands)),
                exit @ (Exit::Branch(on, ..) | Exit::Switch { on, .. }) => {
                    self.trace.branches += 1;
                    (choose(exit, int(&frame, *on)), Vec::new())
                }
                Exit::Call { call, next, handler } => {
                    let callee = self.callee(&frame, call);
                    match (self.call(callee, words(&frame, &call.args), depth + 1), handler) {
                        (Err(Stop::Raised(exception)), Some(handler)) => {
                            (*handler, vec![exception])
                        }
                        (outcome, _) => (*next, outcome?),
                    }
                }
                Exit::TailCall(call) => {
                    function = &self.module.functions[self.callee(&frame, call)];
                    (function.entry, words(&frame, &call.args))
                }
                Exit::Return(results) => return Ok(words(&frame, results)),
                Exit::Raise(exception) => return Err(Stop::Raised(word(&frame, *exception))),
                Exit::Unreachable => panic!("reached {block} of {}", function.name),
            };
        }
    }

    fn callee(&mut self, frame: &[Word], call: &Call) -> FuncId {
        self.trace.calls += 1;
        match call.callee {
            Callee::Direct(id) => id,
            Callee::Indirect(code) => {
                self.trace.indirect_calls += 1;
                let Word::Code(id) = word(frame, code) else { panic!("{code} is not code") };
                id
            }
        }
    }

    fn object(&mut self, frame: &[Word], operand: Operand) -> &mut Object {
        let Word::Object(address) = word(frame, operand) else { panic!("{operand} is no object") };
        &mut self.heap[address]
    }

    fn read(&mut self, frame: &[Word], operand: Operand) -> &Object {
        self.trace.reads += 1;
        self.object(frame, operand)
    }

    fn allocate(&mut self, shape: Option<ShapeId>, words: Vec<Word>) -> Word {
        self.trace.allocations += 1;
        self.heap.push(Object { shape, words });
        Word::Object(self.heap.len() - 1)
    }

    fn evaluate(&mut self, frame: &[Word], op: &Op) -> Word {
        let int = |operand| int(frame, operand);
        let word = |operand| word(frame, operand);
        match *op {
            Op::Unary(operator, a) => match (operator, word(a)) {
                (Unary::IsObject, held) => Word::Int(matches!(held, Word::Object(_)).into()),
                (Unary::ImmediateValue, Word::Immediate(number)) => Word::Int(number.into()),
                other => panic!("cannot evaluate {other:?}"),
            },
            Op::Binary(Binary::Same | Binary::Eq, a, b) => Word::Int((word(a) == word(b)).into()),
            Op::Binary(operator, a, b) => Word::Int(arithmetic(operator, int(a), int(b))),
            Op::Select(condition, yes, no) => word(if int(condition) != 0 { yes } else { no }),
            Op::New(shape, ref fields) => self.allocate(Some(shape), words(frame, fields)),
            Op::NewSequence(_, length) => {
                self.allocate(None, vec![Word::Int(0); int(length) as usize])
            }
            Op::Tag(record) => {
                let shape = self.read(frame, record).shape.expect("it is a record");
                Word::Int(self.module.shapes[shape].tag.into())
            }
            Op::Field(record, index, shape) => {
                let record = self.read(frame, record);
                assert!(shape.is_none() || shape == record.shape);
                record.words[index as usize]
            }
            Op::Load(record, index) => self.read(frame, record).words[index as usize],
            Op::Length(sequence) => Word::Int(self.read(frame, sequence).words.len() as i64),
            Op::Get { sequence, index, .. } => {
                self.read(frame, sequence).words[int(index) as usize]
            }
            Op::GetGlobal(global) => self.globals[global.as_u32() as usize],
            Op::CallImport(id, ref args) if id.as_u32() as usize != PRINT => word(args[0]),
            _ => {
                self.perform(frame, op);
                Word::Unset
            }
        }
    }

    fn perform(&mut self, frame: &[Word], op: &Op) {
        match *op {
            Op::Store { record, index, value } => {
                self.object(frame, record).words[index as usize] = word(frame, value);
            }
            Op::Set { element, sequence, index, value } => {
                let mask = if element == Element::U8 { 255 } else { -1 };
                let stored = Word::Int(int(frame, value) & mask);
                self.object(frame, sequence).words[int(frame, index) as usize] = stored;
            }
            Op::SetGlobal(global, value) => {
                self.globals[global.as_u32() as usize] = word(frame, value)
            }
            Op::CallImport(_, ref args) => self.trace.printed.push(int(frame, args[0])),
            Op::MarkRaise(_) => {}
            _ => panic!("cannot evaluate {op:?}"),
        }
    }
}

fn choose(exit: &Exit, number: i64) -> Block {
    match exit {
        Exit::Branch(_, yes, _) if number != 0 => *yes,
        Exit::Branch(_, _, no) => *no,
        Exit::Switch { cases, default, .. } => {
            let case = cases.iter().find(|case| case.0 == number);
            case.map(|case| case.1).or(*default).expect("some case matches")
        }
        _ => panic!("{exit:?} has no choice"),
    }
}

/// Written in wider arithmetic, so as to share nothing with the optimiser's own evaluation.
fn arithmetic(operator: Binary, left: i64, right: i64) -> i64 {
    use Binary::*;
    let signed =
        !matches!(operator, UnsignedQuot | UnsignedRem | UnsignedLess | UnsignedLessEq | Shr);
    let widen = |number: i64| if signed { i128::from(number) } else { i128::from(number as u64) };
    let (a, b) = (widen(left), widen(right));
    let overflows = |exact: i128| i64::try_from(exact).is_err().into();
    let floor = || (a * b.signum()).div_euclid(b.abs());
    let wide = match operator {
        Add => a + b,
        Sub => a - b,
        Mul => a * b,
        AddOverflows => overflows(a + b),
        SubOverflows => overflows(a - b),
        MulOverflows => overflows(a * b),
        Quot | Rem | Div | Mod if i64::try_from(a / b).is_err() => panic!("the quotient overflows"),
        Quot | UnsignedQuot => a / b,
        Rem | UnsignedRem => a % b,
        Div => floor(),
        Mod => a - b * floor(),
        And => a & b,
        Or => a | b,
        Xor => a ^ b,
        Shl => a << (b & 63),
        Shr | Sar => a >> (b & 63),
        Ne => (a != b).into(),
        Less | UnsignedLess => (a < b).into(),
        LessEq | UnsignedLessEq => (a <= b).into(),
        _ => panic!("cannot evaluate {operator:?}"),
    };
    wide as i64
}
