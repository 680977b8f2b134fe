//! Sequences of declarations: where each kind may stand, and going on after a broken one.

use super::errors::syntax;
use super::signatures::push_spec;
use super::{Abandon, Parse, Parser};
use crate::Span;
use crate::ast::{Dec, DecKind, Ident, Pat, PatKind, ValBind};
use crate::lexer::{Tok, Token};

/// Each level allows the declarations of those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Core,
    Structure,
    Top,
}

/// Where a sequence of declarations or specifications stands.
#[derive(Clone, Copy)]
pub struct Place {
    pub level: Level,
    /// Nothing but the end of the file ends the sequence.
    pub is_file: bool,
    pub in_parentheses: bool,
    /// The indentation of the line that opened it.
    indent: u16,
}

impl Place {
    const FILE: Place =
        Place { level: Level::Top, is_file: true, in_parentheses: false, indent: 0 };

    pub fn inside(opener: Token, level: Level) -> Place {
        let in_parentheses = opener.kind == Tok::LParen;
        Place { level, is_file: false, in_parentheses, indent: opener.indent }
    }

    pub fn is_ended_by(self, kind: Tok) -> bool {
        match kind {
            Tok::Eof => true,
            Tok::In | Tok::End => !self.is_file,
            Tok::RParen => self.in_parentheses,
            _ => false,
        }
    }
}

