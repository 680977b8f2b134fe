//! A hidden field's name, reused where a function counted on that field's type.
//!
//! A class whose field contradicts a structural type needs no case. But if a signature hides that
//! field, a subclass or `with` can add another of its name, and so give the class that type. Neither
//! unit need know the other, so this waits for the whole program.

use std::collections::BTreeMap;

use emlc_core::patterns::{Printer, fields, is_concrete, lineage};
use emlc_core::visit::each_exp;
use emlc_core::{ClassId, Dec, ExpKind, FieldId, FunctionId, Tables};
use emlc_syntax::{Code, Diagnostic, Span};
use rustc_hash::FxHashSet;

use super::cases::Cases;
use super::defaults::Gap;

struct Reuse {
    hidden: FieldId,
    span: Span,
}

pub fn check(tables: &mut Tables, cases: &Cases, decs: &[Dec]) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    // The whole program is in sight, so a hidden subclass does not make its sealed parent open.
    let hidden: Vec<_> = tables.classes.keys().filter(|&it| tables.classes[it].is_hidden).collect();
    hidden.iter().for_each(|&class| tables.classes[class].is_hidden = false);
    for (class, reuse) in reuses(tables, decs) {
        let mut covered = obligations(tables, cases, decs);
        covered.retain(|&obligation| Gap::find(tables, cases, obligation, |_| true).is_none());
        tables.reuses_field = Some(class);
        let gap =
            covered.iter().find_map(|&it| Some((it.0, Gap::find(tables, cases, it, |_| true)?)));
        errors.extend(gap.map(|(function, gap)| unsafe_reuse(tables, &reuse, function, &gap)));
        tables.reuses_field = None;
    }
    hidden.iter().for_each(|&class| tables.classes[class].is_hidden = true);
    errors
}

/// The classes whose instances may have two fields with the name of a structural label.
fn reuses(tables: &Tables, decs: &[Dec]) -> BTreeMap<ClassId, Reuse> {
    let labels = tables.fields.values().filter(|field| field.class.is_none());
    let labels: FxHashSet<_> = labels.map(|label| &label.name).collect();
    let mut found = BTreeMap::new();
    let mut add = |class, field: FieldId, span| {
        let new = &tables.fields[field];
        let is_namesake = |&old: &FieldId| {
            tables.fields[old].name == new.name && tables.fields[old].identity != new.identity
        };
        if labels.contains(&new.name)
            && let Some(hidden) = fields(tables, class).find(is_namesake)
        {
            found.entry(class).or_insert(Reuse { hidden, span });
        }
    };
    for dec in decs.iter().filter(|_| !labels.is_empty()) {
        if let Dec::Class(body) = dec {
            let own = &tables.classes[body.class].fields;
            own.iter().for_each(|&field| add(body.class, field, tables.fields[field].span));
        }
        each_exp(dec, &mut |exp| {
            if let ExpKind::With(instance, added) = &exp.kind
                && let ExpKind::Apply(constructor, _) = &instance.kind
                && let ExpKind::New(class, _) = constructor.kind
            {
                added.iter().for_each(|(field, value)| add(class, *field, value.span));
            }
        });
    }
    found
}

/// Each function with its owner, and each internal one with each concrete class below that.
fn obligations(tables: &Tables, cases: &Cases, decs: &[Dec]) -> Vec<(FunctionId, ClassId)> {
    let mut all = Vec::new();
    for dec in decs {
        match dec {
            Dec::Function(function) => {
                all.extend(tables.functions[*function].owner.map(|owner| (*function, owner)))
            }
            Dec::Class(body) if is_concrete(tables, body.class) => {
                let internal =
                    lineage(tables, body.class).flat_map(|it| cases.internal_functions(it));
                all.extend(internal.map(|&function| (function, body.class)));
            }
            _ => {}
        }
    }
    all
}

fn unsafe_reuse(tables: &Tables, reuse: &Reuse, function: FunctionId, gap: &Gap) -> Diagnostic {
    let printer = Printer::new(tables, "");
    let (field, name) = (&tables.fields[reuse.hidden], printer.function(function));
    let message = format!(
        "this reuses the name of the hidden field `{}`, and then `{name}` has no case for {}",
        field.name,
        printer.witness(&gap.witness)
    );
    let error = Diagnostic::new(Code::UnsafeHiding, reuse.span, message)
        .label(format!("a second `{}`", field.name))
        .related(field.span, format!("`{name}` counts on this field's type to rule the class out"));
    let mut error = gap.explain(tables, &printer, error);
    error.help = error.help.map(|help| help + ", or give this field another name");
    error
}
