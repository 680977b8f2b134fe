//! What a class's constructor does.

use emlc_core::{ClassBody, ClassId, Exp, ExpKind, Types, VarId};
use emlc_syntax::ast::{ClassDec, FieldDec, Superclass};

use crate::context::Context;
use crate::elaborate::reader::Reading;
use crate::elaborate::terms::Terms;
use crate::errors::classes::ClassError;
use crate::errors::expected::{Declared, Expected, Why};
use crate::errors::hints::Hint;

impl Terms<'_> {
    pub fn class_bodies<'d>(
        &mut self,
        classes: &[ClassId],
        decs: impl Iterator<Item = &'d ClassDec>,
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
    fn class_body(&mut self, class: ClassId, dec: &ClassDec) -> (ClassBody, Option<Vec<ClassId>>) {
        let info = &self.tables.classes[class];
        let (ty_params, superclass) = (info.params.clone(), info.superclass);
        let types = self.tables.constructor_params(class);
        let params: Vec<VarId> =
            dec.params.iter().zip(types).map(|(it, ty)| self.tables.new_var(&it.0, ty)).collect();
        let (mark, errors_before) = (self.typer().mark(), self.log.error_count());
        self.inference.level += 1;
        self.scopes.push();
        dec.params.iter().zip(&params).for_each(|(param, &var)| self.bind_variable(&param.0, var));

        let parent = superclass.and_then(|ty| self.solver().class_part(ty));
        let mut needs = Vec::from_iter(parent.map(|parent| parent.0));
        let arguments = dec.superclass.iter().flat_map(|it| &it.argument);
        let mut expressions = arguments.chain(dec.fields.iter().flat_map(|field| &field.value));
        let needs = expressions.all(|exp| self.is_value(exp, &mut needs)).then_some(needs);

        let (super_argument, initialisers) =
            self.with_type_variables(&dec.ty_params, &ty_params, |it| {
                let super_argument =
                    dec.superclass.as_ref().and_then(|written| it.super_argument(class, written));
                (super_argument, it.initialisers(class, dec, &params))
            });
        self.scopes.pop();
        if self.log.error_count() > errors_before {
            let own = self.tables.types.class(class, &[]);
            for field in self.solver().field_names(own) {
                self.log.explain_unbound(&field, dec.span, Hint::FieldInInitialiser);
            }
        }
        self.inference.level -= 1;
        self.typer().leave_monomorphic(mark, true, &[], true);
        (ClassBody { class, params, super_argument, initialisers }, needs)
    }

    fn super_argument(&mut self, class: ClassId, written: &Superclass) -> Option<Exp> {
        let (parent, ty) =
            self.tables.classes[class].superclass.and_then(|ty| self.solver().class_part(ty))?;
        let (info, args) = (&self.tables.classes[parent], self.tables.types.children(ty));
        let wanted = self.tables.types.substitute(info.argument, &info.params, &args);
        let declared = info.span;
        if let Some(argument) = &written.argument {
            return Some(self.check(
                argument,
                Expected::new(wanted, Why::Declared(Declared::Superclass, declared)),
            ));
        }
        let span = written.ty.span;
        if self.solver().unify(Types::UNIT, wanted).is_err() {
            self.report(ClassError::NoSuperArgument { parent, wanted, span });
        }
        Some(Exp { kind: ExpKind::Record(Vec::new()), ty: Types::UNIT, span })
    }

    fn initialisers(&mut self, class: ClassId, dec: &ClassDec, params: &[VarId]) -> Vec<Exp> {
        let fields = self.tables.classes[class].fields.clone();
        let initialiser = |(written, field): (&FieldDec, _)| {
            let span = written.name.span;
            let why = written.ty.as_ref().map_or(Why::Unknown, |ty| Why::Annotation(ty.span));
            let expected = Expected::new(self.tables.fields[field].ty, why);
            if let Some(value) = &written.value {
                return self.check(value, expected);
            }
            let is_reported = self.tables.types.is_error(expected.ty);
            let Some(index) =
                (!is_reported).then(|| self.reader().parameter_for(written, dec)).flatten()
            else {
                return Exp { kind: ExpKind::Error, ty: Types::ERROR, span };
            };
            let ty = self.tables.vars[params[index]].ty;
            self.typer().coerce(ty, expected, span);
            Exp { kind: ExpKind::Var(params[index], Vec::new()), ty, span }
        };
        dec.fields.iter().zip(fields).map(initialiser).collect()
    }
}
