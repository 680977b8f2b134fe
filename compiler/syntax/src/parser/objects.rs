//! EML's declarations: classes, interfaces, extensible functions and their cases.

use super::errors::syntax;
use super::{Parse, Parser};
use crate::ast::{CaseDec, ClassDec, Exp, FieldDec, FunctionDec, Ident, ObjectDec, Superclass, Ty};
use crate::lexer::Tok;
use crate::{Diagnostic, Span};

impl Parser<'_> {
    pub(super) fn starts_object(&self) -> bool {
        match self.kind() {
            _ if !self.dialect.eml => false,
            Tok::Fun => self.is_function_header(),
            Tok::LBracket => self.notes_end(self.at).is_some(),
            kind => kind.is_eml_word() && self.starts_declaration(self.at),
        }
    }

    /// Whether the `fun` here is `fun tyvarseq f : ty`.
    fn is_function_header(&self) -> bool {
        let mut index = self.at + 1;
        let in_sequence = |kind| matches!(kind, Tok::TyVar | Tok::Comma | Tok::RParen);
        if self.kind_at(index) == Tok::LParen && self.kind_at(index + 1) == Tok::TyVar {
            index += 1;
        }
        while in_sequence(self.kind_at(index)) {
            index += 1;
        }
        index += usize::from(self.kind_at(index) == Tok::Op);
        self.kind_at(index).is_name() && self.is_in_type(index + 1, ":")
    }

    /// One declaration or, with `is_spec`, one specification. `extend fun` gives a case for each
    /// of its clauses.
    pub(super) fn object(&mut self, is_spec: bool) -> Parse<Vec<ObjectDec>> {
        self.first_object = self.first_object.or(Some(self.span()));
        let notes = self.notes();
        match self.kind() {
            Tok::Extend => self.cases(&notes, is_spec),
            Tok::Fun => Ok(vec![ObjectDec::Function(self.function(notes)?)]),
            _ => Ok(vec![ObjectDec::Class(Box::new(ClassDec { notes, ..self.class(is_spec)? }))]),
        }
    }

    fn function(&mut self, notes: Vec<Ident>) -> Parse<FunctionDec> {
        let start = self.span();
        self.bump();
        let ty_params = self.type_parameters()?;
        let name = self.value_name("a function's name")?;
        let ty = self.annotation("an extensible function is declared `fun name : ty`")?;
        let constraints = self.constraints()?;
        let original = self.original()?;
        if self.is(Tok::Equals) {
            let help = format!(
                "give it cases with `extend fun {} pattern = ...`, or declare it with `val`",
                name.name
            );
            let error = syntax(self.span(), "an extensible function is declared without a body");
            return Err(self.fail(error.help(help)));
        }
        Ok(FunctionDec {
            ty_params,
            name,
            ty,
            constraints,
            notes,
            original,
            span: self.since(start),
        })
    }

    fn cases(&mut self, notes: &[Ident], is_spec: bool) -> Parse<Vec<ObjectDec>> {
        let mut start = self.span();
        self.bump();
        let is_glue = self.token_text() == "glue" && self.eat(Tok::Word);
        self.expect(Tok::Fun)?;
        let ty_params = self.type_parameters()?;
        let mut cases: Vec<CaseDec> = Vec::new();
        loop {
            let (function, params) = self.clause_head()?;
            if cases.first().is_some_and(|first| !self.same_function(&first.function, &function)) {
                return Err(super::Abandon);
            }
            self.mention(&function);
            let header = self.since(start);
            let result = self.optional_annotation()?;
            let body = match is_spec {
                true => self.no_expression("a case has no body")?,
                false => Some(self.clause_body(&function)?),
            };
            let (ty_params, notes) = (ty_params.clone(), notes.to_vec());
            cases.push(CaseDec {
                is_glue,
                ty_params,
                function,
                params,
                result,
                body,
                notes,
                header,
            });
            if !self.eat(Tok::Bar) {
                return Ok(cases.into_iter().map(ObjectDec::Case).collect());
            }
            start = self.span();
        }
    }

    /// Checks that no `= exp` follows in a signature.
    fn no_expression(&mut self, rule: &str) -> Parse<Option<Exp>> {
        if self.is(Tok::Equals) {
            return Err(self.fail(syntax(self.span(), format!("in a signature, {rule}"))));
        }
        Ok(None)
    }

    fn class(&mut self, is_spec: bool) -> Parse<ClassDec> {
        let start = self.span();
        let mut class = self.class_header()?;
        if class.is_interface {
            class.interfaces = self.after(Tok::Extends, Self::class_types)?.unwrap_or_default();
            class.constraints = self.constraints()?;
            if matches!(self.kind(), Tok::Of | Tok::Implements) {
                let message = "an interface has no fields, and names its parents with `extends`";
                return Err(self.fail(syntax(self.span(), message)));
            }
        } else {
            self.class_parts(&mut class, is_spec)?;
        }
        class.original = self.original()?;
        class.span = self.since(start);
        Ok(class)
    }

    fn class_header(&mut self) -> Parse<ClassDec> {
        let span = self.span();
        let sealed_first = self.eat(Tok::Sealed);
        let is_abstract = self.eat(Tok::Abstract);
        let is_sealed = sealed_first || self.eat(Tok::Sealed);
        let is_interface = !is_abstract && self.eat(Tok::Interface);
        if !is_interface && !self.eat(Tok::Class) {
            return Err(self.fail(self.expectation("`class`")));
        }
        let (variances, ty_params) = self.marked_parameters()?;
        Ok(ClassDec {
            is_interface,
            is_abstract,
            is_sealed,
            ty_params,
            variances,
            name: self.word("a name")?,
            params: Vec::new(),
            superclass: None,
            interfaces: Vec::new(),
            constraints: Vec::new(),
            fields: Vec::new(),
            notes: Vec::new(),
            original: None,
            span,
        })
    }

    fn class_parts(&mut self, class: &mut ClassDec, is_spec: bool) -> Parse<()> {
        if self.is(Tok::LParen) {
            class.params = self.bracketed(Self::class_parameter)?;
        }
        if self.eat(Tok::Extends) {
            class.superclass = Some(self.superclass(is_spec)?);
        }
        class.interfaces = self.after(Tok::Implements, Self::class_types)?.unwrap_or_default();
        class.constraints = self.constraints()?;
        if self.is(Tok::LBrace) {
            self.report(self.expectation("`of`").help("a class's fields are written `of {...}`"));
        } else if !self.eat(Tok::Of) {
            return Ok(());
        }
        if !self.is(Tok::LBrace) {
            return Err(self.expected("`{`"));
        }
        class.fields = self.bracketed(|parser| parser.field(&class.params, is_spec))?;
        Ok(())
    }

    fn class_parameter(&mut self) -> Parse<(Ident, Ty)> {
        let name = self.value_name("a parameter's name")?;
        if !self.eat_in_type(":") {
            let error = syntax(name.span, format!("the parameter `{}` needs a type", name.name));
            return Err(self.fail(error.help(format!("write `{} : ty`", name.name))));
        }
        Ok((name, self.ty()?))
    }

    fn class_types(&mut self) -> Parse<Vec<Ty>> {
        self.separated(Tok::Comma, Self::applied_ty)
    }

    fn superclass(&mut self, is_spec: bool) -> Parse<Superclass> {
        let ty = self.applied_ty()?;
        let (start, mut argument) = (self.span(), None);
        if self.is(Tok::LParen) {
            let is_empty = self.peek(1) == Tok::RParen;
            let exp = Exp { kind: self.parenthesised_exp()?, span: self.since(start) };
            if is_spec && !is_empty {
                self.report(syntax(exp.span, "in a signature, a superclass has no arguments"));
            }
            argument = (!is_spec).then_some(exp);
        }
        if self.is(Tok::Comma) {
            let error = syntax(self.span(), "a class has only one superclass");
            return Err(self.fail(error.help("list its interfaces after `implements`")));
        }
        Ok(Superclass { ty, argument })
    }

    fn field(&mut self, params: &[(Ident, Ty)], is_spec: bool) -> Parse<FieldDec> {
        if !self.kind().is_name() && !self.kind().is_eml_word() {
            return Err(self.expected("a field's name"));
        }
        let name = self.take_ident();
        let ty = self.optional_annotation()?;
        let value = match is_spec {
            true => self.no_expression("a field has no value")?,
            false => self.after(Tok::Equals, Self::exp)?,
        };
        let field = FieldDec { name, ty, value };
        if !is_spec && field.ty.is_some() != field.value.is_some() {
            return Err(self.fail(self.half_field(&field, params)));
        }
        Ok(field)
    }

    /// Explains a field with a type or a value but not both, filling in what the parameters tell.
    fn half_field(&self, field: &FieldDec, params: &[(Ident, Ty)]) -> Diagnostic {
        let text = |span: Span| &self.text[span.start as usize..span.end as usize];
        let param = |name: &str| params.iter().find(|(param, _)| param.name == name);
        let name = field.name.name.as_str();
        let unwritten = if param(name).is_some() { name } else { "value" };
        let value = field.value.as_ref().map_or(unwritten, |value| text(value.span));
        let ty = field.ty.as_ref().or(param(value).map(|(_, ty)| ty));
        let mut help =
            format!("write `{name} : {} = {value}`", ty.map_or("ty", |ty| text(ty.span)));
        if value == name {
            help += &format!(", or just `{name}`");
        }
        let lack = if field.ty.is_some() { "value" } else { "type" };
        syntax(field.name.span, format!("the field `{name}` has no {lack}")).help(help)
    }
}
