//! Ordinary functions, and recursion that ends.

use std::rc::Rc;

use super::patterns::Pattern;
use super::scope::Entry;
use super::types::{Opaque, Type};
use super::{Generator, parenthesised};

#[derive(Clone)]
pub struct Callable {
    pub name: String,
    /// Its type variable. The first parameter is then a sample of it, and the second may digest it.
    pub variable: Option<Type>,
    pub params: Vec<Type>,
    /// How many of `params` each curried argument holds.
    pub groups: Vec<usize>,
    pub result: Type,
    /// If it recurses: how deep. Its last parameter then counts down.
    pub depth: Option<u64>,
    pub cost: u64,
}

impl Callable {
    pub fn replace(&self, old: &Type, new: &Type) -> Callable {
        let params = self.params.iter().map(|param| param.replace(old, new)).collect();
        Callable { params, result: self.result.replace(old, new), ..self.clone() }
    }

    /// Deals one text for each parameter into the curried arguments.
    pub fn grouped(&self, texts: Vec<String>) -> Vec<Vec<String>> {
        let mut texts = texts.into_iter();
        self.groups.iter().map(|&count| texts.by_ref().take(count).collect()).collect()
    }

    /// A call with the first `given` of the curried arguments.
    pub fn applied(&self, mut arguments: Vec<String>, given: usize, counter: &str) -> String {
        if self.depth.is_some() {
            *arguments.last_mut().unwrap() = counter.into();
        }
        let groups: Vec<_> =
            self.grouped(arguments).into_iter().take(given).map(parenthesised).collect();
        format!("({} {})", self.name, groups.join(" "))
    }

    fn bound(&self) -> Option<&Type> {
        if let Type::Opaque(variable) = self.variable.as_ref()? {
            variable.bound.as_ref()
        } else {
            None
        }
    }

    pub fn types(&self) -> impl Iterator<Item = &Type> {
        self.params.iter().chain([&self.result]).chain(self.bound())
    }

    fn where_clause(&self) -> String {
        self.bound()
            .map_or(String::new(), |bound| format!("where {} <: {bound}", self.type_variable()))
    }

    pub fn type_variable(&self) -> String {
        self.variable.as_ref().map_or(String::new(), Type::to_string)
    }
}

impl Generator {
    /// Leaves the type variable in scope.
    pub fn signature(&mut self, variable: Option<Opaque>, depth: Option<u64>) -> Callable {
        let has_digest = variable.as_ref().is_some_and(|variable| variable.digest.is_some());
        let variable = variable.map(|variable| Type::Opaque(Rc::new(variable)));
        let mut params = Vec::from_iter(variable.clone());
        params.extend(
            variable.clone().filter(|_| has_digest).map(|it| Type::function(it, Type::word())),
        );
        self.scope.extend(variable.clone().map(Entry::Type));
        params.extend(match self.has("many arguments") && self.one_in(8) {
            true => self.several(7, 20, |this| this.new_type(0)),
            false => self.several(1, 3, Self::some_type),
        });
        params.extend(depth.map(|_| Type::int()));
        let cut = self.rng.usize(..params.len() * 2);
        let groups = match (1..params.len()).contains(&cut) {
            true if self.one_in(3) && params.len() < 5 => vec![1; params.len()],
            true => vec![cut, params.len() - cut],
            false => vec![params.len()],
        };
        let (name, result) = (self.fresh("f"), self.some_type());
        Callable { name, variable, params, groups, result, depth, cost: 0 }
    }

    pub fn type_variable(&mut self) -> Opaque {
        let (sample, digest) = (self.fresh("v"), Some(self.fresh("digest")));
        let bound = Some(self.some_type()).filter(|ty| matches!(ty, Type::Class(_, None)));
        match self.rng.u8(..4) {
            _ if bound.is_some() => Opaque { name: self.fresh("'t"), sample, digest: None, bound },
            0 => Opaque { name: self.fresh("''t"), sample, digest, bound },
            1 => Opaque { name: self.fresh("'t"), sample, digest: None, bound },
            _ => Opaque { name: self.fresh("'t"), sample, digest, bound },
        }
    }

