//! Extensible functions. The cases of each are closed under intersection, so none is ambiguous.

use std::rc::Rc;

use super::Generator;
use super::classes::Kind;
use super::functions::Callable;
use super::patterns::{Head, Pattern};
use super::scope::Entry;
use super::types::{Opaque, Type};

/// The most cases that one more may bring with it.
const MAX_RESOLVERS: usize = 6;
const COST: u64 = 150;

#[derive(Clone)]
pub struct Extensible {
    function: Callable,
    /// Which parameter is the owner.
    owner: usize,
    /// Where it stands in the scope. Its cases see only the values before that.
    place: usize,
    /// Each is a `Product` with a part for each parameter.
    cases: Vec<Pattern>,
}

impl Generator {
    /// Declares a function over a class in scope, with its default and some more cases.
    pub fn extensible(&mut self) -> String {
        let Some((class, mut argument)) = self.some_wide_class() else { return String::new() };
        let variable = self.one_in(4).then(|| self.type_variable());
        let variable = variable.map(|variable| Opaque { bound: None, ..variable });
        let depth = self.one_in(4).then(|| self.rng.u64(1..4));
        let mut function =
            Callable { cost: COST, ..self.scoped(|this| this.signature(variable, depth)) };
        argument = function.variable.clone().filter(|_| self.one_in(2)).or(argument);

        // The owner joins the last curried argument, beside up to two more objects.
        let owner = function.params.len() - usize::from(depth.is_some());
        let mut objects = vec![self.class_type(class, argument.as_ref())];
        for (class, argument) in self.several(0, 2, Self::some_wide_class).into_iter().flatten() {
            objects.push(self.class_type(class, argument.as_ref()));
        }
        *function.groups.last_mut().unwrap() += objects.len();
        function.params.splice(owner..owner, objects);

        let mark =
            |(index, ty): (usize, &Type)| format!("{}{ty}", if index == owner { "#" } else { "" });
        let groups = function.grouped(function.params.iter().enumerate().map(mark).collect());
        let groups: Vec<_> = groups.iter().map(|group| group.join(" * ")).collect();
        let Callable { name, result, .. } = &function;
        let text = format!(
            "fun {} {name} : {} -> {result}\n",
            function.type_variable(),
            groups.join(" -> ")
        );

        let default = Pattern::Node(Head::Product, vec![Pattern::Any; function.params.len()]);
        let mut new = Extensible { function, owner, place: self.scope.len(), cases: vec![default] };
        for _ in 0..self.rng.usize(2..9) {
            let row = self.case_row(&new);
            self.add_case(&mut new.cases, row);
        }
        let cases = self.write_cases(&new, 0);
        self.scope.push(Entry::Function(Rc::new(new.function.clone())));
        self.extensibles.push(new);
        text + &cases
    }

    /// Mostly the root of a hierarchy, with a type for its parameter.
    fn some_wide_class(&mut self) -> Option<(usize, Option<Type>)> {
        let class = self.rng.choice(self.visible_classes().collect::<Vec<_>>())?;
        let argument =
            self.classes[class].fixed_argument.clone().or_else(|| Some(self.new_type(0)));
        let above = self.classes[class].superclass.unwrap_or(class);
        Some((if self.one_in(3) { above } else { self.root(class) }, argument))
    }

    /// Extends earlier units' functions for this unit's classes, which start at `first_class`.
    pub fn extensions(&mut self, first_class: usize) -> String {
        let mut text = String::new();
        for index in 0..self.extensibles.len() {
            let mut extended = self.extensibles[index].clone();
            let (first, ty) = (extended.cases.len(), &extended.function.params[extended.owner]);
            let Type::Class(_, argument) = ty else { unreachable!("an owner is a class") };
            for class in first_class..self.classes.len() {
                if self.is_subtype(&self.class_type(class, argument.as_deref()), ty)
                    && self.one_in(2)
                {
                    let mut row = self.case_row(&extended);
                    row[extended.owner] = self.pattern_of(Head::Class(class), ty, 2, true);
                    self.add_case(&mut extended.cases, row);
                }
            }
            text += &self.write_cases(&extended, first);
            self.extensibles[index] = extended;
        }
        text
    }

    /// The functions that have been declared, to be called again now that they have more cases.
    pub fn extensible_functions(&self) -> Vec<Callable> {
        self.extensibles.iter().map(|extensible| extensible.function.clone()).collect()
    }

    fn case_row(&mut self, extensible: &Extensible) -> Vec<Pattern> {
        let mut row = self.row(&extensible.function, true);
        if !self.one_in(3) {
            row.fill(Pattern::Any);
        }
        // A case is compiled for each combination of the types that its patterns capture.
        let captures = self.classes.iter().any(|class| class.kind == Kind::Existential);
        let first = if captures { extensible.owner } else { 0 };
        for (pattern, ty) in row.iter_mut().zip(&extensible.function.params).skip(first) {
            if matches!(ty, Type::Class(..)) && !self.one_in(3) {
                let depth = if self.one_in(4) { 2 } else { 1 };
                *pattern = self.pattern(ty, depth, true);
            }
        }
        row
    }

    fn add_case(&self, cases: &mut Vec<Pattern>, row: Vec<Pattern>) {
        let case = Pattern::Node(Head::Product, row);
        let mut new = Vec::new();
        for meet in cases.iter().filter_map(|other| self.meet(other, &case)) {
            if !cases.contains(&meet) && !new.contains(&meet) {
                new.push(meet);
            }
        }
        if new.len() <= MAX_RESOLVERS {
            cases.extend(new);
        }
    }

    fn is_within(&self, special: &Pattern, general: &Pattern) -> bool {
        self.meet(special, general).as_ref() == Some(special)
    }

    fn write_cases(&mut self, extensible: &Extensible, first: usize) -> String {
        let Extensible { function, cases, .. } = extensible;
        let mut texts = Vec::new();
        for case in &cases[first..] {
            let Pattern::Node(_, row) = case else { unreachable!("a case is a product") };
            let above: Vec<_> =
                cases.iter().filter(|&it| it != case && self.is_within(case, it)).collect();
            let has_super =
                above.iter().any(|least| above.iter().all(|it| self.is_within(least, it)));
            let (head, mut body) = self.before(extensible.place, |this| {
                this.scope.extend(function.variable.clone().map(Entry::Type));
                let size = this.rng.usize(1..4);
                this.clause(function, row, std::slice::from_ref(function), size)
            });
            if has_super && self.one_in(2) {
                body = format!("if pick 2 = 0 then super () else {body}");
            }
            let (variable, mark) = (function.type_variable(), self.fresh("0w"));
            texts.push(format!(
                "extend fun {variable} {} {head} =\n (note {mark}; {body})\n",
                function.name
            ));
        }
        self.rng.shuffle(&mut texts);
        texts.concat()
    }
}
