//! Declarations of extensible functions.

use emlc_core::{ClassId, FunctionId, FunctionInfo, Ty, TyKind, Types, UnitId};
use emlc_syntax::ast::{self, FunctionDec};
use emlc_syntax::{Label, Span};

use crate::context::Context;
use crate::elaborate::reader::Reader;
use crate::errors::multimethods::CaseError;
use crate::names::entries::{Status, Target, TypeName, Value};

/// Where a `#` stands.
struct OwnerMark {
    /// How many curried arguments come before.
    argument: usize,
    path: Vec<Label>,
    span: Span,
}

impl Reader<'_> {
    pub fn function_dec(&mut self, dec: &FunctionDec, unit: UnitId) -> FunctionId {
        self.require_bindable(&dec.name, false);
        let mark = find_mark(&dec.ty);
        self.lexical.owner_mark = mark.as_ref().map(|mark| mark.span);
        let before = self.log.error_count();
        let scheme = self.written_scheme(&dec.ty_params, &dec.ty, &dec.constraints);
        self.lexical.owner_mark = None;

        let arity = mark.as_ref().map_or(1, |mark| mark.argument + 1);
        let (arguments, result) = self.tables.types.split_arguments(scheme.ty, arity);
        let is_sound = self.log.error_count() == before;
        let owner =
            is_sound.then(|| self.owner(dec, arguments[arity - 1], mark.as_ref())).flatten();
        let function = self.tables.functions.push(FunctionInfo {
            name: self.lexical.qualified(&dec.name.name),
            params: scheme.params.to_vec(),
            arguments,
            result,
            owner_path: mark.map_or(Vec::new(), |mark| mark.path),
            owner,
            cases: Vec::new(),
            is_hidden: false,
            has_broken_case: false,
            unit,
            span: dec.name.span,
        });
        let value =
            Value::new(scheme, Status::Extensible, Target::Function(function), dec.name.span);
        self.names().bind(&dec.name, value);
        function
    }

    fn owner(
        &mut self,
        dec: &FunctionDec,
        argument: Ty,
        mark: Option<&OwnerMark>,
    ) -> Option<ClassId> {
        let step = |ty, label: &Label| match self.tables.types.kind(ty) {
            TyKind::Record(fields) => {
                fields.iter().find(|it| it.0 == *label).map_or(Types::ERROR, |it| it.1)
            }
            _ => Types::ERROR,
        };
        let ty = mark.iter().flat_map(|mark| &mark.path).fold(argument, step);
        let solver = self.solver();
        let bounds = solver.least_atoms(solver.parts(ty).into_iter().map(|part| part.1).collect());
        if let [only] = bounds[..] {
            return self.tables.class_of(only);
        }
        let mark = mark.map(|mark| mark.span);
        if solver.is_instance(ty) || matches!(self.tables.types.kind(ty), TyKind::Param(_)) {
            let (name, span) = (dec.name.name.clone(), mark.unwrap_or(dec.name.span));
            self.report(CaseError::UnclearOwner { name, ty, bounds, span });
        } else {
            let candidate = self.first_class(&dec.ty);
            self.report(CaseError::NoOwner { name: dec.name.clone(), ty, mark, candidate });
        }
        None
    }

    /// The first class in a function's arguments that could be its owner.
    fn first_class(&mut self, ty: &ast::Ty) -> Option<Span> {
        match &ty.kind {
            ast::TyKind::Arrow(from, to) => {
                let is_curried = matches!(to.kind, ast::TyKind::Arrow(..));
                let here =
                    (!matches!(from.kind, ast::TyKind::Arrow(..))).then(|| self.first_class(from));
                here.flatten().or_else(|| self.first_class(to).filter(|_| is_curried))
            }
            ast::TyKind::Tuple(parts) => parts.iter().find_map(|part| self.first_class(part)),
            ast::TyKind::Record(rows) => rows.iter().find_map(|row| self.first_class(&row.value)),
            ast::TyKind::Con(_, path) => {
                let name = self.names().find::<TypeName>(path)?;
                self.tables.types.is_class(name.scheme.ty).then_some(ty.span)
            }
            _ => None,
        }
    }
}

fn find_mark(mut ty: &ast::Ty) -> Option<OwnerMark> {
    let mut argument = 0;
    while let ast::TyKind::Arrow(from, to) = &ty.kind {
        let mut path = Vec::new();
        if let Some(span) = find_in_argument(from, &mut path) {
            path.reverse();
            return Some(OwnerMark { argument, path, span });
        }
        (ty, argument) = (to, argument + 1);
    }
    None
}

/// Pushes the labels that lead to the mark, last first.
fn find_in_argument(ty: &ast::Ty, path: &mut Vec<Label>) -> Option<Span> {
    let mut within =
        |label: Label, part| find_in_argument(part, path).inspect(|_| path.push(label));
    match &ty.kind {
        ast::TyKind::Owner(_) => Some(ty.span),
        ast::TyKind::Tuple(parts) => {
            parts.iter().enumerate().find_map(|(at, it)| within(Label::of_index(at), it))
        }
        ast::TyKind::Record(rows) => {
            rows.iter().find_map(|row| within(row.label.clone(), &row.value))
        }
        _ => None,
    }
}
