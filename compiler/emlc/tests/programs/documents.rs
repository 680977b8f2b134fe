//! The code blocks of a Markdown page, as tests.

use std::fs;
use std::path::Path;

use crate::builds::Build;
use crate::{PROGRAMS, Verdict, compare, compiler, diagnostics, limited, running};

struct Block {
    line: usize,
    /// The words after the opening fence.
    words: Vec<String>,
    text: String,
}

#[derive(Clone)]
pub struct Example {
    pub line: usize,
    language: String,
    text: String,
    /// The earlier blocks that were marked `file=NAME`.
    files: Vec<(String, String)>,
    output: Option<String>,
}

fn blocks(page: &str) -> Vec<Block> {
    let mut lines = page.lines().zip(1..);
    let mut blocks = Vec::new();
    while let Some((text, line)) = lines.next() {
        let Some(words) = text.trim_start().strip_prefix("```") else { continue };
        let words = words.split_whitespace().map(String::from).collect();
        let body = lines.by_ref().take_while(|(text, _)| text.trim() != "```");
        blocks.push(Block {
            line,
            words,
            text: body.map(|(text, _)| format!("{text}\n")).collect(),
        });
    }
    blocks
}

pub fn examples(page: &str) -> Vec<Example> {
    let mut examples: Vec<Example> = Vec::new();
    let mut files = Vec::new();
    let mut awaits_output = false;
    for Block { line, words, text } in blocks(page) {
        let has = |wanted: &str| words.iter().any(|word| word == wanted);
        let is_program = PROGRAMS.into_iter().any(has) && !has("fragment");
        let file = words.iter().find_map(|word| word.strip_prefix("file="));
        if let Some(name) = file {
            files.push((name.to_string(), text));
        } else if has("console") {
            let (language, files) = ("console".into(), files.clone());
            examples.push(Example { line, language, text, files, output: None });
        } else if is_program {
            let (language, files) = (words[0].clone(), files.clone());
            let mut example = Example { line, language, text, files, output: None };
            // An example with errors is a side track, which the next does not follow.
            if let Some(last) = examples.iter().rfind(|it| has("continued") && !it.has_marks()) {
                example.text.insert_str(0, &last.text);
            }
            examples.push(example);
        } else if let Some(last) = examples.last_mut().filter(|_| awaits_output && has("output")) {
            last.output = Some(text);
        }
        awaits_output = is_program && file.is_none();
    }
    examples
}

impl Example {
    fn has_marks(&self) -> bool {
        self.text.contains("(*!")
    }

    pub fn test(&self) -> Verdict {
        let scratch = tempfile::tempdir()?;
        let program = scratch.path().join("example").with_extension(&self.language);
        fs::write(&program, &self.text)?;
        for (name, text) in &self.files {
            fs::write(scratch.path().join(name), text)?;
        }
        if self.language == "console" {
            return test_commands(&self.text, scratch.path());
        }
        diagnostics::test_marks(&program)?;
        if let Some(output) = &self.output {
            fs::write(program.with_extension("out"), output)?;
            running::test(&program, Build::OPTIMISED)?;
        }
        Ok(())
    }
}

/// Each command, after `$ `, must print the lines up to the next. `...` stands for any rest.
fn test_commands(text: &str, folder: &Path) -> Verdict {
    for step in format!("\n{}", text.trim_end()).split("\n$ ").skip(1) {
        let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
        let script = format!("emlc() {{ \"$EMLC\" \"$@\"; }}; exec 2>&1; {command}");
        let mut bash = limited();
        bash.args(["bash", "-c", &script]).env("EMLC", compiler()).env_remove("RUST_BACKTRACE");
        let printed = bash.current_dir(folder).output()?.stdout;
        match expected.strip_suffix("...") {
            Some(start) if printed.starts_with(start.as_bytes()) => {}
            _ => compare(command, expected.as_bytes(), printed.trim_ascii_end())?,
        }
    }
    Ok(())
}
