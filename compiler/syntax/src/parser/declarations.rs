//! The declarations of Standard ML's core.

use super::errors::syntax;
use super::sequences::{Level, Place};
use super::{Parse, Parser};
use crate::ast::{DataBind, DecKind, ExnBind, Ident, PatKind, Path, Ty, TypeBind, ValBind};
use crate::fixity::Infix;
use crate::lexer::Tok;

/// What follows `datatype`, in a declaration or a specification.
pub enum Datatypes {
    New(Vec<DataBind>, Vec<TypeBind>),
    Replication(Ident, Path),
}

impl Parser<'_> {
    pub(super) fn core_declaration(&mut self, place: Place) -> Parse<DecKind> {
        let rest: fn(&mut Self) -> Parse<DecKind> = match self.kind() {
            Tok::Local => return self.local(place.level.min(Level::Structure)),
            Tok::Abstype => return self.abstype(),
            Tok::Val => Self::val_rest,
            Tok::Fun => |parser| {
                let params = parser.type_parameters()?;
                Ok(DecKind::Fun(params, parser.separated(Tok::And, Self::fun_bind)?))
            },
            Tok::Type => |parser| parser.type_binds().map(DecKind::Type),
            Tok::Datatype => |parser| {
                Ok(match parser.datatypes()? {
                    Datatypes::New(datatypes, types) => DecKind::Datatype(datatypes, types),
                    Datatypes::Replication(name, path) => DecKind::Replication(name, path),
                })
            },
            Tok::Exception => {
                |parser| parser.separated(Tok::And, Self::exn_bind).map(DecKind::Exception)
            }
            Tok::Open => Self::open_rest,
            Tok::Overload => Self::overload_rest,
            Tok::Eqtype | Tok::Include | Tok::Sharing => {
                let message = format!("`{}` can stand only in a signature", self.token_text());
                return Err(self.fail(syntax(self.span(), message)));
            }
            _ => return Err(self.not_a_declaration(place)),
        };
        self.bump();
        rest(self)
    }

    fn val_rest(&mut self) -> Parse<DecKind> {
        let params = self.type_parameters()?;
        let mut recursive = false;
        let binds = self.separated(Tok::And, |parser| {
            while parser.eat(Tok::Rec) {
                recursive = true;
            }
            let pat = parser.pat()?;
            if matches!(pat.kind, PatKind::Typed(..))
                && parser.token().starts_line
                && !parser.is(Tok::Equals)
            {
                let help = "give it a value; a name with only a type belongs in a `sig`";
                return Err(parser.fail(parser.expectation("`=`").help(help)));
            }
            parser.expect(Tok::Equals)?;
            Ok(ValBind { recursive, pat, exp: parser.exp()? })
        })?;
        Ok(DecKind::Val(params, binds))
    }

    fn type_binds(&mut self) -> Parse<Vec<TypeBind>> {
        self.separated(Tok::And, |parser| {
            let (params, name) = (parser.type_parameters()?, parser.type_name()?);
            let bound = parser.bound("<:")?;
            parser.expect(Tok::Equals)?;
            let ty = parser.ty()?;
            if matches!(parser.kind(), Tok::Bar | Tok::Of) {
                let error = syntax(parser.span(), "a `type` declaration has no constructors");
                return Err(parser.fail(error.help("declare it with `datatype`")));
            }
            Ok(TypeBind { params, name, bound, ty })
        })
    }

    pub(super) fn datatypes(&mut self) -> Parse<Datatypes> {
        if self.peek(1) == Tok::Equals && self.peek(2) == Tok::Datatype {
            let name = self.type_name()?;
            self.at += 2;
            return Ok(Datatypes::Replication(name, self.type_path()?));
        }
        let (datatypes, types) = self.data_binds()?;
        Ok(Datatypes::New(datatypes, types))
    }

    fn data_binds(&mut self) -> Parse<(Vec<DataBind>, Vec<TypeBind>)> {
        let datatypes = self.separated(Tok::And, |parser| {
            let (params, name) = (parser.type_parameters()?, parser.type_name()?);
            parser.expect(Tok::Equals)?;
            parser.drop_leading_bar();
            Ok(DataBind {
                params,
                name,
                constructors: parser.separated(Tok::Bar, Self::constructor)?,
            })
        })?;
        Ok((datatypes, self.after(Tok::Withtype, Self::type_binds)?.unwrap_or_default()))
    }

    /// A datatype's or an exception's constructor, with the type of its argument.
    pub(super) fn constructor(&mut self) -> Parse<(Ident, Option<Ty>)> {
        let name = self.value_name("a constructor's name")?;
        let starts_type =
            matches!(self.kind(), Tok::Word | Tok::Long | Tok::TyVar | Tok::LParen | Tok::LBrace);
        if starts_type && !self.token().starts_line {
            let help = format!("a constructor with an argument is declared `{} of ty`", name.name);
            return Err(self.fail(self.expectation("`of`").help(help)));
        }
        Ok((name, self.after(Tok::Of, Self::ty)?))
    }

    fn exn_bind(&mut self) -> Parse<ExnBind> {
        Ok(match self.constructor()? {
            (name, None) if self.eat(Tok::Equals) => ExnBind::Alias(
                name,
                self.value_path("an exception's name").inspect(|it| self.mention(it))?,
            ),
            (name, argument) => ExnBind::New(name, argument),
        })
    }

    fn abstype(&mut self) -> Parse<DecKind> {
        let opener = self.bump();
        let (datatypes, types) = self.data_binds()?;
        self.continue_block(opener, Tok::With)?;
        let body = self.declarations(Place::inside(opener, Level::Core));
        self.close(opener)?;
        Ok(DecKind::Abstype(datatypes, types, body))
    }

    fn local(&mut self, level: Level) -> Parse<DecKind> {
        let opener = self.bump();
        let place = Place::inside(opener, level);
        let before = self.fixities.mark();
        let private = self.declarations(place);
        self.continue_block(opener, Tok::In)?;
        let between = self.fixities.mark();
        let public = self.declarations(place);
        self.fixities.leave_local(before, between);
        self.close(opener)?;
        Ok(DecKind::Local(private, public))
    }

    fn open_rest(&mut self) -> Parse<DecKind> {
        let mut paths = vec![self.structure_path()?];
        while matches!(self.kind(), Tok::Word | Tok::Long) {
            paths.push(self.structure_path()?);
        }
        Ok(DecKind::Open(paths))
    }

    fn overload_rest(&mut self) -> Parse<DecKind> {
        let operator = self.value_name("an operator")?;
        self.expect(Tok::Equals)?;
        let meaning = self.value_path("a variable")?;
        self.mention(&meaning);
        Ok(DecKind::Overload(operator, meaning))
    }

    pub(super) fn fixity(&mut self) -> Parse<()> {
        let fixity = match self.bump().kind {
            Tok::Nonfix => None,
            keyword => {
                Some(Infix { precedence: self.precedence(), to_right: keyword == Tok::Infixr })
            }
        };
        let at_name = |parser: &Self| parser.kind().is_name() || parser.is(Tok::Equals);
        if !at_name(self) {
            return Err(self.expected("an unqualified name"));
        }
        while at_name(self) {
            let name = self.take_ident().name;
            self.fixities.declare(name, fixity);
        }
        Ok(())
    }

    fn precedence(&mut self) -> u8 {
        if !self.is(Tok::Number) {
            return 0;
        }
        let token = self.bump();
        if let [digit] = self.text_of(token).as_bytes() {
            return digit - b'0';
        }
        self.report(syntax(self.span_of(token), "a precedence is one digit, from 0 to 9"));
        9
    }
}
