//! The likely causes of a type error, and how to mend them.

use emlc_core::show::{self, count};
use emlc_core::{FieldId, Ty, TyConDef, TyKind, Variance, is_tuple};
use emlc_infer::Mismatch;
use emlc_syntax::ast::ExpKind;
use emlc_syntax::{Diagnostic, Label};

use super::application::called;
use super::expect::Subject;
use super::{Expected, Why};
use crate::checker::Checker;
use crate::env::Value;

impl<'a> Checker<'a> {
    pub(super) fn hint_for(
        &mut self,
        mismatch: Mismatch,
        (found, expected): (Ty, Expected<'a>),
        subject: Subject,
    ) -> Option<String> {
        let is_flipped = subject == Subject::Pattern;
        if let Why::Operand(operator, _) = expected.why
            && operator.name == ":="
            && self.are_classes([found, expected.ty])
            && let Ok(joined) = self.solver().join(found, expected.ty)
        {
            let joined = self.show(joined);
            return Some(format!("to hold both, annotate it where it is made: `{joined} ref`"));
        }
        if let Some(hint) = self.bound_hint(found, expected.ty).filter(|_| !is_flipped) {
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
    fn bound_hint(&mut self, found: Ty, expected: Ty) -> Option<String> {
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
                let is_tested =
                    self.case.is_some() && bounds.any(|it| self.tables.is_subclass(*class, it));
                (is_tested && !self.tables.classes[*class].is_sealed).then(|| {
                    format!("a case for `{shown}` may give a new one only if `{shown}` is sealed and has no subclass")
                })
            }
            _ => None,
        }
    }

    pub(super) fn hint(&mut self, found: Ty, expected: Ty, why: Why<'a>) -> Option<String> {
        let [found_name, wanted_name] = self.show_all([found, expected]);
        let operator = if let Why::Operand(operator, _) = why { &*operator.name } else { "" };
        let fixed = match (&*found_name, &*wanted_name, operator) {
            ("string", _, "+") => Some("`^` joins strings"),
            ("int", "real", "/") => Some("`div` divides integers; `/` is for reals"),
            ("real", _, "div") => Some("`/` divides reals; `div` is for integers"),
            ("int", "real", _) => {
                Some("an `int` is never converted silently: write `1.0` for `1`, or use `real n`")
            }
            ("real", "int", "+" | "-" | "*" | "<" | "<=" | ">" | ">=") => {
                Some("both sides need one type: `real n` makes a `real`, and `round x` an `int`")
            }
            ("string", "exn", _) => Some("to raise a message, write `raise Fail \"...\"`"),
            ("real", "int", _) => {
                Some("`round`, `floor`, `ceil` and `trunc` turn a `real` into an `int`")
            }
            ("int", "string", _) => Some("`Int.toString` turns an `int` into a `string`"),
            ("real", "string", _) => Some("`Real.toString` turns a `real` into a `string`"),
            ("bool", "string", _) => Some("`Bool.toString` turns a `bool` into a `string`"),
            ("char", "string", _) => Some("`str` turns a `char` into a `string`"),
            ("string", "char", _) => Some("a character is written `#\"a\"`"),
            _ => None,
        };
        fixed
            .map(String::from)
            .or_else(|| self.special_callee(found, why))
            .or_else(|| self.missing_arguments(found, expected))
            .or_else(|| self.currying(found, expected, why))
            .or_else(|| self.currying_of_function(found, expected))
            .or_else(|| self.wrapping(found, expected, operator))
            .or_else(|| {
                let is_discarded = matches!(why, Why::Pattern(_)) && wanted_name == "unit";
                is_discarded.then(|| "`val _ = ...` discards a value of any type".into())
            })
    }

    /// For the argument of `super`, or of a class's constructor.
    fn special_callee(&mut self, found: Ty, why: Why<'a>) -> Option<String> {
        let Why::Argument(function, _) = why else { return None };
        if matches!(function.kind, ExpKind::Super) {
            return Some("write `super ()`: it passes on the case's own argument".into());
        }
        let (Some(path), 0) = called(function) else { return None };
        let class = self.find::<Value>(path)?.class()?;
        let names = self.tables.classes[class].param_names.join(", ");
        matches!(self.tables.types.kind(found), TyKind::Record(fields) if !is_tuple(fields))
            .then(|| format!("a constructor takes its parameters by position: `{path} ({names})`"))
    }

    /// Points at the operator whose default one of two types that differ is, if the other is a number.
    pub(super) fn explain_default(&mut self, error: Diagnostic, types: [Ty; 2]) -> Diagnostic {
        let types = types.map(|ty| self.solver().approximate(ty));
        let index = types.iter().position(|ty| self.defaulted.contains_key(ty));
        let Some(index) = index.filter(|&it| self.solver().overload_index(types[1 - it]).is_some())
        else {
            return error;
        };
        let (operator, span) = self.defaulted[&types[index]];
        let [default, other] = self.show_all([types[index], types[1 - index]]);
        let name = operator.name();
        error
            .related(span, format!("nothing gave this `{name}` a type, so it took `{default}`"))
            .help(format!("annotate one of its operands, as in `(x : {other})`"))
    }

    /// Says so if `ty` would have been `other`, but for the program's own opaque signature.
    pub(super) fn explain_opacity(&mut self, ty: Ty, other: Ty) -> Option<String> {
        let info = &self.tables.tycons[self.tables.types.tycon(ty)?];
        let TyConDef::Abstract { hides: Some(hidden) } = info.def else { return None };
        let is_own = !self.is_library(info.span);
        let args = self.tables.types.children(ty);
        let hidden = self.tables.types.substitute(hidden, &info.params, &args);
        (is_own && self.solver().may_unify(hidden, other)).then(|| {
            let [ty, hidden] = self.show_all([ty, hidden]);
            format!("`{ty}` is `{hidden}` only inside its structure: `:>` hides that")
        })
    }

    pub(super) fn may_fit(&mut self, found: Ty, expected: Ty) -> bool {
        let [found, expected] = [found, expected].map(|ty| self.solver().approximate(ty));
        let is_class = self.tables.types.is_class(expected);
        self.solver().may_unify(found, expected)
            || is_class && self.solver().is_below(found, expected)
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
                && (self.may_fit(to, expected) || self.are_classes([to, expected]))
            {
                return Some(match arguments[..] {
                    [only] if self.show(only) == "unit" => {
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
    pub(crate) fn currying_of_function(&self, found: Ty, expected: Ty) -> Option<String> {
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

    fn currying(&mut self, found: Ty, expected: Ty, why: Why<'a>) -> Option<String> {
        let Why::Argument(_, function) = why else { return None };
        let (from, to) = self.tables.types.as_arrow(function)?;
        let is_curried = self.tables.types.as_arrow(to).is_some();
        match (self.first_component(found), self.first_component(expected)) {
            _ if self.tables.types.resolve(from) != self.tables.types.resolve(expected) => None,
            (Some(first), None) if is_curried && self.may_fit(first, expected) => {
                Some("this function takes its arguments one by one: `f a b`, not `f (a, b)`".into())
            }
            (None, Some(first)) if self.may_fit(found, first) => {
                Some("this function takes its arguments in a tuple: `f (a, b)`, not `f a b`".into())
            }
            _ => None,
        }
    }

    /// For a value that is wrapped once too often, or once too little.
    fn wrapping(&mut self, found: Ty, expected: Ty, operator: &str) -> Option<String> {
        let mut wrapper = |outer: Ty, inner: Ty| {
            let name = show::declaration(&self.tables, outer)?.0.rsplit('.').next()?.to_string();
            let content = *self.tables.types.children(outer).first()?;
            self.may_fit(content, inner).then_some(name)
        };
        let (extra, missing) = (wrapper(found, expected), wrapper(expected, found));
        let hint = match (extra.as_deref(), missing.as_deref(), operator) {
            (Some("ref"), ..) => "`!` reads a `ref`",
            (Some("option"), ..) => {
                "an option may be `NONE`: take it apart with `case`, or use `valOf`"
            }
            (_, Some("list"), "::") | (Some("list"), _, "::") => {
                "`::` puts one element before a list; `@` joins two lists"
            }
            (_, Some("list"), "@") => "`@` joins two lists; write `[x]` for one element",
            (_, Some("option"), _) => "wrap it in `SOME`",
            (_, Some("ref"), "=") => "`:=` assigns to a `ref`, and `!` reads one",
            (_, Some("ref"), ":=") => "only a `ref` can be assigned to: declare it as `ref ...`",
            _ => return None,
        };
        Some(hint.into())
    }

    pub(super) fn equality_hint(&mut self, part: Ty) -> Option<String> {
        let shown = self.show(part);
        Some(match self.tables.types.kind(part) {
            _ if shown == "real" => "compare reals with `Real.==`, or test that they are close".into(),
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

    /// Why two parts differ, where that is not plain. `path` leads to them from `whole`.
    pub(super) fn explain_difference(
        &mut self,
        whole: Ty,
        path: &[usize],
        (found, expected): (Ty, Ty),
    ) -> Option<String> {
        let overlaps = self.solver().may_overlap(found, expected);
        match (self.tables.types.kind(found), self.tables.types.kind(expected)) {
            (TyKind::Record(has), TyKind::Record(needs)) => record_difference(has, needs),
            (TyKind::Param(param), _) | (_, TyKind::Param(param)) => {
                let name = &self.tables.ty_params[*param].name;
                (!name.is_empty())
                    .then(|| format!("`{name}` stands for any type here, so it fits only itself"))
            }
            (TyKind::Class(..), TyKind::Class(..)) if overlaps => {
                let mut holder = whole;
                for &index in path {
                    if self.tables.variance(holder, index) == Variance::Invariant {
                        let name = show::declaration(&self.tables, holder)?.0;
                        return Some(format!(
                            "`{name}` is invariant: its argument must be the same type, not a subtype"
                        ));
                    }
                    holder = self.tables.types.children(holder)[index];
                }
                None
            }
            _ => None,
        }
    }
}

fn record_difference(has: &[(Label, Ty)], needs: &[(Label, Ty)]) -> Option<String> {
    if is_tuple(has) && is_tuple(needs) {
        let is_unit = has.is_empty() || needs.is_empty();
        return (!is_unit).then(|| {
            format!("{} are expected, but there are {}", count(needs.len(), "component"), has.len())
        });
    }
    let lacking = |from: &[(Label, Ty)], of: &[(Label, Ty)], what: &str| {
        let labels: Vec<&Label> =
            of.iter().map(|it| &it.0).filter(|&it| from.iter().all(|own| own.0 != *it)).collect();
        (!labels.is_empty()).then(|| format!("{what}: {}", show::list(labels)))
    };
    let notes = [lacking(has, needs, "missing"), lacking(needs, has, "not expected")];
    (!is_tuple(has) && !is_tuple(needs))
        .then(|| notes.into_iter().flatten().collect::<Vec<_>>().join("; "))
}
