//! A diagnostic for programs to read. The keys are released: add to them, but change none.

use emlc_syntax::{Diagnostic, Sources, Span};
use serde_json::{Value, json};

pub fn object(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let related = diagnostic.related.iter().map(|(span, label)| place(*span, Some(label), sources));
    let mut object = place(diagnostic.span, diagnostic.label.as_ref(), sources);
    object["severity"] = super::severity(diagnostic).into();
    object["code"] = diagnostic.code.as_str().into();
    object["message"] = json!(diagnostic.message);
    object["related"] = related.collect();
    object["notes"] = json!(diagnostic.notes);
    object["help"] = json!(diagnostic.help);
    object
}

fn place(span: Span, label: Option<&String>, sources: &Sources) -> Value {
    let file = sources.get(span.file);
    json!({
        "file": file.map(|file| &file.path),
        "line": file.map(|file| file.line(span.start)),
        "column": file.map(|file| file.column(span.start)),
        "end_line": file.map(|file| file.line(span.end)),
        "end_column": file.map(|file| file.column(span.end)),
        "label": label,
    })
}
