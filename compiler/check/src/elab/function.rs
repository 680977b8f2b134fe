//! Declarations of extensible functions.

use emlc_core::{ClassId, FunctionId, FunctionInfo, Ty, TyKind, Types, UnitId};
use emlc_syntax::ast::{self, FunctionDec};
use emlc_syntax::{Code, Diagnostic, Label, Span};

use crate::checker::Checker;
use crate::env::{Status, Target, Value};

/// Where a `#` stands.
struct OwnerMark {
    /// How many curried arguments come before.
    argument: usize,
    path: Vec<Label>,
    span: Span,
}

impl Checker<'_> {
    pub(super) fn function_dec(&mut self, dec: &FunctionDec, unit: UnitId) -> FunctionId {
        self.require_bindable(&dec.name, false);
        let mark = find_mark(&dec.ty);
        self.owner_mark = mark.as_ref().map(|mark| mark.span);
        let before = self.error_count;
        let scheme = self.written_scheme(&dec.ty_params, &dec.ty, &dec.constraints);
        self.owner_mark = None;

        let arity = mark.as_ref().map_or(1, |mark| mark.argument + 1);
        let (arguments, result) = self.split_arguments(scheme.ty, arity);
        let is_sound = self.error_count == before;
        let owner =
            is_sound.then(|| self.owner(dec, arguments[arity - 1], mark.as_ref())).flatten();
        let function = self.tables.functions.push(FunctionInfo {
            name: self.qualified(&dec.name.name),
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
        self.scopes.bind(dec.name.name.clone(), value);
        function
    }

    /// The first `arity` curried arguments of a function type, and what is left.
    pub(super) fn split_arguments(&self, mut ty: Ty, arity: usize) -> (Vec<Ty>, Ty) {
        let mut arguments = Vec::new();
        for _ in 0..arity {
            let (from, to) = self.tables.types.as_arrow(ty).unwrap_or((Types::ERROR, Types::ERROR));
            arguments.push(from);
            ty = to;
        }
        (arguments, ty)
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
        if solver.is_instance(ty) || matches!(self.tables.types.kind(ty), TyKind::Param(_)) {
            self.report_bounds_as_owner(
                dec,
                ty,
                &bounds,
                mark.map_or(dec.name.span, |mark| mark.span),
            );
            return None;
        }
        let (name, shown) = (&dec.name.name, self.show(ty));
        let message = format!("`{name}` has no class or interface to dispatch on");
        let span = mark.map_or(dec.name.span, |mark| mark.span);
        let label = match mark {
            Some(_) => format!("`{shown}` is marked as the owner, but is no class or interface"),
            None if self.tables.types.is_error(ty) => "its type is not a function type".into(),
            None => format!("without a `#`, the owner is the whole first argument, `{shown}`"),
        };
        let help = match first_class(self, &dec.ty) {
            Some(class) => format!("mark the owner position, as in `#{class}`"),
            None => {
                format!("for an ordinary function, leave this out and write `fun {name} x = ...`")
            }
        };
        self.report(Diagnostic::new(Code::NoOwner, span, message).label(label).help(help));
        None
    }

    fn report_bounds_as_owner(&mut self, dec: &FunctionDec, ty: Ty, bounds: &[Ty], span: Span) {
        let (name, shown) = (&dec.name.name, self.show(ty));
        let names: Vec<String> = bounds.iter().map(|&bound| self.show(bound)).collect();
        let error = match bounds {
            [] => Diagnostic::new(
                Code::NoOwner,
                span,
                format!("`{name}` has no class or interface to dispatch on"),
            )
            .label(format!("`{shown}` is below no class or interface"))
            .help("the owner is a class, an interface, or a variable that `where` puts below one"),
            _ => Diagnostic::new(
                Code::NoOwner,
                span,
                format!("`{name}` would have several owners"),
            )
            .label(format!("`{shown}` is below {}", emlc_core::show::list(names)))
            .help("declare a class or an interface that is below them all, and dispatch on that"),
        };
        self.report(error);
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

/// The first class in a function's arguments that could be its owner, as it is written.
fn first_class(checker: &mut Checker<'_>, ty: &ast::Ty) -> Option<String> {
    match &ty.kind {
        ast::TyKind::Arrow(from, to) => {
            let is_curried = matches!(to.kind, ast::TyKind::Arrow(..));
            let here =
                (!matches!(from.kind, ast::TyKind::Arrow(..))).then(|| first_class(checker, from));
            here.flatten().or_else(|| first_class(checker, to).filter(|_| is_curried))
        }
        ast::TyKind::Tuple(parts) => parts.iter().find_map(|part| first_class(checker, part)),
        ast::TyKind::Record(rows) => rows.iter().find_map(|row| first_class(checker, &row.value)),
        ast::TyKind::Con(_, path) => {
            let name = checker.find::<crate::env::TypeName>(path)?;
            checker.tables.types.is_class(name.scheme.ty).then(|| checker.text(ty.span).into())
        }
        _ => None,
    }
}
