//! Declarations of the core language.

use std::rc::Rc;

use emlc_core::{Dec, Equality, Variance};
use emlc_infer::Operator;
use emlc_syntax::ast::{self, DataBind, DecKind, Ident, Path, TypeBind};

use crate::context::Context;
use crate::elaborate::reader::Reading;
use crate::elaborate::terms::Terms;
use crate::errors::terms::TermError;
use crate::names::entries::{TypeName, Value};

impl Terms<'_> {
    pub fn core_decs(&mut self, decs: &[ast::Dec], out: &mut Vec<Dec>) {
        decs.iter().for_each(|dec| self.at(dec.span, |it| it.core_dec(dec, false, out)));
    }

    /// `is_outermost` says that it stands in no expression.
    pub fn core_dec(&mut self, dec: &ast::Dec, is_outermost: bool, out: &mut Vec<Dec>) {
        let bound = match &dec.kind {
            DecKind::Val(variables, binds) => {
                return self.val_dec(variables, binds, is_outermost, out);
            }
            DecKind::Fun(variables, binds) => {
                return self.fun_dec(variables, binds, is_outermost, out);
            }
            DecKind::Type(binds) => self.reader().abbreviations(binds),
            DecKind::Datatype(binds, with) => self.reader().datatypes(binds, with),
            DecKind::Replication(name, original) => self.reader().replication(name, original),
            DecKind::Exception(binds) => self.reader().exceptions(binds, out),
            DecKind::Abstype(binds, with, body) => {
                return self.abstype(binds, with, body, is_outermost, out);
            }
            DecKind::Local(hidden, shown) => {
                for decs in [hidden, shown] {
                    self.scopes.push();
                    self.core_decs(decs, out);
                }
                return self.scopes.end_local(dec.span);
            }
            DecKind::Open(paths) => {
                let opened: Vec<_> =
                    paths.iter().map(|path| self.names().lookup_structure(path)).collect();
                return opened.iter().for_each(|module| self.names().open(module));
            }
            DecKind::Overload(operator, meaning) => {
                return self.overload_dec(operator, meaning, out);
            }
            DecKind::Error(names) => {
                self.note_silent_error();
                return names
                    .iter()
                    .for_each(|it| self.scopes.bind(it.name.clone(), Value::error(it.span)));
            }
            DecKind::Objects(_)
            | DecKind::Specs(_)
            | DecKind::Structure(_)
            | DecKind::Signature(_)
            | DecKind::Functor(_) => {
                unreachable!("the parser keeps these out of expressions")
            }
        };
        self.scopes.open(&bound);
    }

    fn abstype(
        &mut self,
        binds: &[DataBind],
        with: &[TypeBind],
        body: &[ast::Dec],
        is_outermost: bool,
        out: &mut Vec<Dec>,
    ) {
        let declared = self.reader().datatypes(binds, with);
        self.scopes.push();
        self.scopes.open(&declared);
        self.scopes.push();
        body.iter().for_each(|dec| self.core_dec(dec, is_outermost, out));
        let shown = self.scopes.pop();
        self.scopes.pop();
        for (name, slot) in declared.types.in_order() {
            let Some(ty) = slot.known() else { continue };
            if let Some(tycon) =
                self.tables.types.tycon(ty.scheme.ty).filter(|_| !ty.constructors.is_empty())
            {
                let info = &mut self.tables.tycons[tycon];
                (info.equality, info.inferred_from) = (Equality::Never, None);
                info.variances.fill(Variance::Invariant);
            }
            self.scopes.bind(name.clone(), TypeName { constructors: Rc::new([]), ..ty.clone() });
        }
        self.scopes.open(&shown);
    }

    /// `_overload + = Int8.+`.
    fn overload_dec(&mut self, name: &Ident, meaning: &Path, out: &mut Vec<Dec>) {
        let Some(value) = self.names().lookup::<Value>(meaning) else { return };
        let operands = self.tables.types.as_arrow(value.scheme.ty).map(|sides| sides.0);
        let operand =
            operands.map(|ty| self.tables.types.children(ty).first().copied().unwrap_or(ty));
        let tycon = operand.and_then(|ty| self.tables.types.tycon(ty));
        let Some(key) = Operator::named(&name.name).zip(tycon) else {
            return self.report(TermError::NotOverloadable {
                name: name.clone(),
                meaning: meaning.clone(),
            });
        };
        let var = self.typer().as_variable(&value, &meaning.last, out);
        self.facts.operators.insert(key, var);
    }
}