    /// One function, or several that call each other.
    pub fn functions(&mut self, size: usize) -> String {
        let depth = self.one_in(2).then(|| self.trips());
        let variable = (self.has("polymorphism") && self.one_in(3)).then(|| self.type_variable());
        let (before, repeats) = (self.cost, self.repeats);
        let (mut group, texts) = self.scoped(|this| {
            let mut group = vec![this.signature(variable, depth)];
            while depth.is_some() && group[0].variable.is_none() && this.one_in(3) {
                group.push(Callable {
                    result: group[0].result.clone(),
                    ..this.signature(None, depth)
                });
            }
            let clauses = |function| this.clauses(function, &group, size);
            let texts: Vec<_> = group.iter().map(clauses).collect();
            (group, texts)
        });
        let text = format!("fun {} {}", group[0].type_variable(), texts.join("\nand "));
        let cost = (std::mem::replace(&mut self.cost, before) - before) / repeats;
        group.iter_mut().for_each(|function| function.cost = cost);
        self.scope.extend(group.into_iter().map(|function| Entry::Function(Rc::new(function))));
        text
    }

    fn clauses(&mut self, function: &Callable, group: &[Callable], size: usize) -> String {
        let mut rows = self.several(0, 2, |this| this.row(function, false));
        rows.retain(|row| !row.iter().all(Pattern::is_irrefutable));
        rows.push(function.params.iter().map(|ty| self.irrefutable(ty)).collect());
        let clause = |(index, row): (usize, &Vec<Pattern>)| {
            let (head, body) = self.clause(function, row, group, size / rows.len() + 1);
            let bounds = if index == 0 { function.where_clause() } else { String::new() };
            format!("{} {head} : {} {bounds} =\n {body}", function.name, function.result)
        };
        rows.iter().enumerate().map(clause).collect::<Vec<_>>().join("\n | ")
    }

    /// A pattern for each parameter. The one that counts down is never tested.
    pub fn row(&mut self, function: &Callable, is_case: bool) -> Vec<Pattern> {
        let tested = function.params.len() - usize::from(function.depth.is_some());
        let pattern = |(index, ty)| match index < tested && self.rng.usize(..tested + 1) < 2 {
            true => self.pattern(ty, 3, is_case),
            false => Pattern::Any,
        };
        function.params.iter().enumerate().map(pattern).collect()
    }

    /// The parameters and the body of a clause or a case, which may call `group`.
    pub fn clause(
        &mut self,
        function: &Callable,
        row: &[Pattern],
        group: &[Callable],
        size: usize,
    ) -> (String, String) {
        self.scoped(|this| {
            let mut fixed = Vec::new();
            if let Some(Type::Opaque(variable)) = &function.variable {
                fixed.extend([variable.sample.clone()].into_iter().chain(variable.digest.clone()));
            }
            let counter = function.depth.map(|_| this.bind(&Type::int()));
            let param = |(index, (pattern, ty)): (usize, (&Pattern, &Type))| {
                let text = match (fixed.get(index), &counter) {
                    (Some(name), _) => {
                        this.scope.push(Entry::Value(name.clone(), ty.clone()));
                        name.clone()
                    }
                    (_, Some(counter)) if index + 1 == row.len() => counter.clone(),
                    _ => this.write(pattern, ty),
                };
                format!("{text} : {ty}")
            };
            let params = row.iter().zip(&function.params).enumerate().map(param).collect();
            let head: Vec<_> = function.grouped(params).into_iter().map(parenthesised).collect();
            let body = match counter.zip(function.depth) {
                None => this.expression(&function.result, size),
                Some((counter, depth)) => {
                    let base = this.expression(&function.result, size / 4 + 1);
                    let step = this
                        .repeated(depth, |this| this.recursion(group, &counter, depth < 5, size));
                    format!("if {counter} <= 0 then {base} else {step}")
                }
            };
            (head.join(" "), body)
        })
    }

    fn recursion(
        &mut self,
        group: &[Callable],
        counter: &str,
        may_fork: bool,
        size: usize,
    ) -> String {
        if size > 5 && self.one_in(2) {
            return self
                .control(size, &mut |this, size| this.recursion(group, counter, may_fork, size));
        }
        let callee = self.rng.choice(group).expect("it holds the caller");
        let call = self.call(callee, callee.groups.len(), &format!("{counter} - 1"), size / 2 + 1);
        match (self.rng.u8(..4), &callee.result) {
            (0 | 1, _) => call,
            (2, Type::Of("list", element)) => {
                format!("({} :: {call})", self.expression(element, 2))
            }
            (_, result) => self.scoped(|this| {
                let name = this.bind(result);
                let rest = match may_fork && this.one_in(2) {
                    true => this.recursion(group, counter, false, size / 2),
                    false => this.expression(result, size / 2 + 1),
                };
                format!("let val {name} : {result} = {call}\n in {rest} end")
            }),
        }
    }
}
