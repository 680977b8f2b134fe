//! Structures and functors.

use std::rc::Rc;

use super::sequences::{Level, Place};
use super::{Parse, Parser};
use crate::ast::{DecKind, FunctorBind, Ident, SigExp, SigExpKind, StrExp, StrExpKind};
use crate::lexer::Tok;
use crate::project::ModuleKind;

/// A signature, and whether it is ascribed opaquely.
type Ascription = (SigExp, bool);

fn ascribe(structure: StrExp, (signature, opaque): Ascription) -> StrExp {
    let start = structure.span.start.min(signature.span.start);
    let span = crate::Span { start, ..structure.span.to(signature.span) };
    StrExp {
        kind: StrExpKind::Ascription { structure: Box::new(structure), signature, opaque },
        span,
    }
}

impl Parser<'_> {
    pub(super) fn module_declaration(&mut self) -> Parse<DecKind> {
        match self.bump().kind {
            Tok::Structure => {
                self.separated(Tok::And, Self::structure_bind).map(DecKind::Structure)
            }
            Tok::Functor => self.separated(Tok::And, Self::functor_bind).map(DecKind::Functor),
            _ => self.separated(Tok::And, Self::signature_bind).map(DecKind::Signature),
        }
    }

    fn signature_bind(&mut self) -> Parse<(Ident, Rc<SigExp>)> {
        let name = self.word("a signature's name")?;
        self.expect(Tok::Equals)?;
        Ok((name, Rc::new(self.signature()?)))
    }

    fn structure_bind(&mut self) -> Parse<(Ident, StrExp)> {
        Ok((self.word("a structure's name")?, self.module_body()?))
    }

    fn functor_bind(&mut self) -> Parse<Rc<FunctorBind>> {
        let name = self.word("a functor's name")?;
        let opener = self.expect(Tok::LParen)?;
        let (param, param_signature) = if self.is(Tok::Word) {
            let param = self.take_ident();
            self.expect_not(Tok::Colon, &[Tok::Opaque], "a parameter is written `Name : SIG`")?;
            (Some(param), self.signature()?)
        } else {
            let kind = SigExpKind::Sig(self.specifications(opener));
            (None, SigExp { kind, span: self.span_of(opener).to(self.span()) })
        };
        self.close(opener)?;
        let body =
            if self.dialect.interface { self.specified_body()? } else { self.module_body()? };
        Ok(Rc::new(FunctorBind { name, param, param_signature, body }))
    }

    /// `[: SIG] = structure`.
    fn module_body(&mut self) -> Parse<StrExp> {
        let ascription = self.ascription()?;
        self.expect(Tok::Equals)?;
        let body = self.structure()?;
        Ok(ascription.into_iter().fold(body, ascribe))
    }

    fn ascription(&mut self) -> Parse<Option<Ascription>> {
        let opaque = self.eat(Tok::Opaque);
        (opaque || self.eat(Tok::Colon)).then(|| Ok((self.signature()?, opaque))).transpose()
    }

    fn structure(&mut self) -> Parse<StrExp> {
        let start = self.span();
        let kind = self.nested(|parser| parser.scoped(Self::atomic_structure))?;
        let mut structure = StrExp { kind, span: self.since(start) };
        let mut links = 0;
        while let Some(ascription) = self.ascription()? {
            self.lengthen(&mut links)?;
            structure = ascribe(structure, ascription);
        }
        Ok(structure)
    }

    fn atomic_structure(&mut self) -> Parse<StrExpKind> {
        match self.kind() {
            Tok::Struct => self.structure_body(),
            Tok::Let => {
                let opener = self.bump();
                let declarations = self.declarations(Place::inside(opener, Level::Structure));
                self.continue_block(opener, Tok::In)?;
                let body = self.structure()?;
                self.close(opener)?;
                Ok(StrExpKind::Let(declarations, Box::new(body)))
            }
            Tok::Word if self.peek(1) == Tok::LParen => {
                let functor = self.module_reference(ModuleKind::Functor, "a functor's name")?;
                Ok(StrExpKind::Apply(functor, Box::new(self.functor_argument()?)))
            }
            Tok::Word | Tok::Long => self.structure_path().map(StrExpKind::Path),
            _ => Err(self.expected("`struct` or a structure's name")),
        }
    }

    /// Declarations between `struct` and `end`, or between parentheses.
    fn structure_body(&mut self) -> Parse<StrExpKind> {
        let opener = self.bump();
        let declarations = self.declarations(Place::inside(opener, Level::Structure));
        self.close(opener)?;
        Ok(StrExpKind::Struct(declarations))
    }

    fn functor_argument(&mut self) -> Parse<StrExp> {
        let start = self.span();
        if !matches!(self.peek(1), Tok::Struct | Tok::Let | Tok::Word | Tok::Long) {
            return Ok(StrExp { kind: self.structure_body()?, span: self.since(start) });
        }
        let opener = self.bump();
        let argument = self.structure()?;
        self.close(opener)?;
        Ok(argument)
    }
}
