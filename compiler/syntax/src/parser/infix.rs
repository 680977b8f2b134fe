//! Operator precedence, for expressions and patterns alike. It uses no recursion, as generated
//! code has very long chains.

use super::errors::syntax;
use super::{Abandon, Parse, Parser};
use crate::ast::Ident;
use crate::fixity::Infix;

impl Parser<'_> {
    pub(super) fn operator_chain<T>(
        &mut self,
        operator: fn(&Self) -> Option<Infix>,
        operand: fn(&mut Self) -> Parse<T>,
        join: fn(T, Ident, T) -> T,
    ) -> Parse<T> {
        let mut waiting: Vec<(T, Ident, Infix)> = Vec::new();
        let mut right = operand(self)?;
        let mut links = 0;
        while let Some(fixity) = operator(self) {
            self.lengthen(&mut links)?;
            let name = self.take_ident();
            while let Some((left, earlier, binding)) = waiting.pop_if(|(_, _, earlier)| {
                earlier.precedence >= fixity.precedence && !(*earlier == fixity && fixity.to_right)
            }) {
                if binding.precedence == fixity.precedence && binding != fixity {
                    return Err(self.opposed(&earlier, &name));
                }
                right = join(left, earlier, right);
            }
            self.mentions.insert((None, name.name.clone()));
            waiting.push((right, name, fixity));
            right = operand(self)?;
        }
        Ok(waiting.into_iter().rfold(right, |right, (left, name, _)| join(left, name, right)))
    }

    fn opposed(&mut self, earlier: &Ident, later: &Ident) -> Abandon {
        let message = format!(
            "`{}` and `{}` have the same precedence, but one groups to the left and the other to \
             the right",
            earlier.name, later.name
        );
        let error = syntax(later.span, message).related(earlier.span, "the other operator");
        self.fail(error.help("add parentheses"))
    }

    /// Reports an infix identifier that stands where an operand should.
    pub(super) fn missing_operand(&mut self) -> Abandon {
        let name = self.token_text();
        let help = match name {
            "-" => "negation is written `~`, as in `~1`".into(),
            _ => format!("to use it as an ordinary name, write `op {name}`"),
        };
        let message = format!("`{name}` is infix, but has no operand on its left");
        self.fail(syntax(self.span(), message).help(help))
    }
}
