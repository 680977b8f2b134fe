//! Showing where two types differ.

use std::ops::Range;

use emlc_core::show::{self, count};
use emlc_core::{Ty, TyKind, Variance, is_tuple};
use emlc_infer::Mismatch;
use emlc_syntax::{Diagnostic, Label};

use super::voice::Wording;

/// Longer types are left out of a message's first line, if a part of them tells the fault.
const LONG_TYPE: usize = 48;

/// The first line of a mismatch between two types, as they are printed.
pub fn contrast(expected: &str, found: &str) -> String {
    match expected == found {
        true => format!("expected `{expected}`, found another type that is written alike"),
        false => format!("expected `{expected}`, found `{found}`"),
    }
}

impl Wording<'_> {
    /// Puts both types before the message of `error`, and shows the part where they differ.
    pub fn compare(
        &mut self,
        mut error: Diagnostic,
        found: Ty,
        expected: Ty,
        mismatch: Mismatch,
        is_flipped: bool,
    ) -> Diagnostic {
        let [found, expected] = [found, expected].map(|ty| self.solver().approximate(ty));
        let variance = if is_flipped { Variance::Contravariant } else { Variance::Covariant };
        let mut path = Vec::new();
        let parts = self.difference(found, expected, variance, &mut path);
        let (found_part, expected_part) = parts.unwrap_or((found, expected));
        let mut printer = self.printer(&[expected, found]);
        let (wanted, shown) =
            (printer.print_marking(expected, &path), printer.print_marking(found, &path));
        let (wanted_part, shown_part) = (printer.print(expected_part), printer.print(found_part));
        let is_long = wanted.0.len().max(shown.0.len()) > LONG_TYPE;
        let (a, b) = if is_long { (&wanted_part, &shown_part) } else { (&wanted.0, &shown.0) };
        error.message = contrast(a, b) + &error.message;
        if !path.is_empty() || is_long {
            error = error.note(format!(
                "{}\n{}",
                marked("expected", wanted),
                marked("   found", shown)
            ));
        }
        if wanted_part == shown_part {
            error = self.tell_apart(error, [expected_part, found_part]);
        }
        match mismatch {
            Mismatch::NotSubclass(sub, sup) if let Some(label) = self.solver().label(sup) => error
                .note(format!(
                    "`{}` has no field `{}`",
                    self.show(sub),
                    self.tables.fields[label].name
                )),
            Mismatch::NotSubclass(sub, sup)
                if let TyKind::Param(param) = *self.tables.types.kind(sup) =>
            {
                let is_captured = self.tables.ty_params[param].name.is_empty();
                let [sub, sup] = self.show_all([sub, sup]);
                error.note(match is_captured {
                    true => format!(
                        "a pattern hides `{sup}`, the type argument that the instance was made with"
                    ),
                    false => format!(
                        "`{sup}` may be any type within its bounds, so it need not be above `{sub}`"
                    ),
                })
            }
            Mismatch::NotSubclass(sub, sup) => {
                let [sub, sup] = self.show_all([sub, sup]);
                error.note(format!("`{sub}` is not a subtype of `{sup}`"))
            }
            _ => match self.explain_difference(found, &path, (found_part, expected_part)) {
                Some(note) => error.note(note),
                None => error,
            },
        }
    }

    fn tell_apart(&self, mut error: Diagnostic, types: [Ty; 2]) -> Diagnostic {
        for (ty, role) in types.into_iter().zip(["expected", "found"]) {
            if let Some((name, span)) = show::declaration(self.tables, ty) {
                error = self.with_declaration(error, span, &format!("the {role} `{name}`"));
            }
        }
        if matches!(self.tables.types.kind(types[0]), TyKind::Param(_)) {
            error = error.note("a type variable belongs to the outermost `val` or `fun` that writes it; to share one, list it there: `fun 'a f ...`");
        }
        error.note("these are different types with the same name")
    }

    /// The first parts of two types that cannot fit, and the child indices that lead there.
    fn difference(
        &mut self,
        found: Ty,
        expected: Ty,
        variance: Variance,
        path: &mut Vec<usize>,
    ) -> Option<(Ty, Ty)> {
        let types = &self.tables.types;
        let is_open = |ty| matches!(types.kind(ty), TyKind::Unknown(_) | TyKind::Error);
        if types.resolve(found) == types.resolve(expected) || is_open(found) || is_open(expected) {
            return None;
        }
        if !self.tables.same_head(found, expected)
            || matches!(
                types.kind(found),
                TyKind::Intersection(_) | TyKind::Field(..) | TyKind::Exists(..)
            )
        {
            let (sub, sup) =
                if variance == Variance::Covariant { (found, expected) } else { (expected, found) };
            let fits = types.is_class(sup)
                && variance != Variance::Invariant
                && self.solver().is_below(sub, sup);
            return (!fits).then_some((found, expected));
        }
        let pairs = types.child_pairs(found, expected);
        pairs.enumerate().find_map(|(index, (a, b))| {
            path.push(index);
            let parts =
                self.difference(a, b, variance.then(self.tables.variance(found, index)), path);
            if parts.is_none() {
                path.pop();
            }
            parts
        })
    }

    /// Why two parts differ, where that is not plain. `path` leads to them from `whole`.
    fn explain_difference(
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
                        let name = show::declaration(self.tables, holder)?.0;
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

/// A type on one line, and carets under a part of it on the next.
fn marked(title: &str, (text, part): (String, Range<usize>)) -> String {
    if part.is_empty() || part.len() == text.len() {
        return format!("{title} {text}");
    }
    format!(
        "{title} {text}\n{}{}",
        " ".repeat(title.len() + 1 + part.start),
        "^".repeat(part.len())
    )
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
