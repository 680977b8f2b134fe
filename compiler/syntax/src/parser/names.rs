//! Identifiers, qualified names, labels and literals.

use super::errors::syntax;
use super::{Parse, Parser};
use crate::ast::{Ident, Literal, Path, Row, Variance};
use crate::fixity::Infix;
use crate::lexer::{Tok, Token, literal};
use crate::project::ModuleKind;
use crate::{Code, Diagnostic, Label, Span};

impl From<Ident> for Path {
    fn from(last: Ident) -> Path {
        Path { structures: Vec::new(), last }
    }
}

impl Parser<'_> {
    pub(super) fn ident_of(&self, token: Token) -> Ident {
        Ident { name: self.text_of(token).into(), span: self.span_of(token) }
    }

    pub(super) fn take_ident(&mut self) -> Ident {
        let token = self.bump();
        self.ident_of(token)
    }

    /// An alphanumeric name.
    pub(super) fn word(&mut self, what: &str) -> Parse<Ident> {
        if self.is(Tok::Word) { Ok(self.take_ident()) } else { Err(self.expected(what)) }
    }

    /// The name that a declaration gives to a value or a constructor.
    pub(super) fn value_name(&mut self, what: &str) -> Parse<Ident> {
        let has_op = self.eat(Tok::Op);
        if self.is(Tok::Equals) && (has_op || matches!(self.peek(1), Tok::Of | Tok::Colon)) {
            let error = Diagnostic::new(Code::ReservedName, self.span(), "`=` cannot be redefined");
            return Err(self.fail(error));
        }
        if self.kind().is_name() { Ok(self.take_ident()) } else { Err(self.expected(what)) }
    }

    /// A value's or a constructor's name, perhaps qualified and perhaps after `op`.
    pub(super) fn value_path(&mut self, what: &str) -> Parse<Path> {
        if self.is(Tok::Op) && self.peek(1) == Tok::Long {
            self.bump();
        }
        if self.is(Tok::Long) {
            Ok(self.take_path())
        } else {
            self.value_name(what).map(Path::from)
        }
    }

    pub(super) fn type_name(&mut self) -> Parse<Ident> {
        match self.kind() {
            Tok::Word | Tok::Symbol => Ok(self.take_ident()),
            _ => Err(self.expected("a type's name")),
        }
    }

    pub(super) fn type_path(&mut self) -> Parse<Path> {
        let path = if self.is(Tok::Long) { self.take_path() } else { self.type_name()?.into() };
        self.mention(&path);
        Ok(path)
    }

    pub(super) fn structure_path(&mut self) -> Parse<Path> {
        if self.is(Tok::Long) {
            return Ok(self.take_path());
        }
        self.module_reference(ModuleKind::Structure, "a structure's name").map(Path::from)
    }

    pub(super) fn module_reference(&mut self, kind: ModuleKind, what: &str) -> Parse<Ident> {
        let ident = self.word(what)?;
        self.mentions.insert((Some(kind), ident.name.clone()));
        Ok(ident)
    }

    pub(super) fn mention(&mut self, path: &Path) {
        if path.structures.is_empty() {
            self.mentions.insert((None, path.last.name.clone()));
        }
    }

    fn take_path(&mut self) -> Path {
        let token = self.bump();
        let mut start = token.start;
        let mut part = |name: &str| {
            let span = Span { file: self.file, start, end: start + name.len() as u32 };
            start = span.end + 1;
            Ident { name: name.into(), span }
        };
        let (qualifier, last) = self.text_of(token).rsplit_once('.').unwrap_or_default();
        let structures: Vec<_> = qualifier.split('.').map(&mut part).collect();
        let last = part(last);
        self.mentions.insert((Some(ModuleKind::Structure), structures[0].name.clone()));
        Path { structures, last }
    }

    /// The fixity of the current token, if it is an infix identifier other than `=`.
    pub(super) fn infix_name(&self) -> Option<Infix> {
        self.kind().is_name().then(|| self.fixities.get(self.token_text())).flatten()
    }

    pub(super) fn type_variable(&mut self) -> Parse<Ident> {
        if self.is(Tok::TyVar) {
            Ok(self.take_ident())
        } else {
            Err(self.expected("a type variable"))
        }
    }

    /// `'a`, `('a, 'b)` or nothing.
    pub(super) fn type_parameters(&mut self) -> Parse<Vec<Ident>> {
        match (self.kind(), self.peek(1)) {
            (Tok::TyVar, _) => Ok(vec![self.take_ident()]),
            (Tok::LParen, Tok::TyVar) => self.bracketed(Self::type_variable),
            _ => Ok(Vec::new()),
        }
    }

    /// Type parameters, each perhaps marked `+` or `-`.
    pub(super) fn marked_parameters(&mut self) -> Parse<(Vec<Variance>, Vec<Ident>)> {
        let params = match (self.kind(), self.peek(1)) {
            (Tok::LParen, Tok::TyVar | Tok::Symbol) => self.bracketed(Self::marked_parameter)?,
            (Tok::TyVar, _) | (Tok::Symbol, Tok::TyVar) => vec![self.marked_parameter()?],
            _ => Vec::new(),
        };
        Ok(params.into_iter().unzip())
    }

    fn marked_parameter(&mut self) -> Parse<(Variance, Ident)> {
        let variance = match self.token_text() {
            "+" => Variance::Covariant,
            "-" => Variance::Contravariant,
            _ => Variance::Invariant,
        };
        if variance != Variance::Invariant {
            self.bump();
        }
        Ok((variance, self.type_variable()?))
    }

    pub(super) fn label(&mut self) -> Parse<Label> {
        let text = self.token_text();
        let label = match self.kind() {
            Tok::Number => match text.parse() {
                Ok(number) if !text.starts_with('0') => Label::Number(number),
                _ => {
                    let error = syntax(self.span(), format!("`{text}` cannot be a label"));
                    return Err(self.fail(error.help("numeric labels are 1, 2, 3 and so on")));
                }
            },
            kind if kind.is_name() || kind.is_eml_word() => Label::Name(text.into()),
            _ => return Err(self.expected("a label")),
        };
        self.bump();
        Ok(label)
    }

    /// A label, and what `value` reads after it.
    pub(super) fn row<T>(&mut self, value: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<Row<T>> {
        let label_span = self.span();
        Ok(Row { label: self.label()?, label_span, value: value(self)? })
    }

    /// Takes a token that is a number, a string or a character.
    pub(super) fn literal(&mut self) -> Literal {
        let token = self.bump();
        match token.kind {
            Tok::Number => literal::number(self.text_of(token)),
            Tok::String => Literal::String(self.string_value(token)),
            _ => Literal::Char(self.char_value(token)),
        }
    }

    pub(super) fn string_value(&mut self, token: Token) -> Vec<u8> {
        let opener = if token.kind == Tok::Char { 2 } else { 1 };
        let body = Token { start: token.start + opener, end: token.end - 1, ..token };
        literal::string(self.text_of(body), self.span_of(body), self.diagnostics)
    }

    fn char_value(&mut self, token: Token) -> u8 {
        let bytes = self.string_value(token);
        if let [byte] = bytes[..] {
            return byte;
        }
        let message = format!("a character literal holds one byte, but this has {}", bytes.len());
        let help = match bytes.is_ascii() {
            true => "remove the `#` to make it a string",
            false => "UTF-8 takes several bytes for a character outside ASCII, so use a string",
        };
        self.report(syntax(self.span_of(token), message).help(help));
        b'?'
    }
}
