//! The clauses of `fun` and of `extend fun`.

use super::errors::syntax;
use super::patterns::pair;
use super::{Abandon, Parse, Parser};
use crate::Span;
use crate::ast::{Clause, Exp, FunBind, Pat, PatKind, Path};
use crate::lexer::Tok;

impl Parser<'_> {
    pub(super) fn fun_bind(&mut self) -> Parse<FunBind> {
        self.drop_leading_bar();
        let (name, first) = self.clause()?;
        if !name.structures.is_empty() {
            let error = syntax(name.span(), "a function cannot be declared with a qualified name");
            let help = format!("to add a case to it, write `extend fun {name}`");
            return Err(self.fail(if self.dialect.eml { error.help(help) } else { error }));
        }
        let mut clauses = vec![first];
        let mut agree = true;
        while self.eat(Tok::Bar) {
            let (other, clause) = self.clause()?;
            agree &= self.same_function(&name, &other) && self.same_arity(&clauses[0], &clause);
            if let Some(constraint) = clause.constraints.first() {
                let message = "a function's `where` clause goes on its first clause";
                self.report(syntax(constraint.span, message));
                agree = false;
            }
            clauses.push(clause);
        }
        if agree { Ok(FunBind { name: name.last, clauses }) } else { Err(Abandon) }
    }

    pub(super) fn same_function(&mut self, first: &Path, later: &Path) -> bool {
        let names = |path: &Path| path.structures.iter().map(|part| part.name.clone()).collect();
        let qualifiers: [Vec<_>; 2] = [names(first), names(later)];
        let same = first.last.name == later.last.name && qualifiers[0] == qualifiers[1];
        if !same {
            let message = format!("this clause defines `{later}`, but the first defines `{first}`");
            let error = syntax(later.span(), message).related(first.span(), "the first clause");
            self.report(error.help("clauses joined by `|` belong to one function"));
        }
        same
    }

    fn same_arity(&mut self, first: &Clause, later: &Clause) -> bool {
        let (wanted, found) = (first.params.len(), later.params.len());
        if wanted != found {
            let span = |params: &[Pat]| params[0].span.to(params[params.len() - 1].span);
            let plural = if found == 1 { "" } else { "s" };
            let message =
                format!("this clause has {found} parameter{plural}, but the first has {wanted}");
            let error = syntax(span(&later.params), message)
                .related(span(&first.params), "the first clause's")
                .help("a constructor and its argument need parentheses, as in `(SOME x)`");
            self.report(error);
        }
        wanted == found
    }

    fn clause(&mut self) -> Parse<(Path, Clause)> {
        let start = self.span();
        let (name, params) = self.clause_head()?;
        let result = self.optional_annotation()?;
        let constraints = self.constraints()?;
        let body = self.clause_body(&name)?;
        Ok((name, Clause { params, result, constraints, body, span: self.since(start) }))
    }

    pub(super) fn clause_body(&mut self, function: &Path) -> Parse<Exp> {
        let rule = "a clause of `fun` is `name parameters = expression`";
        self.expect_not(Tok::Equals, &[Tok::FatArrow, Tok::Arrow], rule)?;
        let outer = self.enclosing_function.replace(function.last.name.clone());
        let body = self.exp();
        self.enclosing_function = outer;
        body
    }

    /// `f a b`, `a ++ b` or `(a ++ b) c`: the function and its parameters.
    pub(super) fn clause_head(&mut self) -> Parse<(Path, Vec<Pat>)> {
        if !self.starts_atomic_pat() && self.infix_name().is_none() {
            return Err(self.expected("a function's name"));
        }
        let is_bare = !self.is(Tok::LParen);
        let first = self.atomic_pat()?;
        if self.infix_name().is_some() {
            let name = self.take_ident();
            return Ok((name.into(), vec![pair(first, self.atomic_pat()?)]));
        }
        let (name, mut params) = match first.kind {
            PatKind::Path(name) if is_bare => (name, Vec::new()),
            PatKind::Apply(name, operands) if operands.span.start < name.span().start => {
                (name, vec![*operands])
            }
            _ => {
                let error = syntax(first.span, "expected a function's name, found a pattern");
                let help =
                    "every clause starts with the name; a function with none is `fn x => ...`";
                return Err(self.fail(error.help(help)));
            }
        };
        while self.starts_atomic_pat() {
            params.push(self.atomic_pat()?);
        }
        if self.infix_name().is_some() || self.is(Tok::As) {
            let operator = self.token_text();
            let error =
                syntax(self.span(), format!("a parameter with `{operator}` needs parentheses"));
            return Err(self.fail(error.help(format!("write `{name} (a {operator} b)`"))));
        }
        if params.is_empty() { Err(self.no_parameters(&name)) } else { Ok((name, params)) }
    }

    fn no_parameters(&mut self, name: &Path) -> Abandon {
        if !matches!(self.kind(), Tok::Equals | Tok::Colon) {
            return self.expected("a parameter");
        }
        let help = match self.kind() {
            Tok::Colon if !self.dialect.eml => format!(
                "types are written on the definition, as in `fun {name} (x : int) : int = ...`; an \
                 extensible function needs a file named `.eml`"
            ),
            _ => format!("write `{name} ()`, or declare a value with `val`"),
        };
        self.fail(syntax(name.span(), format!("the function `{name}` has no parameter")).help(help))
    }

    /// At a `|` after the rules that `keyword` began: whether the enclosing function's next clause
    /// follows, which the grammar would take for one more rule. If so, reports it.
    pub(super) fn captures_clause(&mut self, keyword: Span) -> bool {
        let next = self.tokens[self.at + 1];
        let name = self.text_of(next).rsplit('.').next().unwrap_or_default();
        if self.enclosing_function.as_deref() != Some(name) || !self.reaches_equals(self.at + 1) {
            return false;
        }
        // Matches that end together all see this `|`.
        if self.quiet_at.replace(self.at) != Some(self.at) {
            let word = &self.text[keyword.start as usize..keyword.end as usize];
            let message =
                format!("this clause of `{name}` is read as a rule of the `{word}` above");
            let error = syntax(self.span_of(next), message)
                .related(keyword, "this takes every `|` that follows it")
                .help(format!("put the whole `{word}` expression in parentheses"));
            self.report(error);
        }
        true
    }

    /// Whether the patterns from `index` on are followed by `=`, not by `=>`.
    fn reaches_equals(&self, index: usize) -> bool {
        let mut depth = 0_usize;
        for token in &self.tokens[index..] {
            match token.kind {
                Tok::FatArrow | Tok::Bar => break,
                Tok::Equals if depth == 0 => return true,
                Tok::LBrace => depth += 1,
                Tok::RBrace => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        false
    }
}
