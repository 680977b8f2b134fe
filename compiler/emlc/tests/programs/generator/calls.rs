//! Calls of the functions in scope.

use std::rc::Rc;

use super::functions::Callable;
use super::literals::annotated;
use super::scope::Entry;
use super::types::{Type, solve};
use super::{Generator, MAX_COST};

impl Generator {
    fn affordable(&self) -> impl Iterator<Item = &Rc<Callable>> {
        self.scope.iter().filter_map(|entry| match entry {
            Entry::Function(it) if it.cost * self.repeats <= MAX_COST => Some(it),
            _ => None,
        })
    }

    fn may_stand_for(&self, variable: &Type, ty: &Type) -> bool {
        let Type::Opaque(opaque) = variable else { return false };
        (!self.admits_equality(variable) || self.admits_equality(ty))
            && opaque
                .bound
                .iter()
                .all(|bound| matches!(ty, Type::Class(..)) && self.is_subtype(ty, bound))
    }

    /// Tries `wanted` for the type variable.
    pub fn instantiated(&mut self, function: &Callable, wanted: Option<Type>) -> Callable {
        let Some(variable @ Type::Opaque(opaque)) = &function.variable else {
            return function.clone();
        };
        let wanted = wanted.unwrap_or_else(|| self.some_type());
        let fallback = opaque.bound.clone().unwrap_or(Type::int());
        function.replace(
            variable,
            if self.may_stand_for(variable, &wanted) { &wanted } else { &fallback },
        )
    }

    pub fn call_for(&mut self, ty: &Type, size: usize) -> Option<String> {
        let mut fitting = Vec::new();
        for function in self.affordable().cloned().collect::<Vec<_>>() {
            let wanted = function.variable.as_ref().and_then(|it| solve(&function.result, it, ty));
            let function = self.instantiated(&function, wanted);
            fitting.extend(self.is_subtype(&function.result, ty).then_some(function));
        }
        let function = self.recent(fitting)?;
        Some(self.outside_call(&function, function.groups.len(), size))
    }

    /// A call of any function, perhaps with only some of its arguments.
    pub fn any_call(&mut self, size: usize) -> Option<(String, Type)> {
        let function = self.recent(self.affordable().cloned().collect())?;
        let function = self.instantiated(&function, None);
        let is_partial = function.depth.is_none() && self.one_in(5);
        let given = if is_partial {
            self.rng.usize(..function.groups.len())
        } else {
            function.groups.len()
        };
        let (mut ty, mut params) = (function.result.clone(), &function.params[..]);
        for count in function.groups[given..].iter().rev() {
            let (earlier, group) = params.split_at(params.len() - count);
            (ty, params) = (Type::function(Type::tuple(group), ty), earlier);
        }
        Some((self.outside_call(&function, given, size), ty))
    }

    pub fn outside_call(&mut self, function: &Callable, given: usize, size: usize) -> String {
        self.cost += self.repeats * function.cost;
        let depth = function.depth.unwrap_or(0);
        let counter =
            if self.one_in(2) { depth.to_string() } else { format!("pick {}", depth + 1) };
        self.call(function, given, &counter, size)
    }

    pub fn call(
        &mut self,
        function: &Callable,
        given: usize,
        counter: &str,
        size: usize,
    ) -> String {
        let arguments = self.parts(&function.params, size.max(2)).into_iter().zip(&function.params);
        function.applied(arguments.map(|(text, ty)| annotated(text, ty)).collect(), given, counter)
    }
}
