//! Checks that a module is well formed: types, arities and dominance.

use cranelift_entity::EntityRef;

use crate::analysis::{Cfg, Dominators};
use crate::{
    Block, Call, Callee, Exit, Fault, Function, IMMEDIATE_LIMIT, Inst, Module, Op, Operand, Static,
    TableEntries, Ty, Value,
};

type Verdict = Result<(), String>;

fn require(holds: bool, fault: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(fault()) }
}

pub fn verify(module: &Module) -> Result<(), Fault> {
    verify_data(module).map_err(Fault::new)?;
    let in_function = |id, function: &Function| {
        let fault = Verifier::new(module, function).run().err()?;
        Some(Fault::new(format!("{fault}\n{}", module.display_function(id))).inside(function))
    };
    module.map_functions(in_function).into_iter().flatten().next().map_or(Ok(()), Err)
}

fn verify_constant(module: &Module, constant: Operand) -> Verdict {
    let valid = match constant {
        Operand::Value(_) => false,
        Operand::Int(_) | Operand::Real(_) => true,
        Operand::Immediate(number) => number < IMMEDIATE_LIMIT,
        Operand::Static(id) => module.statics.is_valid(id),
        Operand::Code(id) => module.functions.is_valid(id),
    };
    require(valid, || format!("{constant} is not a constant of this module"))
}

fn verify_data(module: &Module) -> Verdict {
    let entry = &module.functions[module.entry];
    require(entry.params().is_empty(), || "the entry function has parameters".into())?;
    for (id, object) in &module.statics {
        if let Static::Record(shape, fields) = object {
            fields.iter().try_for_each(|&field| verify_constant(module, field))?;
            let types = fields.iter().map(|&field| entry.type_of(field));
            require(types.eq(module.shapes[*shape].fields.iter().copied()), || {
                format!("{id} does not fit {shape}")
            })?;
        }
    }
    for (id, table) in &module.tables {
        if let TableEntries::Code(functions) = &table.entries {
            let alike = functions.windows(2).all(|pair| {
                let (a, b) = (&module.functions[pair[0]], &module.functions[pair[1]]);
                a.results == b.results && a.param_types().eq(b.param_types())
            });
            require(alike, || format!("the functions of {id} differ in type"))?;
        }
    }
    Ok(())
}

struct Verifier<'a> {
    module: &'a Module,
    function: &'a Function,
    dominators: Dominators,
    /// The block that defines each value met so far.
    homes: Vec<Option<Block>>,
    block: Block,
}

impl<'a> Verifier<'a> {
    fn new(module: &'a Module, function: &'a Function) -> Self {
        let dominators = Dominators::new(&Cfg::new(function));
        Verifier {
            module,
            function,
            dominators,
            homes: vec![None; function.values.len()],
            block: function.entry,
        }
    }

    fn run(&mut self) -> Verdict {
        for block in self.function.reverse_postorder() {
            self.block = block;
            self.verify_block()
                .map_err(|fault| format!("in {block} of {}: {fault}", self.function.name))?;
        }
        Ok(())
    }

    fn verify_block(&mut self) -> Verdict {
        let data = &self.function.blocks[self.block];
        data.params.iter().try_for_each(|&param| self.define(param))?;
        for (index, inst) in data.insts.iter().enumerate() {
            self.verify_inst(inst).map_err(|fault| format!("instruction {index}: {fault}"))?;
            inst.result.map_or(Ok(()), |result| self.define(result))?;
        }
        self.verify_exit(&data.exit).map_err(|fault| format!("exit: {fault}"))
    }

    fn define(&mut self, value: Value) -> Verdict {
        require(self.homes[value.index()].replace(self.block).is_none(), || {
            format!("{value} is defined twice")
        })
    }

    fn type_of(&self, operand: Operand) -> Result<Ty, String> {
        match operand {
            Operand::Value(value) => {
                let home = self.homes.get(value.index()).copied().flatten();
                let dominated =
                    home.is_some_and(|home| self.dominators.dominates(home, self.block));
                require(dominated, || format!("no definition of {value} dominates this use"))?;
            }
            constant => verify_constant(self.module, constant)?,
        }
        Ok(self.function.type_of(operand))
    }

    fn expect(&self, operands: &[Operand], types: impl IntoIterator<Item = Ty>) -> Verdict {
        let found =
            operands.iter().map(|&operand| self.type_of(operand)).collect::<Result<Vec<_>, _>>()?;
        let expected: Vec<_> = types.into_iter().collect();
        require(found == expected, || format!("expected {expected:?} but found {found:?}"))
    }

