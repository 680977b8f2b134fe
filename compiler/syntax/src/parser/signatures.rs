//! Signatures and their specifications.

use super::declarations::Datatypes;
use super::errors::syntax;
use super::sequences::{Level, Place};
use super::{Abandon, Parse, Parser};
use crate::ast::{Ident, Path, SigExp, SigExpKind, Spec, SpecKind, TypeSpec, ValSpec, Variance};
use crate::lexer::{Tok, Token};
use crate::project::ModuleKind;

/// Adds a specification, to the run of classes and cases before it if it is one of those.
pub fn push_spec(specifications: &mut Vec<Spec>, spec: Spec) {
    match (specifications.last_mut(), spec.kind) {
        (Some(Spec { kind: SpecKind::Objects(run), span }), SpecKind::Objects(more)) => {
            run.extend(more);
            *span = span.to(spec.span);
        }
        (_, kind) => specifications.push(Spec { kind, span: spec.span }),
    }
}

impl Parser<'_> {
    pub(super) fn signature(&mut self) -> Parse<SigExp> {
        let start = self.span();
        let kind = self.nested(Self::atomic_signature)?;
        let mut signature = SigExp { kind, span: self.since(start) };
        let mut links = 0;
        while self.is(Tok::Where) || (links > 0 && self.is(Tok::And) && self.peek(1) == Tok::Type) {
            self.lengthen(&mut links)?;
            self.bump();
            if !self.eat(Tok::Type) {
                let help = "`where` defines one type at a time: `where type A.t = B.t`";
                return Err(self.fail(self.expectation("`type`").help(help)));
            }
            let (params, path) = (self.type_parameters()?, self.type_path()?);
            self.expect(Tok::Equals)?;
            let ty = self.ty()?;
            let kind = SigExpKind::Where { signature: Box::new(signature), params, path, ty };
            signature = SigExp { kind, span: self.since(start) };
        }
        Ok(signature)
    }

    fn atomic_signature(&mut self) -> Parse<SigExpKind> {
        if !self.is(Tok::Sig) {
            let wanted = "`sig` or a signature's name";
            return self.module_reference(ModuleKind::Signature, wanted).map(SigExpKind::Name);
        }
        let opener = self.bump();
        let specifications = self.specifications(opener);
        self.close(opener)?;
        Ok(SigExpKind::Sig(specifications))
    }

    pub(super) fn specifications(&mut self, opener: Token) -> Vec<Spec> {
        let place = Place::inside(opener, Level::Structure);
        let mut specifications: Vec<Spec> = Vec::new();
        while !place.is_ended_by(self.kind())
            && !matches!(self.kind(), Tok::Signature | Tok::Functor)
        {
            if self.eat(Tok::Semicolon) {
                continue;
            }
            let (first, start) = (self.at, self.span());
            let parsed = self.spec().and_then(|spec| self.ended(place).map(|()| spec));
            let spec = parsed.unwrap_or_else(|Abandon| {
                self.recover(first, place);
                Spec { kind: SpecKind::Error, span: self.since(start) }
            });
            push_spec(&mut specifications, spec);
        }
        specifications
    }

    pub(super) fn spec(&mut self) -> Parse<Spec> {
        let start = self.span();
        let kind = match self.alias_kind() {
            Some(kind) => self.alias(kind)?,
            None => self.spec_kind()?,
        };
        Ok(Spec { kind, span: self.since(start) })
    }

    fn spec_kind(&mut self) -> Parse<SpecKind> {
        let rest: fn(&mut Self) -> Parse<SpecKind> = match self.kind() {
            Tok::Local if self.dialect.interface => return self.nested(Self::local_spec),
            _ if self.starts_object() => return self.object(true).map(SpecKind::Objects),
            Tok::Val => |parser| parser.separated(Tok::And, Self::value_spec).map(SpecKind::Val),
            Tok::Type => |parser| parser.type_specs(false),
            Tok::Eqtype => |parser| parser.type_specs(true),
            Tok::Datatype => |parser| {
                Ok(match parser.datatypes()? {
                    Datatypes::New(datatypes, types) => SpecKind::Datatype(datatypes, types),
                    Datatypes::Replication(name, path) => SpecKind::Replication(name, path),
                })
            },
            Tok::Exception => {
                |parser| parser.separated(Tok::And, Self::constructor).map(SpecKind::Exception)
            }
            Tok::Structure => {
                |parser| parser.separated(Tok::And, Self::structure_spec).map(SpecKind::Structure)
            }
            Tok::Include => Self::include_rest,
            Tok::Do if self.dialect.interface => Self::startup,
            Tok::Sharing => Self::sharing_rest,
            Tok::Fun => {
                let error = syntax(self.span(), "a signature specifies a function with `val`");
                return Err(self.fail(error.help("write `val name : ty`")));
            }
            _ if self.starts_declaration(self.at) => {
                let message = format!("`{}` cannot stand in a signature", self.token_text());
                return Err(self.fail(syntax(self.span(), message)));
            }
            _ => return Err(self.expected("a specification")),
        };
        self.bump();
        rest(self)
    }

    fn value_spec(&mut self) -> Parse<ValSpec> {
        let name = self.value_name("a value's name")?;
        if self.is(Tok::Equals) {
            let help = "a signature gives a value's type, not its definition";
            return Err(self.fail(self.expectation("`:`").help(help)));
        }
        let ty = self.annotation("a value is specified `val name : ty`")?;
        Ok(ValSpec { name, ty, constraints: self.constraints()? })
    }

    fn type_specs(&mut self, equality: bool) -> Parse<SpecKind> {
        let spec = |parser: &mut Self| {
            let (variances, params) = if parser.dialect.interface {
                parser.marked_parameters()?
            } else {
                parser.type_parameters()?.into_iter().map(|it| (Variance::Invariant, it)).unzip()
            };
            let (name, bound) = (parser.type_name()?, parser.bound("<:")?);
            let is_datatype = parser.dialect.interface
                && (parser.kind(), parser.peek(1)) == (Tok::Equals, Tok::Datatype);
            if is_datatype {
                parser.bump();
                parser.bump();
            } else if equality && parser.is(Tok::Equals) {
                let error = syntax(parser.span(), "an `eqtype` has no definition");
                return Err(parser.fail(error.help("specify it with `type`")));
            }
            Ok(TypeSpec {
                params,
                variances,
                name,
                equality,
                is_datatype,
                bound,
                definition: parser.after(Tok::Equals, Self::ty)?,
            })
        };
        self.separated(Tok::And, spec).map(SpecKind::Type)
    }

    fn structure_spec(&mut self) -> Parse<(Ident, SigExp)> {
        let name = self.word("a structure's name")?;
        self.expect_not(Tok::Colon, &[Tok::Opaque], "it is specified `structure Name : SIG`")?;
        Ok((name, self.signature()?))
    }

    fn include_rest(&mut self) -> Parse<SpecKind> {
        let mut signatures = vec![self.signature()?];
        while self.is(Tok::Word) {
            signatures.push(self.signature()?);
        }
        Ok(SpecKind::Include(signatures))
    }

    fn sharing_rest(&mut self) -> Parse<SpecKind> {
        if self.eat(Tok::Type) {
            self.equated(Self::type_path).map(SpecKind::SharingTypes)
        } else {
            self.equated(Self::structure_path).map(SpecKind::SharingStructures)
        }
    }

    /// At least two paths, with `=` between.
    fn equated(&mut self, path: fn(&mut Self) -> Parse<Path>) -> Parse<Vec<Path>> {
        let paths = self.separated(Tok::Equals, path)?;
        if paths.len() < 2 { Err(self.expected("`=`")) } else { Ok(paths) }
    }
}
