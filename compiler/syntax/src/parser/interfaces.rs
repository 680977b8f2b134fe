//! The forms that only an interface file (`.emli`) has.

use super::{Parse, Parser};
use crate::ast::{AliasKind, Ident, Path, SpecKind, StrExp, StrExpKind, Subject};
use crate::lexer::Tok;
use crate::{Code, Diagnostic, FileId, Span};

/// The first line of an interface file that has only the forms of format 1.
pub const INTERFACE_HEADER: &str = "(* emlc interface, format 1 *)";
/// The first line of one that has a later form.
pub const NEWEST_HEADER: &str = "(* emlc interface, format 2 *)";

/// An error if the first line names a format that this version cannot read.
pub fn newer_format(text: &str, file: FileId) -> Option<Diagnostic> {
    let format = |header: &str| {
        let digits = header.strip_prefix("(* emlc interface, format ")?.strip_suffix(" *)")?;
        digits.parse::<u64>().ok()
    };
    let header = text.lines().next()?.trim_end();
    let (found, known) = (format(header)?, format(NEWEST_HEADER)?);
    let message = format!("this interface has format {found}, but this emlc reads up to {known}");
    let error =
        Diagnostic::new(Code::Syntax, Span { file, start: 0, end: header.len() as u32 }, message);
    (found > known).then(|| error.help("upgrade emlc, or write the interface again with this one"))
}

impl Parser<'_> {
    /// Whether a specification comes next, outside any signature.
    pub(super) fn at_loose_spec(&self) -> bool {
        self.dialect.interface && !matches!(self.kind(), Tok::Signature | Tok::Functor | Tok::Local)
    }

    pub(super) fn local_spec(&mut self) -> Parse<SpecKind> {
        let opener = self.bump();
        let private = self.specifications(opener);
        self.continue_block(opener, Tok::In)?;
        let public = self.specifications(opener);
        self.close(opener)?;
        Ok(SpecKind::Local(private, public))
    }

    /// `fun f, class C [then class D]`, after `do`.
    pub(super) fn startup(&mut self) -> Parse<SpecKind> {
        let subjects = |parser: &mut Self| parser.separated(Tok::Comma, Self::subject);
        let used = subjects(self)?;
        Ok(SpecKind::Startup { used, later: self.after(Tok::Then, subjects)?.unwrap_or_default() })
    }

    fn subject(&mut self) -> Parse<Subject> {
        if self.eat(Tok::Class) {
            return self.type_path().map(Subject::Class);
        }
        self.expect(Tok::Fun)?;
        self.aliased().map(Subject::Function)
    }

    /// `: sig ... end` after a functor's parameter.
    pub(super) fn specified_body(&mut self) -> Parse<StrExp> {
        self.expect(Tok::Colon)?;
        let opener = self.expect(Tok::Sig)?;
        let kind = StrExpKind::Specified(self.specifications(opener));
        self.close(opener)?;
        Ok(StrExp { kind, span: self.since(self.span_of(opener)) })
    }

    /// The kind of alias that comes next, if one does.
    pub(super) fn alias_kind(&self) -> Option<AliasKind> {
        let kind = match self.kind() {
            _ if !self.dialect.interface => return None,
            Tok::Val | Tok::Fun => AliasKind::Value,
            Tok::Class | Tok::Interface => AliasKind::Class,
            Tok::Structure => AliasKind::Structure,
            _ => return None,
        };
        let name = if self.peek(1) == Tok::Op { 2 } else { 1 };
        (self.peek(name).is_name() && self.peek(name + 1) == Tok::Equals).then_some(kind)
    }

    pub(super) fn alias(&mut self, kind: AliasKind) -> Parse<SpecKind> {
        self.bump();
        let name = self.value_name("a name")?;
        self.expect(Tok::Equals)?;
        let path = match kind {
            AliasKind::Structure => self.structure_path()?,
            _ => self.aliased()?,
        };
        Ok(SpecKind::Alias(kind, name, path))
    }

    fn aliased(&mut self) -> Parse<Path> {
        self.value_path("a name").inspect(|path| self.mention(path))
    }

    /// `= path` after a class or a function.
    pub(super) fn original(&mut self) -> Parse<Option<Path>> {
        if self.dialect.interface { self.after(Tok::Equals, Self::aliased) } else { Ok(None) }
    }

    /// If `[word, ...]` stands at `index`, before a class, a function or a case: where it ends.
    pub(super) fn notes_end(&self, index: usize) -> Option<usize> {
        if !self.dialect.interface || self.kind_at(index) != Tok::LBracket {
            return None;
        }
        let is_word = |at: usize| {
            let text = self.tokens.get(at).map_or("", |&token| self.text_of(token));
            text.starts_with(|first: char| first.is_ascii_alphabetic())
        };
        let mut last = index + 1;
        while is_word(last) && self.kind_at(last + 1) == Tok::Comma {
            last += 2;
        }
        let next = self.kind_at(last + 2);
        let is_closed = is_word(last) && self.kind_at(last + 1) == Tok::RBracket;
        (is_closed && (next == Tok::Fun || next.is_eml_word())).then_some(last + 2)
    }

    pub(super) fn notes(&mut self) -> Vec<Ident> {
        let Some(end) = self.notes_end(self.at) else { return Vec::new() };
        let start = std::mem::replace(&mut self.at, end);
        self.tokens[start + 1..end].iter().step_by(2).map(|&word| self.ident_of(word)).collect()
    }
}
