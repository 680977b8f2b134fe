//! Many questions for the checker, asked in one run.

use crate::folder::emlc_on;

/// Whether each line is accepted after `header`. One that is not must have one of `codes`.
pub fn accepted(header: &str, lines: &[String], codes: &[&str]) -> Vec<bool> {
    let source = format!("{header}\n{}\n", lines.join("\n"));
    let output = emlc_on("check --message-format short", &source);
    let first = header.split('\n').count() + 1;
    let mut verdicts = vec![true; lines.len()];
    for message in output.stderr.lines() {
        let is_expected = codes.iter().any(|code| message.contains(&format!("error[{code}]")));
        let line = message.split(':').nth(1).and_then(|it| it.parse::<usize>().ok());
        let index = line.filter(|_| is_expected).and_then(|line| line.checked_sub(first));
        verdicts[index.unwrap_or_else(|| panic!("unexpected: {message}\n{source}"))] = false;
    }
    assert_eq!(output.status, i32::from(verdicts.contains(&false)), "{source}");
    verdicts
}
