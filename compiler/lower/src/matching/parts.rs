//! The parts of a pattern, and the parts of a value that they meet.

use emlc_core::{FieldId, Pat, PatKind};
use emlc_syntax::Label;

use crate::lowerer::Lowerer;
use crate::value::Val;

/// The way from a value to a part of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Step<'p> {
    /// The value itself, as under `as`.
    Whole,
    Label(&'p Label),
    Field(FieldId),
    /// The argument of a constructor, `ref` included.
    Argument,
}

pub fn parts(pat: &Pat) -> impl Iterator<Item = (Step<'_>, &Pat)> {
    let (mut single, mut labelled, mut fields) = (None, &[][..], &[][..]);
    match &pat.kind {
        PatKind::Bind(_, inner) => single = Some((Step::Whole, &**inner)),
        PatKind::Con(_, Some(inner)) | PatKind::Exn(_, Some(inner)) | PatKind::Ref(inner) => {
            single = Some((Step::Argument, &**inner));
        }
        PatKind::Record(parts) => labelled = parts,
        PatKind::Class(class) => fields = &class.fields,
        _ => {}
    }
    let labelled = labelled.iter().map(|(label, part)| (Step::Label(label), part));
    let fields = fields.iter().map(|(field, part)| (Step::Field(*field), part));
    single.into_iter().chain(labelled).chain(fields)
}

impl Lowerer<'_> {
    /// Reads a part of a value that passes the pattern's own test.
    pub(super) fn part(&mut self, value: &Val, pat: &Pat, (step, part): (Step, &Pat)) -> Val {
        match (&pat.kind, step) {
            (_, Step::Whole) => value.clone(),
            _ if self.gives_up_at(pat.ty) => value.clone(),
            (_, Step::Label(label)) => {
                let ty = self.mono(pat.ty);
                let index = self.monos.field_index(pat.ty, label, self.frame.subst);
                self.field(value, ty, index)
            }
            (PatKind::Class(class), Step::Field(field)) => {
                let instance = self.instance(class.class, &class.args, self.frame.subst);
                let object = self.word(value.clone());
                self.class_field(object, instance, field, part.ty)
            }
            (PatKind::Con(con, _), _) => {
                let (ty, index) = (self.mono(pat.ty), self.tables.cons[*con].index);
                let ty = self.monos.datatype_of(*con, ty);
                self.constructor_argument(value.clone(), ty, index as usize)
            }
            (PatKind::Exn(exn, _), _) => {
                let exception = self.word(value.clone());
                self.exception_argument(exception, *exn, part.ty)
            }
            _ => {
                let ty = self.mono(pat.ty);
                self.read_cell(value.clone(), ty)
            }
        }
    }
}
