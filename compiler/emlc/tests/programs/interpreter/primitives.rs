//! The primitives of `docs/primitives.md`, and the few imports that printing and ending need.

use emlc_core::Primitive::{self, *};
use emlc_core::{ExnId, PrimitiveTy, TyConDef};

use super::value::Value;
use super::{Evaluated, Interpreter, Stop, unsupported};

const MAX_LENGTH: i64 = (1 << 40) - 1;
/// So many cells of an array cost about as much as one step.
const CELLS_PER_STEP: u64 = 32;

impl<'p> Interpreter<'p> {
    pub fn primitive(&mut self, primitive: Primitive, argument: &Value<'p>) -> Evaluated<'p> {
        let part = |index| argument.part(index);
        Ok(match (primitive, argument) {
            (Equal, _) => part(0).equals(part(1)).into(),
            (NotEqual, _) => (!part(0).equals(part(1))).into(),
            (Cast, _) => argument.clone(),
            (RefNew, _) => Value::mutable(vec![argument.clone()]),
            (RefGet, _) => argument.cells().borrow()[0].clone(),
            (RefSet, _) => {
                part(0).cells().borrow_mut()[0] = part(1).clone();
                Value::unit()
            }
            (ExnName, Value::Exception(tag, _)) => {
                Value::string(self.tables.exns[**tag].name.as_bytes())
            }
            (ExnText, Value::Exception(tag, detail)) => {
                let ty = self.tables.exns[**tag].argument.and_then(|ty| self.tables.def(ty));
                let is_text = matches!(ty, Some(TyConDef::Primitive(PrimitiveTy::String)));
                detail.as_deref().filter(|_| is_text).cloned().unwrap_or(Value::string(b""))
            }
            (ArrayNew, &Value::Int(length @ 0..=MAX_LENGTH)) => {
                self.spend(length as u64 / CELLS_PER_STEP)?;
                Value::mutable(vec![Value::Int(0); length as usize])
            }
            (ArrayNew, _) => return Err(self.raise(ExnId::SIZE)),
            (ArrayFreeze, _) => Value::Vector(argument.cells().clone()),
            (SeqLength, _) => Value::Int(argument.cells().borrow().len() as i64),
            (SeqSub | SeqSubUnchecked | ArrayUpdate | ArrayUpdateUnchecked, _) => {
                return self.element(primitive, argument);
            }
            (SeqCopy, _) => {
                let [from, to, count] = [1, 3, 4].map(|index| part(index).int() as usize);
                let copied = part(0).cells().borrow()[from..from + count].to_vec();
                part(2).cells().borrow_mut()[to..to + count].clone_from_slice(&copied);
                Value::unit()
            }
            (_, &Value::Int(number)) => of_int(primitive, number).map_err(|it| self.raise(it))?,
            (_, &Value::Real(number)) => of_real(primitive, number),
            _ => match (part(0), part(1)) {
                (&Value::Real(left), right) => of_reals(primitive, left, right.real()),
                (left, right) => {
                    of_ints(primitive, left.int(), right.int()).map_err(|it| self.raise(it))?
                }
            },
        })
    }

    fn element(&self, primitive: Primitive, argument: &Value<'p>) -> Evaluated<'p> {
        let mut cells = argument.part(0).cells().borrow_mut();
        match (primitive, cells.get_mut(argument.part(1).int() as usize)) {
            (SeqSub | SeqSubUnchecked, Some(cell)) => Ok(cell.clone()),
            (_, Some(cell)) => {
                *cell = argument.part(2).clone();
                Ok(Value::unit())
            }
            (SeqSub | ArrayUpdate, None) => Err(self.raise(ExnId::SUBSCRIPT)),
            _ => panic!("an unchecked access is out of bounds"),
        }
    }

    pub fn import(&mut self, symbol: &str, argument: &Value<'p>) -> Evaluated<'p> {
        match symbol {
            "eml_channel_print" => self.stdout.extend(argument.part(1).bytes()),
            "eml_write" if argument.part(0).int() == 2 => {}
            "eml_channel_flush" => {}
            "eml_report_raise_site" => return Ok(Value::unit()),
            "eml_exit" => return Err(Stop::Exit(argument.int() as i32)),
            _ => return unsupported(),
        }
        Ok(Value::Int(0))
    }
}

/// Exact arithmetic, which must then fit.
fn exactly<'p>(number: i128) -> Result<Value<'p>, ExnId> {
    number.try_into().map(Value::Int).map_err(|_| ExnId::OVERFLOW)
}

fn of_int<'p>(primitive: Primitive, number: i64) -> Result<Value<'p>, ExnId> {
    Ok(match primitive {
        IntNeg => exactly(-i128::from(number))?,
        WordClz => Value::Int(number.leading_zeros().into()),
        RealFromInt => Value::Real(number as f64),
        RealFromBits => Value::Real(f64::from_bits(number as u64)),
        RealFromSingleBits => Value::Real(f32::from_bits(number as u32).into()),
        _ => panic!("{primitive:?} does not take an integer"),
    })
}

fn of_ints<'p>(primitive: Primitive, left: i64, right: i64) -> Result<Value<'p>, ExnId> {
    let (a, b) = (i128::from(left), i128::from(right));
    let (x, y) = (left as u64, right as u64);
    let floor = || if b < 0 { (-a).div_euclid(-b) } else { a.div_euclid(b) };
    let word = |bits: u64| Value::Int(bits as i64);
    Ok(match primitive {
        IntDiv | IntMod | IntQuot | IntRem | WordDiv | WordMod if b == 0 => return Err(ExnId::DIV),
        IntAdd => exactly(a + b)?,
        IntSub => exactly(a - b)?,
        IntMul => exactly(a * b)?,
        IntDiv => exactly(floor())?,
        IntMod => exactly(a - b * floor())?,
        IntQuot => exactly(a / b)?,
        IntRem => exactly(a % b)?,
        IntAddOverflows => exactly(a + b).is_err().into(),
        IntSubOverflows => exactly(a - b).is_err().into(),
        IntMulOverflows => exactly(a * b).is_err().into(),
        IntLess => (a < b).into(),
        IntLessEq => (a <= b).into(),
        IntGreater => (a > b).into(),
        IntGreaterEq => (a >= b).into(),
        WordAdd => word(x.wrapping_add(y)),
        WordSub => word(x.wrapping_sub(y)),
        WordMul => word(x.wrapping_mul(y)),
        WordDiv => word(x / y),
        WordMod => word(x % y),
        WordAnd => word(x & y),
        WordOr => word(x | y),
        WordXor => word(x ^ y),
        WordShl => word(x << (y % 64)),
        WordShr => word(x >> (y % 64)),
        WordSar => Value::Int(left >> (y % 64)),
        WordLess => (x < y).into(),
        WordLessEq => (x <= y).into(),
        WordGreater => (x > y).into(),
        WordGreaterEq => (x >= y).into(),
        _ => panic!("{primitive:?} does not take two integers"),
    })
}

fn of_real<'p>(primitive: Primitive, number: f64) -> Value<'p> {
    match primitive {
        RealNeg => Value::Real(-number),
        RealAbs => Value::Real(number.abs()),
        RealSqrt => Value::Real(number.sqrt()),
        RealFloor => Value::Real(number.floor()),
        RealCeil => Value::Real(number.ceil()),
        RealTrunc => Value::Real(number.trunc()),
        RealNearest => Value::Real(number.round_ties_even()),
        RealToSingle => Value::Real((number as f32).into()),
        RealToInt => Value::Int(number as i64),
        RealToBits => Value::Int(number.to_bits() as i64),
        RealToSingleBits => Value::Int((number as f32).to_bits().into()),
        _ => panic!("{primitive:?} does not take a real"),
    }
}

fn of_reals<'p>(primitive: Primitive, a: f64, b: f64) -> Value<'p> {
    match primitive {
        RealAdd => Value::Real(a + b),
        RealSub => Value::Real(a - b),
        RealMul => Value::Real(a * b),
        RealDiv => Value::Real(a / b),
        RealEqual => (a == b).into(),
        RealLess => (a < b).into(),
        RealLessEq => (a <= b).into(),
        RealGreater => (a > b).into(),
        RealGreaterEq => (a >= b).into(),
        _ => panic!("{primitive:?} does not take two reals"),
    }
}
