//! The text of a whole interface.

use emlc_syntax::project::{BasDec, Project};
use emlc_syntax::{INTERFACE_HEADER, NEWEST_HEADER, abort};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::scope::{Base, Writer};
use crate::context::Context;
use crate::modules::elaborator::Modules;
use crate::names::env::Module;

/// What `whole` adds to the first of `bases`, after the interfaces among `known`, or failing that,
/// to the second.
pub fn write_interface(
    modules: &mut Modules,
    project: &Project,
    known: &[BasDec],
    bases: [Base; 2],
    whole: &Module,
) -> Option<String> {
    // Interfaces among the files are passed on as they are, so that a client given one twice
    // sees the same types. That fails if the new part needs a type that they hide.
    let [start, library] = bases;
    let (last, _) = modules.as_whole_program(|modules| {
        modules.withholding(|modules| {
            let mut part = |base| Writer::part(modules, project, base, whole);
            part(start).map(|text| (known, text)).or_else(|| Some((&[][..], part(library)?)))
        })
    });
    let Some((passed_on, last)) = last else {
        modules.world.log.report_abort(abort::fault("a type of this interface has no name"));
        return None;
    };
    let mut parts: IndexSet<&str, FxBuildHasher> = IndexSet::default();
    for dec in passed_on {
        if let BasDec::Source(tree) = dec {
            parts.extend(tree.group_spans.iter().map(|span| span.text(modules.site.sources)));
        }
    }
    parts.insert(last.trim());
    parts.retain(|part| !part.is_empty());
    // An earlier release can read what needs no later form.
    let is_later_form = |line: &str| line.starts_with("do ") || line.ends_with(" = datatype");
    let needs_newest = parts.iter().flat_map(|part| part.lines()).any(is_later_form);
    let header = if needs_newest { NEWEST_HEADER } else { INTERFACE_HEADER };
    let text = format!("{header}\n\n{}", Vec::from_iter(parts).join("\n;\n\n"));
    Some(format!("{}\n", text.trim_end()))
}
