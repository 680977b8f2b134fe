//! The forms that described types have. A program has finitely many, however its types grow.

use emlc_core::{ClassId, Tables, Ty as CoreTy, TyConId, TyKind, TyParamId};
use emlc_ir::{Element, FuncId, Ty};

use crate::lowerer::Lowerer;
use crate::types::{Head, Subst};

pub const ELEMENTS: [Element; 10] = {
    use Element::{F32, F64, I8, I16, I32, I64, Ref, U8, U16, U32};
    [Ref, I64, F64, U8, I8, I16, U16, I32, U32, F32]
};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Form {
    /// Its children are the type's own. A match type has this form only where it is stuck.
    Plain(Head),
    /// Of `int` or `bool`.
    Literal(TyConId),
    /// Its children are what the existential's free variables stand for.
    Exists(CoreTy),
    /// What one binder of an existential hides. It has the existential's children.
    Hidden(CoreTy, TyParamId),
}

/// What one can look for in a type and its supertypes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Aspect {
    Form(Form),
    /// A type whose values are objects.
    Instance,
    /// A class that shares no object with this one.
    Excludes(ClassId),
}

#[derive(Clone, Copy)]
pub struct FormCode {
    pub view: FuncId,
    pub admits: FuncId,
    pub element: i64,
    pub number: i64,
}

/// In the order in which they first stand.
pub fn free_variables(tables: &Tables, ty: CoreTy) -> Vec<TyParamId> {
    let (mut free, mut bound) = (Vec::new(), Vec::new());
    tables.types.walk(ty, |_, kind| match kind {
        TyKind::Exists(binders, _) => bound.extend(binders.iter().copied()),
        TyKind::Param(param) if !bound.contains(param) && !free.contains(param) => {
            free.push(*param)
        }
        _ => {}
    });
    free
}

impl Lowerer<'_> {
    pub(super) fn aspect_number(&mut self, aspect: Aspect) -> i64 {
        let next = self.descriptions.aspects.len() as i64;
        *self.descriptions.aspects.entry(aspect).or_insert(next)
    }

    /// `model` is any type of the form; for a literal, its base.
    pub(super) fn form_code(&mut self, form: Form, model: CoreTy) -> FormCode {
        if let Some(&code) = self.descriptions.forms.get(&form) {
            return code;
        }
        let view = self.declare("type.view".into(), &[Ty::Ref, Ty::Int, Ty::Int], &[Ty::Ref]);
        let admits = self.declare("type.admits".into(), &[Ty::Ref, Ty::Ref, Ty::Int], &[Ty::Int]);
        let number = self.descriptions.forms.len() as i64;
        let code = FormCode { view, admits, element: self.element_index(model), number };
        self.descriptions.forms.insert(form.clone(), code);
        let same_form = form.clone();
        self.write_later(view, move |this, params| this.write_view(&form, model, &params));
        self.write_later(admits, move |this, params| this.write_admits(&same_form, model, &params));
        code
    }

    fn element_index(&mut self, model: CoreTy) -> i64 {
        let tables = self.monos.view();
        let stored = match tables.types.tycon(model) {
            Some(tycon) if tables.is_computed(model) => tables.tycons[tycon].bound,
            tycon => tycon.map(|_| model),
        };
        let stored = stored.map(|ty| self.monos.convert(ty, Subst::EMPTY));
        let element = stored.and_then(|mono| self.monos.number_element(mono));
        ELEMENTS.iter().position(|&it| Some(it) == element).unwrap_or(0) as i64
    }
}
