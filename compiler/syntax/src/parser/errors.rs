//! The wording of errors that many constructs share.

use super::{Abandon, Parse, Parser};
use crate::lexer::{Tok, Token};
use crate::{Code, Diagnostic, Span};

pub fn syntax(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Syntax, span, message)
}

impl Parser<'_> {
    pub(super) fn report(&mut self, error: Diagnostic) {
        self.last_error = Some(error.span);
        self.diagnostics.push(error);
    }

    /// Reports an error that was found at the current token, unless an earlier one explains it.
    pub(super) fn fail(&mut self, error: Diagnostic) -> Abandon {
        if self.line_has_error() {
            self.last_error = Some(self.span());
        } else if self.quiet_at != Some(self.at) && !self.is(Tok::Invalid) {
            self.report(self.foreign_comment().or(self.stray_dot()).unwrap_or(error));
        }
        self.quiet_at = Some(self.at);
        Abandon
    }

    fn line_has_error(&self) -> bool {
        let between = |last: Span| self.text.get(last.end as usize..self.token().start as usize);
        self.last_error.and_then(between).is_some_and(|text| !text.contains('\n'))
    }

    fn stray_dot(&self) -> Option<Diagnostic> {
        let help = "a real has digits on both sides of its point (`1.0`), a qualified name has no \
                    spaces (`List.map`), and a field is read with `#field record`";
        self.is(Tok::Dot).then(|| syntax(self.span(), "unexpected `.`").help(help))
    }

    /// If the line that failed holds another language's comment, that is the real mistake.
    fn foreign_comment(&self) -> Option<Diagnostic> {
        let last = self.at.checked_sub(usize::from(self.token().starts_line))?;
        let line = self.tokens[..=last].iter().rev().take(40);
        let length = line.clone().position(|token| token.starts_line)? + 1;
        let opener = line.take(length).find(|&&token| {
            let text = self.text_of(token);
            let spaced = self.text[token.end as usize..].starts_with(' ');
            let is_opener = matches!(text, "//" | "///" | "/*" | "/**")
                || (matches!(text, "--" | "#") && token.starts_line && spaced);
            is_opener && self.fixities.get(text).is_none()
        })?;
        let message = format!("`{}` does not start a comment", self.text_of(*opener));
        Some(syntax(self.span_of(*opener), message).help("a comment is written `(* ... *)`"))
    }

    pub(super) fn expected(&mut self, wanted: &str) -> Abandon {
        if self.is_misused_word() {
            return self.misused_word();
        }
        self.fail(self.expectation(wanted))
    }

    /// "Expected this, found that", with advice if the slip is a common one.
    pub(super) fn expectation(&self, wanted: &str) -> Diagnostic {
        let message = format!("expected {wanted}, found {}", self.found());
        let previous = self.tokens[self.at.saturating_sub(1)];
        // What is missing at the end of a line belongs there, not to the declaration that follows.
        let is_cut_short = self.at > 0
            && self.token().starts_line
            && !self.lacks_let(self.at)
            && (self.is(Tok::Eof) || self.starts_declaration(self.at));
        let error = if is_cut_short {
            syntax(self.span_of(previous), message).label(format!("expected {wanted} after this"))
        } else {
            syntax(self.span(), message).label(format!("expected {wanted}"))
        };
        Diagnostic { help: self.advice(previous).map(String::from), ..error }
    }

    fn found(&self) -> String {
        match self.kind() {
            Tok::Eof => "the end of the file".into(),
            Tok::String => "a string".into(),
            Tok::Char => "a character".into(),
            _ => format!("`{}`", self.token_text()),
        }
    }

    fn advice(&self, previous: Token) -> Option<&'static str> {
        let text = self.token_text();
        let next_text = self.tokens.get(self.at + 1).map_or("", |&next| self.text_of(next));
        Some(match self.kind() {
            Tok::TyVar if text.len() == 3 && text.ends_with('\'') => {
                "a character is written `#\"a\"`, and a string `\"a\"`"
            }
            Tok::Underscore if matches!(next_text, "import" | "export" | "prim" | "overload") => {
                "programs cannot use primitives or call C"
            }
            Tok::LBracket if previous.kind == Tok::Hash => "write `Vector.fromList [...]`",
            _ if self.lacks_let(self.at) => {
                "an expression's declarations go in `let ... in ... end`"
            }
            Tok::With if self.kind_at(self.at.saturating_sub(2)) == Tok::LBrace => {
                "a record cannot be updated; make a new one, with every field"
            }
            Tok::With => "a match is written `case x of pattern => expression | ...`",
            Tok::Fun if !self.token().starts_line && previous.kind != Tok::Val => {
                "a function with no name is written `fn x => ...`"
            }
            Tok::Word | Tok::Long if previous.kind == Tok::Extend => {
                "a case is written `extend fun name pattern = ...`"
            }
            Tok::Symbol if text.starts_with([':', '=', '|']) || text.starts_with("->") => {
                "symbols that touch make one name, so a space may be missing here"
            }
            kind if Tok::sml_word(kind.spelling()).is_some()
                && matches!(previous.kind, Tok::Val | Tok::Fun | Tok::Hash | Tok::LBrace) =>
            {
                "a reserved word cannot be a name"
            }
            _ => return None,
        })
    }

    /// Whether one of EML's reserved words stands where it can only have been meant as a name.
    pub(super) fn is_misused_word(&self) -> bool {
        let follows_name = self.at > 0 && self.kind_at(self.at - 1) == Tok::Word;
        let is_in_place = match self.kind() {
            Tok::Extends | Tok::Implements => {
                matches!(self.peek(1), Tok::Word | Tok::Long | Tok::TyVar)
                    && (follows_name || self.kind_at(self.at.saturating_sub(1)) == Tok::RParen)
            }
            _ => self.token().starts_line && self.starts_declaration(self.at),
        };
        self.kind().is_eml_word() && !is_in_place
    }

    fn misused_word(&mut self) -> Abandon {
        let (kind, word) = (self.kind(), self.token_text());
        if self.misused_words.contains(&kind) {
            self.quiet_at = Some(self.at);
        }
        self.misused_words.retain(|&word| word != kind);
        self.misused_words.push(kind);
        let message =
            format!("`{word}` is a reserved word in `.eml` files, so it cannot be a name");
        let help = format!("rename it (`{word}'` will do), or keep this code in a `.sml` file");
        self.fail(syntax(self.span(), message).help(help))
    }

    /// Takes `wanted`, or reports and takes a token that is easily written for it.
    pub(super) fn expect_not(&mut self, wanted: Tok, slips: &[Tok], rule: &str) -> Parse<()> {
        if slips.contains(&self.kind()) {
            let error = self.expectation(&format!("`{}`", wanted.spelling())).help(rule);
            self.report(error);
            self.bump();
            return Ok(());
        }
        self.expect(wanted).map(drop)
    }

    /// Reports and skips a separator that nothing follows.
    pub(super) fn drop_trailing_separator(&mut self) -> bool {
        let is_trailing = matches!(self.kind(), Tok::Comma | Tok::Semicolon | Tok::Bar)
            && self.peek(1).is_closer();
        if is_trailing {
            let (separator, closer) = (self.token_text(), self.peek(1).spelling());
            let message = format!("`{separator}` cannot come just before `{closer}`");
            self.report(syntax(self.span(), message).help("remove it"));
            self.bump();
        }
        is_trailing
    }

    /// Reports and skips a `|` before the first of several alternatives.
    pub(super) fn drop_leading_bar(&mut self) {
        if self.is(Tok::Bar) {
            let message = "`|` goes between alternatives, not before the first";
            self.report(syntax(self.span(), message).help("remove it"));
            self.bump();
        }
    }

    /// Takes the token that closes `opener`.
    pub(super) fn close(&mut self, opener: Token) -> Parse<()> {
        let closer = self.continue_block(opener, opener.kind.closer().unwrap_or(Tok::End))?;
        let is_outdented =
            closer.kind == Tok::End && closer.starts_line && closer.indent < opener.indent;
        // One missing `end` shifts all those after it, so the innermost is the one to blame.
        let has_inner = self.outdented_end.is_some_and(|(inner, _)| inner.start > opener.start);
        if is_outdented && !has_inner {
            self.outdented_end = Some((opener, closer));
        }
        Ok(())
    }

    /// Takes `wanted`, which belongs to the construct that `opener` began.
    pub(super) fn continue_block(&mut self, opener: Token, wanted: Tok) -> Parse<Token> {
        if self.is(wanted) {
            return Ok(self.bump());
        }
        if self.is_misused_word() {
            return Err(self.misused_word());
        }
        let has_ended = self.is(Tok::Eof)
            || self.is(Tok::In)
            || self.kind().is_closer()
            || self.starts_declaration(self.at);
        let mut error = if has_ended {
            self.unfinished(opener, wanted)
        } else {
            let label = format!("to go with this `{}`", opener.kind.spelling());
            self.expectation(&format!("`{}`", wanted.spelling()))
                .related(self.span_of(opener), label)
        };
        error.help =
            block_advice(opener.kind, wanted, self.kind()).map(String::from).or(error.help);
        Err(self.fail(error))
    }

    fn unfinished(&self, opener: Token, wanted: Tok) -> Diagnostic {
        let lacks = |opener: Token| {
            let (opening, wanted) = (opener.kind.spelling(), wanted.spelling());
            syntax(self.span_of(opener), format!("this `{opening}` has no `{wanted}`"))
        };
        let inner = self.outdented_end.filter(|(inner, _)| inner.start > opener.start);
        if let (Tok::End, Some((inner, end))) = (wanted, inner) {
            let label = "by its indentation, this `end` belongs to an outer block";
            return lacks(inner).label("opened here").related(self.span_of(end), label);
        }
        let error = lacks(opener).label("it starts here");
        let wanted = wanted.spelling();
        if self.is(Tok::Eof) {
            error.note(format!("the file ends before any `{wanted}`"))
        } else {
            error.related(self.span(), format!("expected `{wanted}` before this"))
        }
    }
}

fn block_advice(opener: Tok, wanted: Tok, found: Tok) -> Option<&'static str> {
    Some(match (opener, wanted, found) {
        (_, Tok::Then, Tok::And) => "conditions are joined with `andalso`",
        (_, Tok::Else, Tok::Semicolon) => {
            "every `if` needs an `else` (`else ()` does nothing), and a branch of several steps \
             needs parentheses"
        }
        (_, Tok::Else, _) => {
            "`if` is an expression, so it needs both branches (for an effect only: `else ()`)"
        }
        (Tok::LBracket | Tok::LBrace, _, Tok::Semicolon) => "the parts are separated by `,`",
        (Tok::LParen, _, Tok::Bar) => "a pattern has no alternatives; write a rule for each",
        _ => return None,
    })
}
