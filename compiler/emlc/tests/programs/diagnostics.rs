//! Programs that are only checked, and the diagnostics that they must get.

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs};

use libtest_mimic::Failed;
use serde_json::Value;

use crate::{Verdict, compare, descendants, emlc};

/// A file, a line and a code.
type Mark = (String, u64, String);

/// The `(*! code *)` comments in a program and in the folder of its parts.
fn marks(program: &Path) -> Result<BTreeSet<Mark>, Failed> {
    let mut marks = BTreeSet::new();
    for file in descendants(&program.with_extension("")).into_iter().chain([program.into()]) {
        let name = file.strip_prefix(program.parent().unwrap_or(program))?.display().to_string();
        for (text, line) in String::from_utf8_lossy(&fs::read(&file)?).lines().zip(1..) {
            let comments = text.split("(*!").skip(1).filter_map(|rest| rest.split("*)").next());
            let codes = comments.flat_map(str::split_whitespace);
            marks.extend(codes.map(|code| (name.clone(), line, code.into())));
        }
    }
    Ok(marks)
}

/// Every mark must get its diagnostic, and every diagnostic must have its mark.
pub fn test_marks(program: &Path) -> Verdict {
    let marks = marks(program)?;
    let output = emlc("check", program).args(["--message-format", "json"]).output()?;
    let (mut unmet, mut faults, mut has_errors) = (marks.clone(), Vec::new(), false);
    for line in String::from_utf8_lossy(&output.stderr).lines() {
        let found: Value = serde_json::from_str(line).map_err(|_| format!("not JSON: {line}"))?;
        let text = |key: &str| found[key].as_str().unwrap_or_default().to_string();
        let (file, line) = (text("file"), found["line"].as_u64().unwrap_or_default());
        has_errors |= text("severity") == "error";
        // The mark `error` stands for any error's code.
        let fitting = [text("code"), text("severity")].map(|code| (file.clone(), line, code));
        if !fitting.iter().any(|mark| marks.contains(mark)) {
            faults.push(format!("{file}:{line}: unexpected {}: {}", text("code"), text("message")));
        }
        unmet.retain(|mark| !fitting.contains(mark));
    }
    faults.extend(unmet.iter().map(|(file, line, code)| format!("{file}:{line}: no {code}")));
    if output.status.code() != Some(i32::from(has_errors)) {
        faults.push(format!("emlc ends with {}", output.status));
    }
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\n").into()) }
}

/// The messages must be drawn exactly as in the `.err` file.
pub fn test_drawing(program: &Path) -> Verdict {
    let drawn = emlc("check", program).output()?.stderr;
    let snapshot = program.with_extension("err");
    if drawn.is_empty() {
        return Err("it gets no message".into());
    }
    if env::var_os("EMLC_BLESS").is_some() {
        return Ok(fs::write(snapshot, drawn)?);
    }
    let expected =
        fs::read(snapshot).map_err(|_| "it has no .err file; EMLC_BLESS=1 writes one")?;
    compare("the drawing", &expected, &drawn)
}
