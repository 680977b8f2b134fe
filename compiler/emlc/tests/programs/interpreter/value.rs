//! Values.

use std::cell::RefCell;
use std::rc::Rc;

use emlc_core::{CaseId, ClassId, ConId, Const, ExnId, FieldId, FunctionId, Primitive, Rule};
use emlc_syntax::Label;

use super::environment::Env;

static PAIR: [Label; 2] = [Label::Number(1), Label::Number(2)];

/// Its address tells one evaluation of an exception's declaration from another.
pub type Tag = Rc<ExnId>;
pub type Cells<'p> = Rc<RefCell<Vec<Value<'p>>>>;

#[derive(Clone)]
pub enum Value<'p> {
    /// Any integer, word or character.
    Int(i64),
    Real(f64),
    /// Sorted by label.
    Record(Rc<[(&'p Label, Value<'p>)]>),
    Data(ConId, Option<Rc<Value<'p>>>),
    Exception(Tag, Option<Rc<Value<'p>>>),
    /// An array, or a `ref`, which has one cell.
    Mutable(Cells<'p>),
    /// A vector or a string.
    Vector(Cells<'p>),
    Object(Rc<Object<'p>>),
    Function(Rc<Function<'p>>),
}

#[derive(Clone)]
pub struct Object<'p> {
    pub class: ClassId,
    /// What its class's parameters stand for.
    pub types: Env<'p>,
    pub fields: Vec<(FieldId, Value<'p>)>,
}

/// A curried one holds the arguments that it has had so far.
pub enum Function<'p> {
    Closure(&'p [Rule], Env<'p>, Vec<Value<'p>>),
    Extensible(FunctionId, Env<'p>, Vec<Value<'p>>),
    /// What `super` is in this case, with the arguments of the call.
    Super(CaseId, Env<'p>, Vec<Value<'p>>),
    Constructor(ConId),
    Exception(Tag),
    Class(ClassId, Env<'p>),
    Primitive(Primitive),
    Import(&'p str),
}

impl<'p> From<Function<'p>> for Value<'p> {
    fn from(function: Function<'p>) -> Self {
        Value::Function(Rc::new(function))
    }
}

impl From<bool> for Value<'_> {
    fn from(truth: bool) -> Self {
        Value::Data(if truth { ConId::TRUE } else { ConId::FALSE }, None)
    }
}

impl From<&Const> for Value<'_> {
    fn from(constant: &Const) -> Self {
        match constant {
            Const::Int(number) => Value::Int(*number),
            Const::Real(bits) => Value::Real(f64::from_bits(*bits)),
            Const::String(bytes) => Value::string(bytes),
        }
    }
}

impl<'p> Value<'p> {
    pub fn unit() -> Self {
        Value::Record(Rc::new([]))
    }

    pub fn string(bytes: &[u8]) -> Self {
        let characters = bytes.iter().map(|&byte| Value::Int(byte.into()));
        Value::Vector(Rc::new(RefCell::new(characters.collect())))
    }

    pub fn mutable(contents: Vec<Self>) -> Self {
        Value::Mutable(Rc::new(RefCell::new(contents)))
    }

    pub fn list(elements: Vec<Self>) -> Self {
        elements.into_iter().rfold(Value::Data(ConId::NIL, None), |tail, head| {
            let cell = Value::Record(Rc::new([(&PAIR[0], head), (&PAIR[1], tail)]));
            Value::Data(ConId::CONS, Some(Rc::new(cell)))
        })
    }

    pub fn int(&self) -> i64 {
        let Value::Int(number) = self else { panic!("an integer is expected") };
        *number
    }

    pub fn real(&self) -> f64 {
        let Value::Real(number) = self else { panic!("a real is expected") };
        *number
    }

    pub fn is_true(&self) -> bool {
        matches!(self, Value::Data(ConId::TRUE, _))
    }

    pub fn cells(&self) -> &Cells<'p> {
        let (Value::Mutable(cells) | Value::Vector(cells)) = self else {
            panic!("it has no cells")
        };
        cells
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.cells().borrow().iter().map(|character| character.int() as u8).collect()
    }

    /// A tuple's component, counting from zero.
    pub fn part(&self, index: usize) -> &Self {
        self.field(&Label::of_index(index))
    }

    pub fn field(&self, label: &Label) -> &Self {
        let Value::Record(fields) = self else { panic!("a record is expected") };
        &fields.iter().find(|field| field.0 == label).expect("the record has the label").1
    }

    pub fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Value::Int(left), Value::Int(right)) => left == right,
            (Value::Record(left), Value::Record(right)) => {
                left.iter().zip(&**right).all(|(left, right)| left.1.equals(&right.1))
            }
            (Value::Data(left, first), Value::Data(right, second)) => {
                left == right && first.iter().zip(second).all(|(left, right)| left.equals(right))
            }
            (Value::Mutable(left), Value::Mutable(right)) => Rc::ptr_eq(left, right),
            (Value::Vector(left), Value::Vector(right)) => {
                let (left, right) = (left.borrow(), right.borrow());
                left.len() == right.len() && left.iter().zip(&*right).all(|(a, b)| a.equals(b))
            }
            _ => panic!("these values do not admit equality"),
        }
    }
}