impl Parser<'_> {
    /// The groups of declarations, and where each stands.
    pub(super) fn program(&mut self) -> (Vec<Vec<Dec>>, Vec<Span>) {
        let mut groups: Vec<(Vec<Dec>, Span)> = Vec::new();
        let mut follows_semicolon = true;
        while !self.is(Tok::Eof) {
            if self.eat(Tok::Semicolon) {
                follows_semicolon = true;
                continue;
            }
            let last = groups.last().and_then(|(group, _)| group.last());
            let continues_run =
                self.starts_object() && matches!(last, Some(Dec { kind: DecKind::Objects(_), .. }));
            let open = groups.pop_if(|_| !follows_semicolon || continues_run);
            let (mut group, start) = open.unwrap_or((Vec::new(), self.span()));
            self.append(&mut group, Place::FILE, |parser| {
                if follows_semicolon && parser.starts_exp() && !parser.dialect.interface {
                    parser.top_level_exp().map(Some)
                } else {
                    parser.declaration(Place::FILE)
                }
            });
            groups.push((group, self.since(start)));
            follows_semicolon = false;
        }
        groups.into_iter().filter(|(group, _)| !group.is_empty()).unzip()
    }

    fn top_level_exp(&mut self) -> Parse<DecKind> {
        let exp = self.exp()?;
        if self.starts_declaration(self.at) {
            let rule = "an expression at the top level ends with `;`";
            return Err(self.fail(self.expectation("`;`").help(rule)));
        }
        let it = Ident { name: "it".into(), span: exp.span };
        let pat = Pat { kind: PatKind::Path(it.into()), span: exp.span };
        Ok(DecKind::Val(Vec::new(), vec![ValBind { recursive: false, pat, exp }]))
    }

    pub(super) fn declarations(&mut self, place: Place) -> Vec<Dec> {
        let mut declarations = Vec::new();
        while !place.is_ended_by(self.kind()) && !self.has_left(place) {
            if !self.eat(Tok::Semicolon) {
                self.append(&mut declarations, place, |parser| parser.declaration(place));
            }
        }
        declarations
    }

    /// Whether, by its kind and its indentation, the next declaration is outside this sequence,
    /// whose `end` is then missing.
    fn has_left(&self, place: Place) -> bool {
        let token = self.token();
        self.least_level() > place.level && token.starts_line && token.indent <= place.indent
    }

    fn append(
        &mut self,
        sequence: &mut Vec<Dec>,
        place: Place,
        declaration: impl FnOnce(&mut Self) -> Parse<Option<DecKind>>,
    ) {
        let (first, start, is_object) = (self.at, self.span(), self.starts_object());
        let parsed = self.nested(declaration).and_then(|kind| self.ended(place).map(|()| kind));
        let kind = match parsed {
            Ok(Some(kind)) => kind,
            Ok(None) => return,
            Err(Abandon) => DecKind::Error(self.recover(first, place)),
        };
        let span = self.since(start);
        match (sequence.last_mut(), kind) {
            (Some(Dec { kind: DecKind::Objects(run), span: whole }), DecKind::Objects(more)) => {
                run.extend(more);
                *whole = whole.to(span);
            }
            (Some(Dec { kind: DecKind::Specs(specs), span: whole }), DecKind::Specs(more)) => {
                more.into_iter().for_each(|spec| push_spec(specs, spec));
                *whole = whole.to(span);
            }
            // A broken member does not break its run.
            (Some(Dec { kind: DecKind::Objects(_), .. }), kind) if is_object => {
                sequence.insert(sequence.len() - 1, Dec { kind, span });
            }
            (_, kind) => sequence.push(Dec { kind, span }),
        }
    }

    /// Checks that a declaration stops where another may start. If it does not, part of it was
    /// misread, and checking its types would only mislead.
    pub(super) fn ended(&mut self, place: Place) -> Parse<()> {
        let kind = self.kind();
        if kind == Tok::Semicolon || place.is_ended_by(kind) || self.starts_declaration(self.at) {
            return Ok(());
        }
        Err(self.not_a_declaration(place))
    }

    pub(super) fn not_a_declaration(&mut self, place: Place) -> Abandon {
        let text = self.token_text();
        let error = match self.kind() {
            Tok::In | Tok::End if self.skipped_openers > 0 => {
                self.skipped_openers -= 1;
                return Abandon;
            }
            kind if kind.is_closer() || matches!(kind, Tok::In | Tok::Then | Tok::Else) => {
                syntax(self.span(), format!("this `{text}` has nothing to match"))
            }
            _ if self.kind().is_name() && self.peek(1) == Tok::Equals => {
                self.expectation("a declaration").help(format!("write `val {text} = ...`"))
            }
            _ if self.starts_exp() && self.expectation("").help.is_none() => {
                let help = match place.is_file {
                    true => "to run an expression, put `;` before it, or write `val () = ...`",
                    false => "to run an expression among declarations, write `val () = ...`",
                };
                self.expectation("a declaration").help(help)
            }
            _ if self.token().starts_line || self.is_misused_word() => {
                return self.expected("a declaration");
            }
            _ => self.expectation("the end of the declaration"),
        };
        self.fail(error)
    }

    /// The innermost level at which the next declaration may stand.
    fn least_level(&self) -> Level {
        match self.kind() {
            _ if self.dialect.interface => Level::Core,
            Tok::Signature | Tok::Functor if !self.dialect.library => Level::Top,
            Tok::Structure => Level::Structure,
            _ if self.starts_object() => Level::Structure,
            _ => Level::Core,
        }
    }

    /// A fixity declaration gives `None`.
    fn declaration(&mut self, place: Place) -> Parse<Option<DecKind>> {
        let (start, level) = (self.span(), self.least_level());
        let is_object = self.starts_object();
        let word = self.token_text();
        let kind = match self.kind() {
            Tok::Infix | Tok::Infixr | Tok::Nonfix => return self.fixity().map(|()| None),
            _ if self.at_loose_spec() => DecKind::Specs(vec![self.spec()?]),
            _ if is_object => DecKind::Objects(self.object(false)?),
            Tok::Structure | Tok::Signature | Tok::Functor => self.module_declaration()?,
            _ => self.core_declaration(place)?,
        };
        if level <= place.level {
            return Ok(Some(kind));
        }
        let message = match level {
            _ if is_object => "classes, interfaces, extensible functions and cases cannot be \
                               declared inside an expression"
                .into(),
            Level::Top => format!("a {word} can be declared only at the top level of a file"),
            _ => "a structure cannot be declared inside an expression".into(),
        };
        self.report(syntax(start, message).help("move the declaration out"));
        Err(Abandon)
    }
}