    fn verify_inst(&self, inst: &Inst) -> Verdict {
        use Ty::{Int, Ref};
        let declared = inst.result.map(|result| self.function.values[result]);
        let (params, result) = match &inst.op {
            Op::Unary(operator, _) => (vec![operator.signature().0], Some(operator.signature().1)),
            Op::Binary(operator, ..) => {
                (vec![operator.signature().0; 2], Some(operator.signature().1))
            }
            Op::Select(_, yes, _) => {
                (vec![Int, self.type_of(*yes)?, self.type_of(*yes)?], Some(self.type_of(*yes)?))
            }
            Op::New(shape, _) => (self.module.shapes[*shape].fields.clone(), Some(Ref)),
            Op::Tag(_) | Op::Length(_) => (vec![Ref], Some(Int)),
            Op::Field(_, index, Some(shape)) => {
                let field = self.module.shapes[*shape].fields.get(*index as usize);
                (vec![Ref], Some(*field.ok_or_else(|| format!("{shape} has no such field"))?))
            }
            Op::Field(..) | Op::Load(..) => (vec![Ref], declared.or(Some(Ref))),
            Op::FieldAt(..) => (vec![Ref, Int], declared.or(Some(Ref))),
            Op::Store { value, .. } => (vec![Ref, self.type_of(*value)?], None),
            Op::NewSequence(..) => (vec![Int], Some(Ref)),
            Op::Get { element, .. } => (vec![Ref, Int], Some(element.ty())),
            Op::Set { element, .. } => (vec![Ref, Int, element.ty()], None),
            Op::Copy(..) => (vec![Ref, Int, Ref, Int, Int], None),
            Op::Freeze(_) => (vec![Ref], Some(Ref)),
            Op::GetGlobal(global) => (vec![], Some(self.module.globals[*global].ty)),
            Op::SetGlobal(global, _) => (vec![self.module.globals[*global].ty], None),
            Op::Lookup(..) => (vec![Int], Some(Int)),
            Op::CallImport(id, _) => {
                (self.module.imports[*id].params.clone(), self.module.imports[*id].result)
            }
            Op::MarkRaise(_) => (vec![], None),
        };
        let mut operands = Vec::new();
        inst.op.for_each_operand(|operand| operands.push(operand));
        self.expect(&operands, params)?;
        require(declared == result, || format!("gives {result:?}, not {declared:?}"))
    }

    fn param_types(&self, block: Block) -> Result<Vec<Ty>, String> {
        require(block != self.function.entry, || "leads to the entry block".into())?;
        Ok(self.function.param_types_of(block).collect())
    }

    fn expect_target(&self, block: Block, types: &[Ty]) -> Verdict {
        require(self.param_types(block)? == types, || format!("{block} should take {types:?}"))
    }

    fn verify_exit(&self, exit: &Exit) -> Verdict {
        match exit {
            Exit::Jump(target, args) => self.expect(args, self.param_types(*target)?),
            Exit::Branch(condition, yes, no) => {
                self.expect(&[*condition], [Ty::Int])?;
                self.expect_target(*yes, &[]).and(self.expect_target(*no, &[]))
            }
            Exit::Switch { on, cases, default } => {
                self.expect(&[*on], [Ty::Int])?;
                require(cases.is_sorted_by(|a, b| a.0 < b.0), || {
                    "the cases are not sorted and distinct".into()
                })?;
                cases
                    .iter()
                    .map(|case| case.1)
                    .chain(*default)
                    .try_for_each(|target| self.expect_target(target, &[]))
            }
            Exit::Call { call, next, handler } => {
                self.verify_call(call, &self.param_types(*next)?)?;
                handler.map_or(Ok(()), |handler| self.expect_target(handler, &[Ty::Ref]))
            }
            Exit::TailCall(call) => self.verify_call(call, &self.function.results),
            Exit::Return(results) => self.expect(results, self.function.results.iter().copied()),
            Exit::Raise(exception) => self.expect(&[*exception], [Ty::Ref]),
            Exit::Unreachable => Ok(()),
        }
    }

    fn verify_call(&self, call: &Call, results: &[Ty]) -> Verdict {
        match call.callee {
            Callee::Direct(id) => {
                let callee = &self.module.functions[id];
                self.expect(&call.args, callee.param_types())?;
                require(callee.results == results, || {
                    format!("{id} gives {:?}, not {results:?}", callee.results)
                })
            }
            Callee::Indirect(code) => {
                self.expect(&[code], [Ty::Int])?;
                call.args.iter().try_for_each(|&arg| self.type_of(arg).map(drop))
            }
        }
    }
}
