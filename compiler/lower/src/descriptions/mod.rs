//! Descriptions of types at run time, for `Mode::Described`.
//!
//! A description is a record: the fields below, then a description of each child. Its two pieces of
//! code, which `relations` writes, are the same for all types of one form.

mod forms;
mod passing;
mod patterns;
mod reduction;
mod relations;

use emlc_core::{Equality, Singleton, Ty as CoreTy, TyConDef, TyConId, TyKind, TyParamId, Types};
use emlc_ir::{Binary, FuncId, Op, Operand, Shape, Static, Ty};
use emlc_syntax::abort;
use rustc_hash::FxHashMap;

use crate::lowerer::Lowerer;
use crate::types::{Head, Subst};
use crate::value::{Val, Words};
use crate::variables::Key;
use forms::{Aspect, Form, FormCode};

pub use forms::ELEMENTS;

/// Code that finds an aspect of the type.
const VIEW: u32 = 0;
/// Code that says whether another type is below it or, if asked and of its form, equal to it.
const ADMITS: u32 = 1;
/// How sequences store its values, as an index into `ELEMENTS`.
const ELEMENT: u32 = 2;
const HAS_EQUALITY: u32 = 3;
/// The value of a literal type.
const LITERAL: u32 = 4;
/// A number for its form.
const FORM: u32 = 5;
const FIRST_CHILD: u32 = 6;

#[derive(Default)]
pub struct Descriptions {
    forms: FxHashMap<Form, FormCode>,
    aspects: FxHashMap<Aspect, i64>,
    /// The function that reduces each match type and operation.
    reducers: FxHashMap<TyConId, FuncId>,
}

impl Lowerer<'_> {
    pub fn describe(&mut self, ty: CoreTy) -> Operand {
        let normal = self.monos.reduce(ty, Subst::EMPTY);
        self.describe_normal(normal)
    }

    /// Stands where no code will look.
    fn blank_description(&mut self) -> Operand {
        self.describe_normal(Types::UNIT)
    }

    fn describe_normal(&mut self, ty: CoreTy) -> Operand {
        self.describe_part(ty, &mut FxHashMap::default())
    }

    fn describe_part(&mut self, ty: CoreTy, done: &mut FxHashMap<CoreTy, Operand>) -> Operand {
        abort::check_stack();
        let tables = self.monos.view();
        let ty = tables.types.resolve(ty);
        if let Some(&known) = done.get(&ty) {
            return known;
        }
        let description = match (tables.types.kind(ty), tables.def(ty)) {
            (&TyKind::Param(param), _) => self.description_of(param),
            (_, Some(&TyConDef::Singleton(Singleton::Int(number)))) => {
                self.describe_literal(TyConId::INT, Operand::Int(number))
            }
            (_, Some(&TyConDef::Singleton(Singleton::Bool(truth)))) => {
                self.describe_literal(TyConId::BOOL, Operand::Int(truth.into()))
            }
            (TyKind::Exists(..), _) => {
                let free = tables.param_types(&forms::free_variables(tables, ty));
                let children = free.into_iter().map(|it| self.describe_part(it, done)).collect();
                self.new_description(Form::Exists(ty), ty, children)
            }
            _ => {
                let computed = tables.types.tycon(ty).filter(|_| tables.is_computed(ty));
                let children = tables.types.children(ty).into_iter();
                let children = children.map(|it| self.describe_part(it, done)).collect();
                match computed {
                    Some(tycon) => self.reduce_description(tycon, children),
                    None => self.describe_like(ty, children),
                }
            }
        };
        done.insert(ty, description);
        description
    }

    /// A parameter that nothing has bound may be any type that suits its bounds.
    fn description_of(&mut self, param: TyParamId) -> Operand {
        if let Some(bound) = self.frame.bindings.get(&Key::Type(param)) {
            return self.word(bound.clone());
        }
        let tables = self.monos.view();
        let is_closed = |&ty: &CoreTy| forms::free_variables(tables, ty).is_empty();
        let bound = tables.upper_closure(tables.ty_params[param].ty).into_iter().find(is_closed);
        self.describe(bound.unwrap_or(Types::UNIT))
    }

    pub fn bind_descriptions(&mut self, params: &[TyParamId], descriptions: &[Operand]) {
        for (&param, &description) in params.iter().zip(descriptions) {
            self.bind(Key::Type(param), Val::word(description));
        }
    }

    /// A type with the head of `model`, and these children.
    fn describe_like(&mut self, model: CoreTy, children: Words) -> Operand {
        self.new_description(Form::Plain(Head::of(self.monos.view(), model)), model, children)
    }

    fn describe_literal(&mut self, base: TyConId, value: Operand) -> Operand {
        let model = self.monos.applied_to_own(base);
        let code = self.form_code(Form::Literal(base), model);
        self.allocate_description(code, [Operand::Int(1), value], Words::new())
    }

    fn new_description(&mut self, form: Form, model: CoreTy, children: Words) -> Operand {
        let tables = self.monos.view();
        let equality = match tables.types.kind(model) {
            TyKind::Con(tycon, _) => tables.tycons[*tycon].equality,
            TyKind::Record(_) => Equality::IfArguments,
            _ => Equality::Never,
        };
        let mut has_equality = Operand::Int((equality != Equality::Never).into());
        for &child in children.iter().filter(|_| equality == Equality::IfArguments) {
            has_equality = match (has_equality, self.property(child, HAS_EQUALITY)) {
                (Operand::Int(1), other) | (other, Operand::Int(1)) => other,
                (left, right) => self.code.binary(Binary::And, left, right),
            };
        }
        let code = self.form_code(form, model);
        self.allocate_description(code, [has_equality, Operand::Int(0)], children)
    }

    fn allocate_description(
        &mut self,
        code: FormCode,
        [has_equality, literal]: [Operand; 2],
        children: Words,
    ) -> Operand {
        let own =
            [Operand::Code(code.view), Operand::Code(code.admits), Operand::Int(code.element)];
        let words: Words = own
            .into_iter()
            .chain([has_equality, literal, Operand::Int(code.number)])
            .chain(children)
            .collect();
        let shape = Shape { tag: 0, fields: self.code.types_of(&words), mutable: false };
        let shape = self.output.shape(None, shape);
        self.allocate(shape, words)
    }

    /// A field of a description. That of a constant is a constant.
    fn property(&mut self, description: Operand, index: u32) -> Operand {
        if let Operand::Static(id) = description
            && let Static::Record(_, fields) = &self.output.module.statics[id]
            && let Some(&field) = fields.get(index as usize)
        {
            return field;
        }
        let ty = if index < FIRST_CHILD { Ty::Int } else { Ty::Ref };
        self.code.op(ty, Op::Field(description, index, None))
    }

    fn child_descriptions(&mut self, description: Operand, count: usize) -> Words {
        (FIRST_CHILD..).take(count).map(|index| self.property(description, index)).collect()
    }

    /// Which of `ELEMENTS` a sequence of this type holds.
    pub fn described_element(&mut self, description: Operand) -> Operand {
        self.property(description, ELEMENT)
    }
}
