//! Type expressions.

use emlc_core::show::count;
use emlc_core::{Singleton, Ty, Types};
use emlc_syntax::ast::{self, Path, Row};
use emlc_syntax::{Code, Diagnostic, Span};

use super::wildcards::Hidden;
use crate::checker::Checker;
use crate::env::TypeName;

impl Checker<'_> {
    pub(crate) fn ty(&mut self, ty: &ast::Ty) -> Ty {
        emlc_syntax::abort::check_stack();
        match &ty.kind {
            ast::TyKind::Var(name) => self.type_variable(name),
            ast::TyKind::Con(args, path) => self.applied_type(args, path, ty.span),
            ast::TyKind::Tuple(parts) => {
                let parts: Vec<Ty> = parts.iter().map(|part| self.ty(part)).collect();
                self.tables.types.tuple(&parts)
            }
            ast::TyKind::Record(rows) => {
                let fields = rows.iter().map(|row| (row.label.clone(), self.ty(&row.value)));
                let fields = fields.collect();
                if self.has_distinct_labels(rows) {
                    self.tables.types.record(fields)
                } else {
                    Types::ERROR
                }
            }
            ast::TyKind::Arrow(from, to) => {
                let (from, to) = (self.ty(from), self.ty(to));
                self.tables.types.arrow(from, to)
            }
            ast::TyKind::Owner(marked) => {
                if self.owner_mark != Some(ty.span) {
                    self.report_stray_mark(ty.span);
                }
                self.ty(marked)
            }
            ast::TyKind::Structural(class, rows) => self.structural_type(class, rows),
            ast::TyKind::Intersection(parts) => self.intersection_type(parts, ty.span),
            ast::TyKind::Wildcard { .. } => {
                self.report_stray_wildcard(ty.span);
                Types::ERROR
            }
            ast::TyKind::Exists(names, body, constraints) => {
                self.exists_type(names, body, constraints, ty.span)
            }
            ast::TyKind::Match(scrutinee, rules) => {
                self.nested_match((scrutinee, rules), None, ty.span)
            }
            ast::TyKind::Any => self.blank(ty.span),
            ast::TyKind::Int(value) => match i64::try_from(value) {
                Ok(value) => {
                    self.inference.has_subtyping = true;
                    self.tables.singleton(Singleton::Int(value))
                }
                Err(_) => {
                    self.error(Code::LiteralRange, ty.span, "this constant does not fit in `int`");
                    Types::ERROR
                }
            },
            ast::TyKind::Error => Types::ERROR,
        }
    }

    pub(crate) fn has_distinct_labels<T>(&mut self, rows: &[Row<T>]) -> bool {
        let labels = rows.iter().map(|row| (&row.label, row.label_span));
        self.require_distinct_by("field", "this record", labels)
    }

    fn arity(&mut self, path: &Path) -> Option<usize> {
        self.find::<TypeName>(path).map(|name| name.scheme.params.len())
    }

    fn applied_type(&mut self, args: &[ast::Ty], path: &Path, span: Span) -> Ty {
        if let [ast::Ty { kind: ast::TyKind::Con(none, first), .. }] = args
            && none.is_empty()
            && (self.arity(first), self.arity(path)) == (Some(1), Some(0))
        {
            let message = format!("a type's argument comes before it: `{path} {first}`");
            let error = Diagnostic::new(Code::TypeArity, span, message);
            self.report(error.label(format!("this gives `{first}` to `{path}`")));
            return Types::ERROR;
        }
        let mut hidden = Hidden::default();
        let args: Vec<Ty> = args.iter().map(|arg| self.type_argument(arg, &mut hidden)).collect();
        let Some(name) = self.lookup::<TypeName>(path) else { return Types::ERROR };
        let arity = name.scheme.params.len();
        if args.len() == arity || self.tables.types.is_error(name.scheme.ty) && arity == 0 {
            let ty = name.scheme.apply(&mut self.tables.types, &args);
            self.inference.has_subtyping |= self.tables.is_nominal(ty);
            self.written_types.extend((arity > 0 && name.class.is_some()).then_some((ty, span)));
            return self.hide_arguments(ty, hidden, span);
        }
        let message = format!(
            "`{path}` takes {}, but is given {}",
            count(arity, "type argument"),
            args.len()
        );
        let variables =
            (0..arity).map(|index| format!("'{}", emlc_core::show::variable_name(index)));
        let example = match &variables.collect::<Vec<_>>()[..] {
            [] => path.to_string(),
            [only] => format!("{only} {path}"),
            all => format!("({}) {path}", all.join(", ")),
        };
        let error = Diagnostic::new(Code::TypeArity, span, message)
            .label(format!("this has {}", count(args.len(), "argument")))
            .help(format!("the type is written like `{example}`"));
        self.report(self.with_declaration(error, name.span, &format!("`{path}`")));
        Types::ERROR
    }

    fn report_stray_mark(&mut self, span: Span) {
        let error = match self.owner_mark {
            Some(mark) => Diagnostic::new(Code::NoOwner, span, "a function has one owner position")
                .label("a second `#`")
                .related(mark, "the owner position"),
            None => Diagnostic::new(Code::NoOwner, span, "`#` cannot mark an owner position here")
                .note("it stands in the type of an extensible function, on an argument or inside that argument's tuples and records"),
        };
        self.report(error);
    }
}
