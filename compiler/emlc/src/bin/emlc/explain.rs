//! `emlc explain`: the pages of `docs/errors`.

use emlc::ERROR_PAGES;
use emlc_syntax::Code;

/// Reads a code, bare or as a message shows it.
pub fn code(text: &str) -> Result<Code, String> {
    let text = text.split_once('[').map_or(text, |(_, rest)| rest.trim_end_matches([']', ':']));
    let distance = |code: &Code| strsim::levenshtein(code.as_str(), text);
    let has_part = |code: &Code| !text.is_empty() && code.as_str().contains(text);
    match Code::ALL.iter().copied().min_by_key(|code| (!has_part(code), distance(code))) {
        Some(code) if distance(&code) == 0 => Ok(code),
        Some(code) if distance(&code) <= 3 || has_part(&code) => {
            Err(format!("did you mean `{}`?", code.as_str()))
        }
        _ => Err("there is no such code; `emlc explain` lists them".into()),
    }
}

/// One code's page, or a line for each code.
pub fn text(code: Option<Code>) -> String {
    let line = |&code: &Code| format!("{:<24}{}\n", code.as_str(), summary(&page(code)));
    code.map_or_else(|| Code::ALL.iter().map(line).collect(), page)
}

fn page(code: Code) -> String {
    let is_its = |name: &str| name.strip_suffix(".md") == Some(code.as_str());
    let bytes = ERROR_PAGES.iter().find(|(name, _)| is_its(name)).map_or(&[][..], |page| page.1);
    String::from_utf8_lossy(bytes).into()
}

/// The line after the title.
fn summary(page: &str) -> &str {
    page.lines().nth(2).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_has_a_page_with_a_wrong_and_a_mended_example() {
        for &code in Code::ALL {
            let (page, name) = (page(code), code.as_str());
            assert!(page.starts_with(&format!("# {name}\n\n")), "docs/errors/{name}.md is missing");
            let signs = [format!("(*! {name} *)"), format!("error[{name}]")];
            let is_wrong = |block: &&str| signs.iter().any(|sign| block.contains(sign));
            let is_tested = |block: &&str| {
                ["sml\n", "eml\n", "mlb\n", "console\n", "sml continued", "eml continued"]
                    .iter()
                    .any(|start| block.starts_with(start))
            };
            let mut blocks = page.split("```").skip(1).step_by(2).filter(is_tested);
            assert!(blocks.any(|block| is_wrong(&block)), "{name} has no wrong example");
            assert!(blocks.any(|block| !is_wrong(&block)), "{name} has no mended example");
        }
        assert_eq!(ERROR_PAGES.len(), Code::ALL.len());
    }
}
