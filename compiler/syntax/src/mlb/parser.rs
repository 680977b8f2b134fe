//! An ML Basis file's tokens to declarations. It stops at the first error: with a project's
//! structure in doubt, nothing further can be trusted.

use super::lexer::{Kind, Token, lex};
use super::{Dec, Exp, Text};
use crate::ast::Ident;
use crate::lexer::literal;
use crate::parser::too_deep;
use crate::project::ModuleKind;
use crate::{Code, Diagnostic, FileId, Span};

type Parse<T> = Result<T, Box<Diagnostic>>;

pub fn parse(text: &str, file: FileId) -> Parse<Vec<Dec>> {
    let mut parser = Parser { tokens: lex(text, file)?, at: 0, depth: 0 };
    let declarations = parser.declarations()?;
    match parser.token().kind {
        Kind::Eof => Ok(declarations),
        _ => Err(parser.expected("a file or a declaration")),
    }
}

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    at: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn token(&self) -> Token<'a> {
        self.tokens[self.at]
    }

    fn bump(&mut self) -> Token<'a> {
        let token = self.token();
        self.at += usize::from(token.kind != Kind::Eof);
        token
    }

    fn eat(&mut self, reserved: &str) -> bool {
        let found = self.token().text == reserved;
        self.at += usize::from(found);
        found
    }

    fn expected(&self, wanted: &str) -> Box<Diagnostic> {
        let Token { kind, text, span } = self.token();
        let found = if kind == Kind::Eof { "the end of the file" } else { &format!("`{text}`") };
        let error =
            Diagnostic::new(Code::Syntax, span, format!("expected {wanted}, found {found}"));
        Box::new(match kind {
            Kind::Name => error.help("a file is named with its extension; a basis needs `open`"),
            _ => error,
        })
    }

    /// Takes `wanted`, which belongs to the block that `opener` began.
    fn continue_block(&mut self, opener: Token, wanted: &str) -> Parse<()> {
        if self.eat(wanted) {
            Ok(())
        } else if self.token().kind == Kind::Eof {
            let message = format!("this `{}` has no `{wanted}`", opener.text);
            Err(Diagnostic::new(Code::Syntax, opener.span, message).into())
        } else {
            let error = self.expected(&format!("`{wanted}`"));
            Err(error.related(opener.span, format!("to go with this `{}`", opener.text)).into())
        }
    }

    /// `in`, what `body` reads, and `end`.
    fn body<T>(&mut self, opener: Token, body: fn(&mut Self) -> Parse<T>) -> Parse<T> {
        self.continue_block(opener, "in")?;
        let body = self.nested(body)?;
        self.continue_block(opener, "end")?;
        Ok(body)
    }

    fn nested<T>(&mut self, inner: fn(&mut Self) -> Parse<T>) -> Parse<T> {
        if let Some(message) = too_deep(self.depth) {
            return Err(Diagnostic::new(Code::LimitExceeded, self.token().span, message).into());
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    fn declarations(&mut self) -> Parse<Vec<Dec>> {
        let mut declarations = Vec::new();
        loop {
            let token = self.token();
            declarations.push(match (token.kind, token.text) {
                (Kind::Path | Kind::Quoted, _) => Dec::File(self.text()?),
                _ if self.eat(";") => continue,
                _ if self.eat("local") => self.local(token)?,
                _ if self.eat("ann") => self.annotated(token)?,
                _ if self.eat("open") => self.open()?,
                _ if self.eat("basis") => Dec::Basis(self.bindings(Self::definition)?),
                _ if self.eat("structure") => self.rename(ModuleKind::Structure)?,
                _ if self.eat("signature") => self.rename(ModuleKind::Signature)?,
                _ if self.eat("functor") => self.rename(ModuleKind::Functor)?,
                _ => return Ok(declarations),
            });
        }
    }

    fn text(&mut self) -> Parse<Text> {
        let Token { kind, text, span } = self.bump();
        if kind != Kind::Quoted {
            return Ok(Text { text: text.into(), span });
        }
        let inside = Span { start: span.start + 1, end: span.end - 1, ..span };
        let mut errors = Vec::new();
        let bytes = literal::string(&text[1..text.len() - 1], inside, &mut errors);
        match errors.into_iter().next() {
            Some(error) => Err(error.into()),
            None => Ok(Text { text: String::from_utf8_lossy(&bytes).into(), span }),
        }
    }

    fn name(&mut self) -> Parse<Ident> {
        if self.token().kind != Kind::Name {
            return Err(self.expected("a name"));
        }
        let token = self.bump();
        Ok(Ident { name: token.text.into(), span: token.span })
    }

    fn local(&mut self, opener: Token) -> Parse<Dec> {
        let private = self.nested(Self::declarations)?;
        Ok(Dec::Local(private, self.body(opener, Self::declarations)?, opener.span))
    }

    fn annotated(&mut self, opener: Token) -> Parse<Dec> {
        let mut annotations = Vec::new();
        while self.token().kind == Kind::Quoted {
            annotations.push(self.text()?);
        }
        if annotations.is_empty() {
            return Err(self.expected("an annotation in quotes"));
        }
        Ok(Dec::Annotated(annotations, self.body(opener, Self::declarations)?))
    }

    fn open(&mut self) -> Parse<Dec> {
        let mut names = vec![self.name()?];
        while self.token().kind == Kind::Name {
            names.push(self.name()?);
        }
        Ok(Dec::Open(names))
    }

    /// Names, each with what `value` reads after it, with `and` between.
    fn bindings<T>(&mut self, value: fn(&mut Self, &Ident) -> Parse<T>) -> Parse<Vec<(Ident, T)>> {
        let mut bindings = Vec::new();
        while bindings.is_empty() || self.eat("and") {
            let name = self.name()?;
            let value = value(self, &name)?;
            bindings.push((name, value));
        }
        Ok(bindings)
    }

    fn rename(&mut self, kind: ModuleKind) -> Parse<Dec> {
        let old = |parser: &mut Self, new: &Ident| {
            if parser.eat("=") { parser.name() } else { Ok(new.clone()) }
        };
        Ok(Dec::Rename(kind, self.bindings(old)?))
    }

    fn definition(&mut self, _: &Ident) -> Parse<Exp> {
        if self.eat("=") { self.exp() } else { Err(self.expected("`=`")) }
    }

    fn exp(&mut self) -> Parse<Exp> {
        let opener = self.token();
        if self.eat("bas") {
            let declarations = self.nested(Self::declarations)?;
            self.continue_block(opener, "end")?;
            Ok(Exp::Bas(declarations))
        } else if self.eat("let") {
            let declarations = self.nested(Self::declarations)?;
            Ok(Exp::Let(declarations, Box::new(self.body(opener, Self::exp)?)))
        } else if opener.kind == Kind::Name {
            self.name().map(Exp::Name)
        } else {
            Err(self.expected("`bas`, `let` or a basis's name"))
        }
    }
}
