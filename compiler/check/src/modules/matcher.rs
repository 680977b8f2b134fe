//! The state of matching one structure against one signature.

use std::ops::Range;
use std::rc::Rc;

use emlc_core::{ClassId, Dec, FunctionId, Ty, TyConDef, TyConId};
use emlc_infer::Solver;
use emlc_syntax::{Name, Span, abort};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::context::{Context, Reporter};
use crate::errors::modules::{MatchFault, Shortfall, Unmatched};
use crate::names::derive::{Derivable, Derived, Deriver};
use crate::names::entries::Scheme;
use crate::names::env::Module;
use crate::names::realise::Realisation;
use crate::spelling::closest;
use crate::typing::typer::Typer;

#[derive(Clone)]
pub enum Purpose {
    Transparent,
    Opaque,
    /// The argument of this functor.
    Argument(Name),
}

pub struct Matcher<'m> {
    pub typer: Typer<'m>,
    pub derived: &'m mut Derived,
    pub purpose: Purpose,
    /// Where faults are reported.
    pub span: Span,
    pub flexible: Range<TyConId>,
    /// The substructures that lead to the specification at hand.
    pub path: Vec<Name>,
    pub realisation: Rc<Realisation>,
    /// From the structure's classes to the signature's views of them.
    pub views: Rc<Realisation>,
    pub functions: FxHashMap<FunctionId, FunctionId>,
    /// The structure's classes that have been reported as not what is specified.
    pub faulty: FxHashSet<ClassId>,
    /// For the operators that the result shows as plain values.
    pub decs: Vec<Dec>,
}

impl Context for Matcher<'_> {
    fn reporter(&mut self) -> Reporter<'_> {
        self.typer.reporter()
    }
}

impl Matcher<'_> {
    pub fn deriver(&mut self) -> Deriver<'_> {
        Deriver { tables: self.typer.tables, derived: self.derived }
    }

    /// A fault of the structure's `name`.
    pub fn complain(&mut self, name: &Name, fault: MatchFault, specified: Span, declared: Span) {
        let functor = if let Purpose::Argument(functor) = &self.purpose {
            Some(functor.clone())
        } else {
            None
        };
        let (span, path, name) = (self.span, self.path.clone(), name.clone());
        self.report(Box::new(Unmatched { functor, span, path, name, specified, declared, fault }));
    }

    pub fn require<T: Derivable>(
        &mut self,
        actual: &Module,
        name: &Name,
        specified: Span,
    ) -> Option<T> {
        let found = self.deriver().get::<T>(actual, name);
        if found.is_none() && (actual.is_broken || self.typer.log.was_dropped(name)) {
            self.note_silent_error();
        } else if found.is_none() {
            let near = closest(name, T::map(actual).names()).cloned();
            self.complain(
                name,
                MatchFault::Missing { namespace: T::NAMESPACE, near },
                specified,
                Span::BUILTIN,
            );
        }
        found
    }

    pub fn inside<T>(&mut self, name: &Name, body: impl FnOnce(&mut Self) -> T) -> T {
        abort::check_stack();
        self.path.push(name.clone());
        let result = body(self);
        self.path.pop();
        result
    }

    /// A specified type as the structure has it.
    pub fn realised(&mut self, ty: Ty) -> Ty {
        self.realisation.ty(&mut self.typer.tables.types, ty)
    }

    /// A specified type as the result shows it.
    pub fn shown(&mut self, ty: Ty) -> Ty {
        if matches!(self.purpose, Purpose::Opaque) {
            return ty;
        }
        let realised = self.realised(ty);
        self.views.ty(&mut self.typer.tables.types, realised)
    }
}

/// How `given` falls short of the rules or the bound that are specified for `tycon`, if it does.
pub fn unmet_definition(solver: &mut Solver, tycon: TyConId, given: &Scheme) -> Option<Shortfall> {
    let info = &solver.tables.tycons[tycon];
    let (is_match, bound) = (matches!(info.def, TyConDef::Match(_)), info.bound);
    if !is_match && bound.is_none() || solver.tables.types.has_error(given.ty) {
        return None;
    }
    let args = solver.tables.param_types(&info.params);
    let (specified, ty) =
        (solver.tables.types.con(tycon, &args), given.apply(&mut solver.tables.types, &args));
    if is_match && !solver.same_definition(specified, ty) {
        return Some(Shortfall::Rules);
    }
    bound
        .filter(|&bound| solver.subtype(ty, bound).is_err() || solver.hides_unopenable(ty, bound))
        .map(Shortfall::Bound)
}
