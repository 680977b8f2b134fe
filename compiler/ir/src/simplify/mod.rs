//! The simplifier, which works on one function and runs whenever a pass changes one.

mod compact;
pub mod evaluate;
mod fold;
mod forward;
mod refs;
mod self_calls;
mod thread;
pub mod unbox;

use cranelift_entity::PrimaryMap;

use crate::visit::Definitions;
use crate::{
    Binary, FuncId, Function, Module, Op, Operand, Shape, ShapeId, Static, StaticId, Table,
    TableEntries, TableId, Ty, Unary, change_each,
};

/// Each round can expose work for the next, but later ones find little.
const MAX_ROUNDS: usize = 6;

type Step = fn(FuncId, &mut Function, &Context) -> bool;

/// The steps that restructure a function, between runs of `fold`.
const RESTRUCTURING: [(&str, Step); 4] = [
    ("self-calls", |id, function, _| self_calls::run(id, function)),
    ("refs", |_, function, context| refs::run(function, context)),
    ("thread", |_, function, context| thread::run(function, context)),
    ("unbox", |_, function, context| unbox::run(function, context, |_| None)),
];

/// The import by which a program changes how reals are rounded.
const SET_ROUNDING_MODE: &str = "eml_set_rounding_mode";

const FOLD: &str = "fold";

pub fn step_names() -> impl Iterator<Item = &'static str> {
    std::iter::once(FOLD).chain(RESTRUCTURING.iter().map(|step| step.0))
}

/// The names of the passes and steps to leave out.
pub type Disabled<'a> = &'a [String];

/// What a function may know of its module while other functions are being changed.
pub struct Context<'a> {
    pub shapes: &'a PrimaryMap<ShapeId, Shape>,
    pub statics: &'a PrimaryMap<StaticId, Static>,
    pub tables: &'a PrimaryMap<TableId, Table>,
    signatures: Vec<u64>,
    changes_rounding: bool,
    disabled: Disabled<'a>,
}

impl<'a> Context<'a> {
    pub fn split(module: &'a mut Module, disabled: Disabled<'a>) -> (&'a mut [Function], Self) {
        let signature = |f: &Function| signature(f.param_types(), f.results.iter().copied());
        let signatures = module.functions.values().map(signature).collect();
        let changes_rounding = module.imports.values().any(|it| it.symbol == SET_ROUNDING_MODE);
        let Module { functions, shapes, statics, tables, .. } = module;
        let context = Context { shapes, statics, tables, signatures, changes_rounding, disabled };
        (functions.values_mut().into_slice(), context)
    }

    /// The shape and the fields of a static record.
    pub fn static_record(&self, operand: Operand) -> Option<(ShapeId, &'a [Operand])> {
        match operand {
            Operand::Static(id) => match &self.statics[id] {
                Static::Record(shape, fields) => Some((*shape, fields)),
                Static::Bytes(_) => None,
            },
            _ => None,
        }
    }

    /// The same, for a record that is static or that an instruction makes.
    pub fn known_record(
        &self,
        definitions: &Definitions<'a>,
        operand: Operand,
    ) -> Option<(ShapeId, &'a [Operand])> {
        match definitions.get(operand) {
            Some(Op::New(shape, fields)) => Some((*shape, fields)),
            _ => self.static_record(operand),
        }
    }

    pub fn table_entry(&self, table: TableId, index: i64) -> Option<Operand> {
        let index = usize::try_from(index).ok()?;
        match &self.tables[table].entries {
            TableEntries::Numbers(all) => all.get(index).map(|&entry| Operand::Int(entry.into())),
            TableEntries::Code(all) => all.get(index).map(|&entry| Operand::Code(entry)),
        }
    }

    /// Whether the result depends on a rounding mode that may change, so that the operation must
    /// run where it stands.
    pub fn depends_on_mode(&self, op: &Op) -> bool {
        use Binary::{RealAdd, RealDiv, RealMul, RealSub};
        use Unary::{RealFromInt, RealSqrt, RealToSingle, RealToSingleBits};
        self.changes_rounding
            && matches!(
                op,
                Op::Binary(RealAdd | RealSub | RealMul | RealDiv, ..)
                    | Op::Unary(RealSqrt | RealFromInt | RealToSingle | RealToSingleBits, _)
            )
    }

    fn enables(&self, step: &str) -> bool {
        !self.disabled.iter().any(|name| name == step)
    }
}

/// A digest of a function's type. Only code that cannot run calls a function at another type.
fn signature(params: impl Iterator<Item = Ty>, results: impl Iterator<Item = Ty>) -> u64 {
    let digits = params.map(|ty| ty as u64 + 1).chain([4]).chain(results.map(|ty| ty as u64 + 1));
    digits.fold(0, |digest, digit| digest.wrapping_mul(5).wrapping_add(digit))
}

/// Applies `change` to every function in parallel, and simplifies those for which it gives true.
pub fn rewrite(
    module: &mut Module,
    disabled: Disabled,
    change: impl Fn(FuncId, &mut Function, &Context) -> bool + Sync,
) {
    let (functions, context) = Context::split(module, disabled);
    change_each(functions, |id, function| {
        if change(id, function, &context) {
            simplify(id, function, &context);
        }
    });
}

pub fn simplify(id: FuncId, function: &mut Function, context: &Context) {
    tidy(function);
    for _ in 0..MAX_ROUNDS {
        let mut again = context.enables(FOLD) && fold::run(function, context) && tidy(function);
        for (name, step) in RESTRUCTURING {
            if context.enables(name) && step(id, function, context) {
                tidy(function);
                again = true;
            }
        }
        if !again {
            break;
        }
    }
}

/// Removes dead code and needless jumps, and numbers the blocks in reverse postorder.
/// Gives whether fewer paths or arguments now meet anywhere, so that folding may find more.
pub fn tidy(function: &mut Function) -> bool {
    let mut exposed = compact::run(function);
    for _ in 0..MAX_ROUNDS {
        if !forward::run(function) {
            break;
        }
        exposed |= compact::run(function);
    }
    exposed
}
