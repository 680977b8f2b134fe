//! Type expressions.

use emlc_core::{Singleton, Ty, Types};
use emlc_syntax::ast::{self, Path};
use emlc_syntax::{Span, abort};

use crate::context::Context;
use crate::elaborate::reader::Reader;
use crate::errors::types::TypeError;
use crate::names::entries::TypeName;
use crate::wildcards::types::Hidden;

impl Reader<'_> {
    pub fn ty(&mut self, ty: &ast::Ty) -> Ty {
        abort::check_stack();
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
                if self.lexical.owner_mark != Some(ty.span) {
                    self.report(TypeError::StrayOwnerMark {
                        span: ty.span,
                        owner: self.lexical.owner_mark,
                    });
                }
                self.ty(marked)
            }
            ast::TyKind::Structural(class, rows) => self.structural_type(class, rows),
            ast::TyKind::Intersection(parts) => self.intersection_type(parts, ty.span),
            ast::TyKind::Wildcard { .. } => {
                self.report(TypeError::StrayWildcard(ty.span));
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
                    self.report(TypeError::SingletonRange(ty.span));
                    Types::ERROR
                }
            },
            ast::TyKind::Error => Types::ERROR,
        }
    }

    fn arity(&mut self, path: &Path) -> Option<usize> {
        self.names().find::<TypeName>(path).map(|name| name.scheme.params.len())
    }

    fn applied_type(&mut self, args: &[ast::Ty], path: &Path, span: Span) -> Ty {
        if let [ast::Ty { kind: ast::TyKind::Con(none, first), .. }] = args
            && none.is_empty()
            && (self.arity(first), self.arity(path)) == (Some(1), Some(0))
        {
            self.report(TypeError::ArgumentAfter {
                first: first.clone(),
                second: path.clone(),
                span,
            });
            return Types::ERROR;
        }
        let mut hidden = Hidden::default();
        let args: Vec<Ty> = args.iter().map(|arg| self.type_argument(arg, &mut hidden)).collect();
        let Some(name) = self.names().lookup::<TypeName>(path) else { return Types::ERROR };
        let arity = name.scheme.params.len();
        if args.len() == arity || self.tables.types.is_error(name.scheme.ty) && arity == 0 {
            let ty = name.scheme.apply(&mut self.tables.types, &args);
            self.inference.has_subtyping |= self.tables.is_nominal(ty);
            self.written.types.extend((arity > 0 && name.class.is_some()).then_some((ty, span)));
            return self.hide_arguments(ty, hidden, span);
        }
        let (path, given) = (path.clone(), args.len());
        self.report(TypeError::Arity { path, arity, given, declared: name.span, span });
        Types::ERROR
    }
}
