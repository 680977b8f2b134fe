//! What a class's constructor does.

use emlc_core::{ClassBody, ClassId, Exp, ExpKind, Types, VarId};
use emlc_syntax::ast::{ClassDec, Superclass};
use emlc_syntax::{Code, Diagnostic};

use super::{Expected, Why};
use crate::checker::Checker;

impl<'a> Checker<'a> {
    pub(super) fn class_bodies(
        &mut self,
        classes: &[ClassId],
        decs: impl Iterator<Item = &'a ClassDec>,
    ) -> Vec<ClassBody> {
        let mut candidates = Vec::new();
        let bodies = classes.iter().zip(decs).map(|(&class, dec)| {
            let (body, needs) = self.class_body(class, dec);
            candidates.extend(needs.map(|needs| (class, needs)));
            body
        });
        let bodies = bodies.collect();
        // A constructor that comes round to itself never ends, so it stays among those that run code.
        loop {
            let before = candidates.len();
            candidates.retain(|(class, needs)| {
                let is_inert = needs.iter().all(|&other| self.tables.classes[other].is_inert);
                self.tables.classes[*class].is_inert = is_inert;
                !is_inert
            });
            if candidates.len() == before {
                return bodies;
            }
        }
    }

    /// Gives also, if the class's own expressions are values, the other constructors that it applies.
    fn class_body(
        &mut self,
        class: ClassId,
        dec: &'a ClassDec,
    ) -> (ClassBody, Option<Vec<ClassId>>) {
        let info = &self.tables.classes[class];
        let (ty_params, superclass) = (info.params.clone(), info.superclass);
        let types = self.tables.constructor_params(class);
        let params: Vec<VarId> =
            dec.params.iter().zip(types).map(|(it, ty)| self.new_var(&it.0, ty)).collect();
        let (mark, errors_before) = (self.mark(), self.error_count);
        self.inference.level += 1;
        self.scopes.push();
        dec.params.iter().zip(&params).for_each(|(param, &var)| self.bind_variable(&param.0, var));

        let parent = superclass.and_then(|ty| self.solver().class_part(ty));
        let mut needs = Vec::from_iter(parent.map(|parent| parent.0));
        let arguments = dec.superclass.iter().flat_map(|it| &it.argument);
        let mut expressions = arguments.chain(dec.fields.iter().flat_map(|field| &field.value));
        let needs = expressions.all(|exp| self.is_value(exp, &mut needs)).then_some(needs);

        let (super_argument, initialisers) =
            self.with_type_variables(&dec.ty_params, &ty_params, |checker| {
                let super_argument =
                    dec.superclass.as_ref().and_then(|it| checker.super_argument(class, it));
                (super_argument, checker.initialisers(class, dec, &params))
            });
        self.scopes.pop();
        if self.error_count > errors_before {
            let own = self.tables.types.class(class, &[]);
            self.field_names(own)
                .iter()
                .for_each(|it| self.explain_field_in_initialiser(it, dec.span));
        }
        self.inference.level -= 1;
        self.leave_monomorphic(mark, true, &[], true);
        (ClassBody { class, params, super_argument, initialisers }, needs)
    }

    fn super_argument(&mut self, class: ClassId, written: &'a Superclass) -> Option<Exp> {
        let (parent, ty) =
            self.tables.classes[class].superclass.and_then(|ty| self.solver().class_part(ty))?;
        let (info, args) = (&self.tables.classes[parent], self.tables.types.children(ty));
        let wanted = self.tables.types.substitute(info.argument, &info.params, &args);
        let (name, declared) = (info.name.clone(), info.span);
        if let Some(argument) = &written.argument {
            return Some(self.check(
                argument,
                Expected::new(wanted, Why::Declared("the superclass", declared)),
            ));
        }
        let span = written.ty.span;
        if self.solver().unify(Types::UNIT, wanted).is_err() {
            let message = format!(
                "the constructor of `{name}` needs an argument of type `{}`",
                self.show(wanted)
            );
            let error = Diagnostic::new(Code::TypeMismatch, span, message)
                .label("no argument is given")
                .help(format!("write `extends {name}(...)`"));
            self.report(self.with_declaration(error, declared, "the superclass"));
        }
        Some(Exp { kind: ExpKind::Record(Vec::new()), ty: Types::UNIT, span })
    }

    fn initialisers(&mut self, class: ClassId, dec: &'a ClassDec, params: &[VarId]) -> Vec<Exp> {
        let fields = self.tables.classes[class].fields.clone();
        let initialiser = |(written, field): (&'a emlc_syntax::ast::FieldDec, _)| {
            let span = written.name.span;
            let why = written.ty.as_ref().map_or(Why::Unknown, |ty| Why::Annotation(ty.span));
            let expected = Expected::new(self.tables.fields[field].ty, why);
            if let Some(value) = &written.value {
                return self.check(value, expected);
            }
            let is_reported = self.tables.types.is_error(expected.ty);
            let Some(index) = (!is_reported).then(|| self.parameter_for(written, dec)).flatten()
            else {
                return Exp { kind: ExpKind::Error, ty: Types::ERROR, span };
            };
            let ty = self.tables.vars[params[index]].ty;
            self.coerce(ty, expected, span);
            Exp { kind: ExpKind::Var(params[index], Vec::new()), ty, span }
        };
        dec.fields.iter().zip(fields).map(initialiser).collect()
    }
}
