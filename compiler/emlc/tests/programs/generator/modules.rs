//! Units, functors and abstract types. Each structure is opened, so its names need no prefix.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::Generator;
use super::functions::Callable;
use super::scope::Entry;
use super::types::{Opaque, Type};

impl Generator {
    pub fn units(&mut self, count: RangeInclusive<usize>) -> String {
        let mut units = self.several(*count.start(), *count.end(), |this| match this.rng.u8(..7) {
            0 if this.has("functors") => this.functor(),
            1 if this.has("abstract types") => this.abstract_type() + &this.structure(),
            _ => this.structure(),
        });
        for function in self.extensible_functions() {
            units.push(self.dispatch_trial(&function));
        }
        let values: Vec<_> = self.values().map(|(name, ty)| (name.clone(), ty.clone())).collect();
        let digest = self.digest_all(&values);
        units.join("\n") + &self.trial(1, &digest, &Type::word())
    }

    fn structure(&mut self) -> String {
        let name = self.fresh("S");
        format!("structure {name} = struct\n{}\nend\nopen {name}\n", self.body(true))
    }

    fn body(&mut self, may_declare_functions: bool) -> String {
        let mut parts = self.several(0, 2, Self::declaration);
        if self.has("classes") && (self.classes.len() < 4 || self.one_in(2)) {
            let first_class = self.classes.len();
            parts.push(self.class_run() + &self.extensions(first_class));
            if may_declare_functions && self.extensibles.len() < 2 {
                parts.push(self.extensible());
            }
        }
        parts.extend(self.several(1, 2, Self::declaration));
        parts.join("\n")
    }

    fn opaque(&mut self) -> (Type, String) {
        let (name, sample, digest) = (self.fresh("t"), self.fresh("v"), self.fresh("digest"));
        let specs = format!("type {name} val {sample} : {name} val {digest} : {name} -> word");
        (Type::Opaque(Rc::new(Opaque { name, sample, digest: Some(digest), bound: None })), specs)
    }

    /// The declarations that meet `opaque`'s specifications with `ty`.
    fn realisation(&mut self, opaque: &Type, ty: &Type) -> String {
        let Type::Opaque(opaque) = opaque else { unreachable!("it comes from `opaque`") };
        let Opaque { name, sample, digest, .. } = &**opaque;
        let (value, fallback) =
            (self.expression(ty, 4), self.before(0, |this| this.literal(ty, 0)));
        let (digest, body) = (digest.as_ref().unwrap(), self.digest("it", ty));
        format!(
            "type {name} = {ty} val {sample} : {ty} = {value} handle _ => {fallback}\nfun {digest} (it : {ty}) = {body}"
        )
    }

    fn abstract_type(&mut self) -> String {
        let (name, step) = (self.fresh("A"), self.fresh("v"));
        let (ty, (opaque, specs)) = (self.some_type(), self.opaque());
        let declarations = self.realisation(&opaque, &ty);
        let function = self.literal(&Type::function(ty.clone(), ty), 8);
        let step_type = Type::function(opaque.clone(), opaque.clone());
        self.scope.extend([Entry::Type(opaque), Entry::Value(step.clone(), step_type.clone())]);
        format!(
            "structure {name} :> sig {specs} val {step} : {step_type} end =\n\
             struct {declarations}\nval {step} = {function} end\nopen {name}\n"
        )
    }

    /// A functor and two applications. Each gives the functions whose types need none of its own.
    fn functor(&mut self) -> String {
        let (name, (opaque, specs)) = (self.fresh("F"), self.opaque());
        let (outer, extensibles) = (self.scope.len(), self.extensibles.clone());
        let (first_datatype, first_class) = (self.datatypes.len(), self.classes.len());
        self.scope.push(Entry::Type(opaque.clone()));
        let mut text = format!("functor {name} ({specs}) = struct\n{}\nend\n", self.body(false));
        self.extensibles = extensibles;

        let is_own = |ty: &Type| match ty {
            Type::Data(id, _) => *id >= first_datatype,
            Type::Class(id, _) | Type::Wildcard(id) | Type::Structural(id, _) => *id >= first_class,
            _ => false,
        };
        let exported = self.scope.split_off(outer).into_iter().filter_map(|entry| match entry {
            Entry::Function(it) if !it.types().any(|ty| ty.any(&is_own)) => Some(it),
            _ => None,
        });
        let exported: Vec<_> = exported.collect();
        for _ in 0..2 {
            let (structure, ty, first) = (self.fresh("S"), self.some_type(), self.scope.len());
            text += &format!("structure {structure} = {name} ({})", self.realisation(&opaque, &ty));
            for function in &exported {
                let name = format!("{structure}.{}", function.name);
                self.scope.push(Entry::Function(Rc::new(Callable {
                    name,
                    ..function.replace(&opaque, &ty)
                })));
            }
            text += &(self.trials(first) + "\n");
        }
        text
    }
}
