//! Applying a functor that has been elaborated once. Only its types are copied now.

use std::rc::Rc;

use emlc_core::{ConInfo, Tables, TyConDef, TyConId};
use emlc_syntax::Span;
use emlc_syntax::ast::Ident;

use super::elaborator::Modules;
use super::matcher::Purpose;
use super::matching::match_signature;
use super::specified::{Elaborated, Specified};
use crate::ml::datatype_group::{constructor_arguments, refine_datatypes};
use crate::names::entries::Scheme;
use crate::names::env::{Body, Derivation, Env, Instance, Item, ItemKind, Module};
use crate::names::realise::Realisation;
use crate::names::shared::Shared;

impl Modules<'_> {
    /// The functor is named as it is declared and as it is used. The argument comes with its place.
    pub fn instantiate_functor(
        &mut self,
        body: &Rc<Body>,
        [functor, used]: [&Ident; 2],
        (actual, span): (&Module, Span),
    ) -> Module {
        self.count_applications(1 + body.size);
        let (module, flexible) = (body.parameter.clone(), body.flexible.clone());
        let parameter = Elaborated { module, flexible, specified: Specified::default(), size: 0 };
        let purpose = Purpose::Argument(functor.name.clone());
        let matched =
            self.with_terms(|terms| match_signature(terms, actual, parameter, purpose, span));
        self.emit(matched.decs);
        let tables = &self.world.tables;
        let has_class = |it: &Scheme| tables.types.any(it.ty, |part, _| tables.is_nominal(part));
        if self.world.inference.has_subtyping && matched.realisation.tycons.values().any(has_class)
        {
            self.file.hindsight.class_instances.insert(used.span);
            self.file.hindsight.has_changed_types = true;
        }

        let (prefix, is_nested) = (self.file.place.prefix.clone(), self.file.place.trial.is_some());
        let mut realisation = Rc::unwrap_or_clone(matched.realisation);
        let tables = &mut self.world.tables;
        let copies: Vec<TyConId> =
            body.tycons.iter().map(|&it| realisation.renew(tables, it, &prefix)).collect();
        copies.iter().for_each(|&copy| define_copy(tables, &realisation, copy));
        refine_datatypes(tables, &copies);

        let instance = Shared::new(Instance {
            body: body.clone(),
            argument: matched.module,
            realisation,
            prefix,
            is_nested,
        });
        self.world
            .items
            .push(Item { kind: ItemKind::Instance(instance.clone()), application: None });
        Env::derived(&body.result, Derivation::Instance(instance))
    }
}

/// `copy` still has the definition of its original.
fn define_copy(tables: &mut Tables, realisation: &Realisation, copy: TyConId) {
    let Tables { tycons, cons, types, .. } = tables;
    let mut realised = |ty| realisation.ty(types, ty);
    let info = &mut tycons[copy];
    match &mut info.def {
        TyConDef::Data { constructors, .. } => {
            for con in constructors {
                let ConInfo { name, index, argument, .. } = cons[*con].clone();
                *con = cons.push(ConInfo {
                    name,
                    tycon: copy,
                    index,
                    argument: argument.map(&mut realised),
                });
            }
            if info.inferred_from.is_some() {
                tables.tycons[copy].inferred_from = Some(constructor_arguments(tables, copy));
            }
        }
        TyConDef::Abstract { hides } => {
            *hides = hides.map(&mut realised);
            info.inferred_from =
                info.inferred_from.take().map(|all| all.iter().map(|&it| realised(it)).collect());
        }
        _ => unreachable!("a body with any other kind of type is elaborated again"),
    }
}
