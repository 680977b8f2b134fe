//! The likely causes of a type error, and how to mend them.

use emlc_core::show::count;
use emlc_core::{FieldId, PrimitiveTy, Ty, TyConDef, TyConId, TyKind, is_tuple};
use emlc_infer::Mismatch;

use super::voice::Wording;
use crate::errors::expected::{CalleeKind, Misfit, Subject, Why};

/// The types that advice tells apart.
#[derive(Clone, Copy, PartialEq)]
enum Known {
    Int,
    Real,
    Char,
    String,
    Bool,
    Exn,
    Unit,
    Ref,
    List,
    Option,
    Other,
}

impl Wording<'_> {
    fn known(&mut self, ty: Ty) -> Known {
        let ty = self.solver().approximate(ty);
        if self.tables.types.is_unit(ty) {
            return Known::Unit;
        }
        let Some(tycon) = self.tables.types.tycon(ty) else { return Known::Other };
        let info = &self.tables.tycons[tycon];
        match (tycon, &info.def) {
            (TyConId::INT, _) => Known::Int,
            (TyConId::BOOL, _) => Known::Bool,
            (TyConId::LIST, _) => Known::List,
            (_, TyConDef::Primitive(PrimitiveTy::Real(64))) => Known::Real,
            (_, TyConDef::Primitive(PrimitiveTy::Char)) => Known::Char,
            (_, TyConDef::Primitive(PrimitiveTy::String)) => Known::String,
            (_, TyConDef::Primitive(PrimitiveTy::Exn)) => Known::Exn,
            (_, TyConDef::Primitive(PrimitiveTy::Ref)) => Known::Ref,
            _ if info.name == "option" && info.span.is_library(self.sources) => Known::Option,
            _ => Known::Other,
        }
    }

    pub fn hint_for(&mut self, misfit: &Misfit) -> Option<String> {
        let &Misfit { mismatch, found, expected, subject, is_in_case, .. } = misfit;
        let is_flipped = subject == Subject::Pattern;
        if self.operator(expected.why) == ":="
            && self.are_classes([found, expected.ty])
            && let Ok(joined) = self.solver().join(found, expected.ty)
        {
            let joined = self.show(joined);
            return Some(format!("to hold both, annotate it where it is made: `{joined} ref`"));
        }
        if let Some(hint) = self.bound_hint(found, expected.ty, is_in_case).filter(|_| !is_flipped)
        {
            return Some(hint);
        }
        if let Mismatch::NotSubclass(sub, sup) = mismatch {
            if let Some(label) = self.solver().label(sup) {
                return self.with_hint(sub, label).filter(|_| !is_flipped);
            }
            let class = self.tables.class_of(sup).filter(|_| self.solver().is_below(sup, sub))?;
            let name = &self.tables.classes[class].name;
            return Some(match is_flipped {
                true => format!("an annotation never tests; the pattern `{name} _` does"),
                false => format!(
                    "to use it as `{name}`, test for that first: `case ... of x as {name} _ => ...`"
                ),
            });
        }
        if is_flipped { None } else { self.hint(found, expected.ty, expected.why) }
    }

    /// For an instance that lacks the field `label`, unless `with` could not add to its class.
    fn with_hint(&mut self, instance: Ty, label: FieldId) -> Option<String> {
        let (view, _) = self.solver().class_part(instance)?;
        let class = &self.tables.classes[self.tables.classes[view].identity];
        let name = &self.tables.fields[label].name;
        (!class.is_sealed || !class.children.is_empty()).then(|| {
            format!("add the field where the instance is made: `... with {{{name} = ...}}`")
        })
    }

    /// For a type variable where a class is expected, or a class where a case must give a variable.
    fn bound_hint(&mut self, found: Ty, expected: Ty, is_in_case: bool) -> Option<String> {
        let types = [found, expected].map(|ty| self.solver().approximate(ty));
        let [shown, wanted] = self.show_all(types);
        match types.map(|ty| self.tables.types.kind(ty)) {
            [TyKind::Param(param), TyKind::Class(..)]
                if self.tables.ty_params[*param].upper.is_empty() =>
            {
                Some(format!("bound the variable: `where {shown} <: {wanted}`"))
            }
            [TyKind::Class(class, _), TyKind::Param(_)] => {
                let mut bounds = self
                    .tables
                    .upper_closure(types[1])
                    .into_iter()
                    .filter_map(|it| self.tables.class_of(it));
                let is_tested = is_in_case && bounds.any(|it| self.tables.is_subclass(*class, it));
                (is_tested && !self.tables.classes[*class].is_sealed).then(|| {
                    format!("a case for `{shown}` may give a new one only if `{shown}` is sealed and has no subclass")
                })
            }
            _ => None,
        }
    }

    pub fn hint(&mut self, found: Ty, expected: Ty, why: Why) -> Option<String> {
        let (has, needs) = (self.known(found), self.known(expected));
        let fixed = match (has, needs, self.operator(why)) {
            (Known::String, _, "+") => Some("`^` joins strings"),
            (Known::Int, Known::Real, "/") => Some("`div` divides integers; `/` is for reals"),
            (Known::Real, _, "div") => Some("`/` divides reals; `div` is for integers"),
            (Known::Int, Known::Real, _) => {
                Some("an `int` is never converted silently: write `1.0` for `1`, or use `real n`")
            }
            (Known::Real, Known::Int, "+" | "-" | "*" | "<" | "<=" | ">" | ">=") => {
                Some("both sides need one type: `real n` makes a `real`, and `round x` an `int`")
            }
            (Known::String, Known::Exn, _) => {
                Some("to raise a message, write `raise Fail \"...\"`")
            }
            (Known::Real, Known::Int, _) => {
                Some("`round`, `floor`, `ceil` and `trunc` turn a `real` into an `int`")
            }
            (Known::Int, Known::String, _) => Some("`Int.toString` turns an `int` into a `string`"),
            (Known::Real, Known::String, _) => {
                Some("`Real.toString` turns a `real` into a `string`")
            }
            (Known::Bool, Known::String, _) => {
                Some("`Bool.toString` turns a `bool` into a `string`")
            }
            (Known::Char, Known::String, _) => Some("`str` turns a `char` into a `string`"),
            (Known::String, Known::Char, _) => Some("a character is written `#\"a\"`"),
            _ => None,
        };
        fixed
            .map(String::from)
            .or_else(|| self.special_callee(found, why))
            .or_else(|| self.missing_arguments(found, expected))
            .or_else(|| self.currying(found, expected, why))
            .or_else(|| self.currying_of_function(found, expected))
            .or_else(|| self.wrapping(found, expected, why))
            .or_else(|| {
                let is_discarded = matches!(why, Why::Pattern(_)) && needs == Known::Unit;
                is_discarded.then(|| "`val _ = ...` discards a value of any type".into())
            })
    }

    /// For the argument of `super`, or of a class's constructor.
    fn special_callee(&mut self, found: Ty, why: Why) -> Option<String> {
        let Why::Argument(callee, _) = why else { return None };
        if matches!(callee.kind, CalleeKind::Super) {
            return Some("write `super ()`: it passes on the case's own argument".into());
        }
        let CalleeKind::Class(class) = callee.kind else { return None };
        let path = self.text(callee.name?);
        let names = self.tables.classes[class].param_names.join(", ");
        matches!(self.tables.types.kind(found), TyKind::Record(fields) if !is_tuple(fields))
            .then(|| format!("a constructor takes its parameters by position: `{path} ({names})`"))
    }

    fn are_classes(&mut self, types: [Ty; 2]) -> bool {
        let types = types.map(|ty| self.solver().approximate(ty));
        types.iter().all(|&ty| self.tables.types.is_class(ty))
    }

    fn missing_arguments(&mut self, found: Ty, expected: Ty) -> Option<String> {
        let mut arguments = Vec::new();
        let mut result = found;
        while let Some((from, to)) = self.tables.types.as_arrow(result) {
            arguments.push(from);
            result = to;
            if self.tables.types.as_arrow(expected).is_none()
                && self.tables.types.as_arrow(to).is_none()
                && (self.solver().may_fit(to, expected) || self.are_classes([to, expected]))
            {
                return Some(match arguments[..] {
                    [only] if self.tables.types.is_unit(only) => {
                        "this is a function: apply it to `()`".into()
                    }
                    _ => format!(
                        "this function needs {} more; a call inside a call needs parentheses",
                        count(arguments.len(), "argument")
                    ),
                });
            }
        }
        None
    }

    fn first_component(&self, ty: Ty) -> Option<Ty> {
        match self.tables.types.kind(ty) {
            TyKind::Record(fields) if is_tuple(fields) && fields.len() > 1 => Some(fields[0].1),
            _ => None,
        }
    }

    /// For a curried function where one of a tuple is expected, or the reverse.
    pub fn currying_of_function(&self, found: Ty, expected: Ty) -> Option<String> {
        let types = &self.tables.types;
        let style = |ty| {
            let (from, to) = types.as_arrow(ty)?;
            Some((self.first_component(from).is_some(), types.as_arrow(to).is_some()))
        };
        let hint = match (style(found)?, style(expected)?) {
            ((false, true), (true, false)) => "it should take a tuple: `f (a, b)`, not `f a b`",
            ((true, false), (false, true)) => {
                "it should take its arguments one by one: `f a b`, not `f (a, b)`"
            }
            _ => return None,
        };
        Some(hint.into())
    }

    fn currying(&mut self, found: Ty, expected: Ty, why: Why) -> Option<String> {
        let Why::Argument(_, function) = why else { return None };
        let (from, to) = self.tables.types.as_arrow(function)?;
        let is_curried = self.tables.types.as_arrow(to).is_some();
        match (self.first_component(found), self.first_component(expected)) {
            _ if self.tables.types.resolve(from) != self.tables.types.resolve(expected) => None,
            (Some(first), None) if is_curried && self.solver().may_fit(first, expected) => {
                Some("this function takes its arguments one by one: `f a b`, not `f (a, b)`".into())
            }
            (None, Some(first)) if self.solver().may_fit(found, first) => {
                Some("this function takes its arguments in a tuple: `f (a, b)`, not `f a b`".into())
            }
            _ => None,
        }
    }

    /// For a value that is wrapped once too often, or once too little.
    fn wrapping(&mut self, found: Ty, expected: Ty, why: Why) -> Option<String> {
        let mut wrapper = |outer: Ty, inner: Ty| {
            self.tables.types.tycon(outer)?;
            let content = *self.tables.types.children(outer).first()?;
            self.solver().may_fit(content, inner).then(|| self.known(outer))
        };
        let (extra, missing) = (wrapper(found, expected), wrapper(expected, found));
        let hint = match (extra, missing, self.operator(why)) {
            (Some(Known::Ref), ..) => "`!` reads a `ref`",
            (Some(Known::Option), ..) => {
                "an option may be `NONE`: take it apart with `case`, or use `valOf`"
            }
            (_, Some(Known::List), "::") | (Some(Known::List), _, "::") => {
                "`::` puts one element before a list; `@` joins two lists"
            }
            (_, Some(Known::List), "@") => "`@` joins two lists; write `[x]` for one element",
            (_, Some(Known::Option), _) => "wrap it in `SOME`",
            (_, Some(Known::Ref), "=") => "`:=` assigns to a `ref`, and `!` reads one",
            (_, Some(Known::Ref), ":=") => {
                "only a `ref` can be assigned to: declare it as `ref ...`"
            }
            _ => return None,
        };
        Some(hint.into())
    }

    pub fn equality_hint(&mut self, part: Ty) -> Option<String> {
        let (shown, known) = (self.show(part), self.known(part));
        Some(match self.tables.types.kind(part) {
            _ if known == Known::Real => "compare reals with `Real.==`, or test that they are close".into(),
            TyKind::Param(_) => format!("write `'{shown}` for a type variable that admits equality"),
            TyKind::Class(..) | TyKind::Intersection(_) => {
                "instances have no identity: compare their fields, or declare an extensible function that does".into()
            }
            TyKind::Con(tycon, _) => match self.tables.tycons[*tycon].def {
                TyConDef::Data { .. } => "it holds a function, a real or another type without equality: use `case`".into(),
                TyConDef::Abstract { .. } => "a signature shows equality only if it says `eqtype`".into(),
                _ => return None,
            },
            _ => return None,
        })
    }
}
