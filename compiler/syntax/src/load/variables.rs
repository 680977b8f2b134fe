//! Path variables, such as `$(SML_LIB)`.

use crate::{Code, Diagnostic, Span};

/// The paths that mean the built-in library.
pub fn is_standard_basis(path: &str) -> bool {
    matches!(path, "$(SML_LIB)/basis/basis.mlb" | "$(SML_LIB)/basis/basis-2002.mlb")
}

/// Replaces every variable, but leaves `$(SML_LIB)` if it is undefined or names the built-in library.
/// A later definition hides an earlier one, and a value may use other variables.
pub fn expand(
    path: &str,
    variables: &[(String, String)],
    span: Span,
) -> Result<String, Box<Diagnostic>> {
    Expansion { variables, span, active: Vec::new() }.expand(path)
}

struct Expansion<'a> {
    variables: &'a [(String, String)],
    span: Span,
    active: Vec<&'a str>,
}

impl<'a> Expansion<'a> {
    fn expand(&mut self, mut path: &'a str) -> Result<String, Box<Diagnostic>> {
        let mut expanded = String::new();
        while let Some((before, rest)) = path.split_once("$(").filter(|_| !is_standard_basis(path))
        {
            let Some((name, after)) = rest.split_once(')') else {
                return Err(self.error("this path has a `$(` with no `)`".into()).into());
            };
            expanded += before;
            expanded += &self.value(name)?;
            path = after;
        }
        Ok(expanded + path)
    }

    fn value(&mut self, name: &'a str) -> Result<String, Box<Diagnostic>> {
        if self.active.contains(&name) {
            let message = format!("the path variable `{name}` is defined in terms of itself");
            return Err(self.error(message).into());
        }
        let Some((_, value)) = self.variables.iter().rfind(|(defined, _)| defined == name) else {
            if name == "SML_LIB" {
                return Ok("$(SML_LIB)".into());
            }
            let error = self.error(format!("the path variable `{name}` is not defined"));
            return Err(error.help(format!("define it with `--mlb-path-var {name}=DIR`")).into());
        };
        self.active.push(name);
        let value = self.expand(value);
        self.active.pop();
        value
    }

    fn error(&self, message: String) -> Diagnostic {
        Diagnostic::new(Code::PathVariable, self.span, message)
    }
}
