//! A declaration that has been given up still binds its names, so that nothing follows from it.

use std::rc::Rc;

use emlc_syntax::ast::{self, DecKind, Ident, ObjectDec};

use super::elaborator::Modules;
use crate::names::entries::{Status, TypeName, Value};
use crate::names::env::{Application, Env, Functor, Module, Signature, Structure, Template};
use crate::names::resolve::Names;

impl Modules<'_> {
    pub fn declare_lost(&mut self, dec: &ast::Dec) {
        if matches!(dec.kind, DecKind::Objects(_)) {
            self.units().note_broken();
        }
        let mut names = self.names();
        let broken = || Module::new(Env::broken());
        match &dec.kind {
            DecKind::Val(_, binds) => {
                binds.iter().for_each(|bind| lose_variables(&mut names, &bind.pat))
            }
            DecKind::Fun(_, binds) => {
                binds.iter().for_each(|bind| lose_value(&mut names, &bind.name))
            }
            DecKind::Type(binds) => binds.iter().for_each(|bind| lose_type(&mut names, &bind.name)),
            DecKind::Datatype(binds, with) => {
                let types = binds.iter().map(|it| &it.name).chain(with.iter().map(|it| &it.name));
                types.for_each(|name| lose_type(&mut names, name));
                for (name, _) in binds.iter().flat_map(|bind| &bind.constructors) {
                    names.bind(
                        name,
                        Value { status: Status::Constructor, ..Value::error(name.span) },
                    );
                }
            }
            DecKind::Objects(run) => run.iter().for_each(|dec| lose_object(&mut names, dec)),
            DecKind::Structure(binds) => {
                for (name, _) in binds {
                    names.bind(name, Structure { module: broken(), span: name.span });
                }
            }
            DecKind::Signature(binds) => {
                for (name, source) in binds {
                    let template = Template {
                        module: broken(),
                        tycons: Vec::new(),
                        has_errors: true,
                        size: 0,
                    };
                    let (source, template) = (source.clone(), Some(Rc::new(template)));
                    names
                        .bind(name, Signature { source, env: broken(), template, span: name.span });
                }
            }
            DecKind::Functor(binds) => {
                for source in binds {
                    let application = Application::Lost;
                    names.bind(
                        &source.name,
                        Functor { source: source.clone(), env: broken(), application },
                    );
                }
            }
            _ => names.scopes.top().is_broken = true,
        }
    }
}

fn lose_value(names: &mut Names, name: &Ident) {
    names.bind(name, Value::error(name.span));
}

fn lose_type(names: &mut Names, name: &Ident) {
    names.bind(name, TypeName::error(name.span));
}

fn lose_object(names: &mut Names, dec: &ObjectDec) {
    match dec {
        ObjectDec::Class(class) => {
            lose_type(names, &class.name);
            lose_value(names, &class.name);
        }
        ObjectDec::Function(function) => lose_value(names, &function.name),
        ObjectDec::Case(_) => {}
    }
}

fn lose_variables(names: &mut Names, pat: &ast::Pat) {
    let mut stack = vec![pat];
    while let Some(pat) = stack.pop() {
        match &pat.kind {
            ast::PatKind::Wild | ast::PatKind::Literal(_) => {}
            ast::PatKind::Path(path) => {
                if path.structures.is_empty()
                    && !names.find::<Value>(path).is_some_and(|it| it.is_constructor())
                {
                    lose_value(names, &path.last);
                }
            }
            ast::PatKind::Apply(_, inner) | ast::PatKind::Typed(inner, _) => stack.push(inner),
            ast::PatKind::Tuple(parts) | ast::PatKind::List(parts) => stack.extend(parts),
            ast::PatKind::Record { rows, .. } => stack.extend(rows.iter().map(|row| &row.value)),
            ast::PatKind::Layered { name, pat, .. } => {
                lose_value(names, name);
                stack.push(pat);
            }
        }
    }
}
