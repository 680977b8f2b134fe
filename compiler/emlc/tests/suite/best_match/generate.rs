//! Random programs: random cases, mended until they keep the rules, then perhaps spoilt again.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::model::{Case, Class, Function, Kind, Program, Style, Tag, Term, Type};

/// The oracle tries every argument, so a case that would bring more than this is left out.
const MOST_ARGUMENTS: f64 = 700.0;

struct Generator {
    rng: Rng,
    program: Program,
}

pub fn generate(seed: u64) -> Program {
    let mut generator = Generator { rng: Rng::with_seed(seed), program: Program::default() };
    for unit in 0..generator.rng.usize(2..=4) {
        generator.unit(unit);
    }
    generator.cover();
    if generator.one_in(3) {
        generator.glue();
    }
    generator.resolve();
    generator.add_supers();
    if generator.rng.bool() {
        generator.spoil();
    }
    generator.program
}

impl Generator {
    fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    fn unit(&mut self, unit: usize) {
        let mut sees = BTreeSet::from([0, unit]);
        for earlier in 0..unit {
            if self.rng.bool() {
                sees.extend(&self.program.sees[earlier]);
            }
        }
        self.program.sees.push(sees);
        let first = self.program.classes.len();
        for _ in 0..self.rng.usize(if unit == 0 { 3..7 } else { 1..4 }) {
            self.class(unit);
        }
        // An empty type is covered by no cases at all, which the oracle would not see in a field.
        for class in first..self.program.classes.len() {
            let has_child = self.program.has_subclass(class);
            let info = &mut self.program.classes[class];
            info.is_sealed &= has_child || info.kind == Kind::Concrete;
        }
        for _ in 0..self.rng.usize(if unit == 0 { 1..3 } else { 0..2 }) {
            self.function(unit);
        }
        for _ in 0..self.rng.usize(2..8) {
            self.random_case(unit, false);
        }
    }

    fn class(&mut self, unit: usize) {
        let kinds = [
            Kind::Interface,
            Kind::Abstract,
            Kind::Abstract,
            Kind::Concrete,
            Kind::Concrete,
            Kind::Concrete,
        ];
        let kind = kinds[self.rng.usize(..if self.program.classes.is_empty() { 4 } else { 6 })];
        let classes = &self.program.classes;
        let mut parents = self.program.classes_in_sight(unit);
        parents.retain(|&class| !classes[class].is_sealed || classes[class].unit == unit);
        let (mut interfaces, superclasses): (Vec<_>, Vec<_>) =
            parents.into_iter().partition(|&class| classes[class].kind == Kind::Interface);
        interfaces.retain(|_| self.rng.bool());
        let is_class = kind != Kind::Interface;
        let superclass = self.rng.choice(superclasses).filter(|_| is_class && !self.one_in(6));
        let field = (is_class && self.one_in(2)).then(|| self.ty(unit));
        let is_sealed = self.one_in(3);
        let inherited = superclass.map_or_else(BTreeMap::new, |parent| self.program.fields(parent));
        let restated = self.rng.choice(inherited).filter(|_| self.rng.bool());
        let restated = restated.map(|(key, ty)| (key, self.subtype(unit, ty)));
        let class = Class { unit, kind, is_sealed, superclass, interfaces, field, restated };
        self.program.classes.push(class);
    }

    /// `ty`, or a type below it that is no interface.
    fn subtype(&mut self, unit: usize, ty: Type) -> Type {
        match ty {
            Type::Option(inner) => Type::Option(Box::new(self.subtype(unit, *inner))),
            Type::Class(class) => {
                let mut below = self.program.classes_in_sight(unit);
                below.retain(|&sub| {
                    self.program.classes[sub].kind != Kind::Interface
                        && self.program.is_below(sub, class)
                });
                Type::Class(self.rng.choice(below).unwrap_or(class))
            }
            _ => ty,
        }
    }

    /// A class in sight. Earlier ones, which have more subclasses, are likelier.
    fn some_class(&mut self, unit: usize) -> Option<usize> {
        let classes = self.program.classes_in_sight(unit);
        self.rng.choice(&classes).min(self.rng.choice(&classes)).copied()
    }

    fn ty(&mut self, unit: usize) -> Type {
        match self.rng.u32(..8) {
            0 => Type::Int,
            1 => Type::Bool,
            2 => Type::Option(Box::new(self.ty(unit))),
            _ => self.some_class(unit).map_or(Type::Int, Type::Class),
        }
    }

    fn function(&mut self, unit: usize) {
        let Some(owner) = self.some_class(unit) else { return };
        let mut arguments: Vec<_> = (0..self.rng.usize(..3)).map(|_| self.ty(unit)).collect();
        let style =
            [Style::Tuple, Style::Tuple, Style::Record, Style::Curried][self.rng.usize(..4)];
        let owner_position = if style == Style::Curried {
            arguments.len()
        } else {
            self.rng.usize(..=arguments.len())
        };
        arguments.insert(owner_position, Type::Class(owner));
        let is_bounded = self.one_in(4);
        self.program.functions.push(Function {
            unit,
            arguments,
            owner_position,
            owner,
            style,
            is_bounded,
        });
    }

    fn pattern(&mut self, unit: usize, ty: &Type, depth: u32) -> Term {
        let mut classes = self.program.classes_in_sight(unit);
        let is_own_type = |class| matches!(ty, Type::Class(own) if *own == class);
        classes.retain(|&class| {
            self.program.classes[class].kind != Kind::Interface || is_own_type(class)
        });
        let mut tags = self.program.tags(ty, &classes);
        tags.retain(|&tag| tag != Tag::Int(2));
        match self.rng.choice(tags) {
            Some(tag) if self.rng.u32(..4) > depth => self.node(unit, tag, ty, depth),
            _ => Term::Any,
        }
    }

    fn node(&mut self, unit: usize, tag: Tag, ty: &Type, depth: u32) -> Term {
        let types = self.program.part_types(tag, ty);
        Term::Node(
            tag,
            types.iter().map(|(&key, ty)| (key, self.pattern(unit, ty, depth + 1))).collect(),
        )
    }

    fn random_case(&mut self, unit: usize, may_be_orphan: bool) {
        let program = &self.program;
        let in_sight =
            |&function: &usize| program.sees[unit].contains(&program.functions[function].unit);
        let functions: Vec<_> = (0..program.functions.len()).filter(in_sight).collect();
        let Some(function) = self.rng.choice(functions) else { return };
        let Function { unit: home, owner, owner_position, ref arguments, .. } =
            program.functions[function];
        let mut own = program.classes_in_sight(unit);
        own.retain(|&class| {
            let info = &program.classes[class];
            info.unit == unit && info.kind != Kind::Interface && program.is_below(class, owner)
        });
        let types = arguments.clone();
        let mut parts: BTreeMap<_, _> =
            types.iter().map(|ty| self.pattern(unit, ty, 0)).enumerate().collect();
        if home != unit && !may_be_orphan {
            let Some(class) = self.rng.choice(own) else { return };
            parts
                .insert(owner_position, self.node(unit, Tag::Class(class), &Type::Class(owner), 0));
        }
        self.add_case(unit, function, Term::Node(Tag::Arguments, parts));
    }

    /// Adds a case, unless it repeats one or makes too much work.
    fn add_case(&mut self, unit: usize, function: usize, pattern: Term) {
        let (program, ty) = (&self.program, self.program.functions[function].ty());
        let mut patterns: Vec<_> =
            program.cases_of(function).map(|case| &program.cases[case].pattern).collect();
        let is_new = !patterns.iter().any(|known| program.is_same(known, &pattern, &ty));
        patterns.push(&pattern);
        let classes: Vec<_> = (0..program.classes.len()).collect();
        if is_new && program.count_values(&ty, &patterns, &classes) <= MOST_ARGUMENTS {
            self.program.cases.push(Case {
                unit,
                function,
                pattern,
                calls_super: false,
                is_glue: false,
            });
        }
    }

    /// Meets each obligation: with one case for each tag at some position, or else with a default.
    fn cover(&mut self) {
        for (function, class) in self.program.obligations() {
            let info = &self.program.functions[function];
            let unit = class.map_or(info.unit, |class| self.program.classes[class].unit);
            let owner = class.map(|class| (info.owner_position, Term::leaf(Tag::Class(class))));
            let position = self.rng.usize(..info.arguments.len());
            let mut classes = self.program.classes_in_sight(unit);
            classes.retain(|&class| self.program.classes[class].kind == Kind::Concrete);
            let mut tags = self.program.tags(&info.arguments[position], &classes);
            tags.retain(|&tag| tag != Tag::Int(2));
            tags.truncate(4);
            for test in tags.into_iter().map(Term::leaf).chain([Term::Any]) {
                if self.program.gaps(function, class).is_empty() {
                    break;
                }
                let parts = [(position, test)].into_iter().chain(owner.clone());
                self.add_case(unit, function, Term::Node(Tag::Arguments, parts.collect()));
            }
        }
    }

    /// A last unit that knows all the others, and a few glue cases, there or anywhere.
    fn glue(&mut self) {
        let last = self.program.sees.len();
        self.program.sees.push((0..=last).collect());
        let ordinary = self.program.cases.len();
        for unit in [last, last, self.rng.usize(..last)] {
            self.random_case(unit, true);
        }
        self.program.cases[ordinary..].iter_mut().for_each(|case| case.is_glue = true);
    }

    /// Adds resolving cases, and those that they need in turn.
    fn resolve(&mut self) {
        let mut known = 0;
        while known < self.program.cases.len() && known < 80 {
            known = self.program.cases.len();
            for case in 0..known {
                let Case { unit, function, is_glue, .. } = self.program.cases[case];
                for (rival, both) in self.program.rivals(case).collect::<Vec<_>>() {
                    let is_glue = is_glue || self.program.cases[rival].is_glue;
                    let unit = if is_glue { self.program.sees.len() - 1 } else { unit };
                    let before = self.program.cases.len();
                    self.add_case(unit, function, both);
                    self.program.cases[before..].iter_mut().for_each(|case| case.is_glue = is_glue);
                }
            }
        }
        self.rng.shuffle(&mut self.program.cases);
    }

    fn add_supers(&mut self) {
        for case in 0..self.program.cases.len() {
            self.program.cases[case].calls_super =
                self.rng.bool() && self.program.overridden(case).is_some();
        }
    }

    fn spoil(&mut self) {
        let unit = self.rng.usize(..self.program.sees.len());
        let Some(case) = self.rng.choice(0..self.program.cases.len()) else { return };
        let function = self.program.cases[case].function;
        match self.rng.u32(..9) {
            0 => self.program.cases.push(self.program.cases[case].clone()),
            8 => self.program.cases[case].is_glue = true,
            1 => self.program.cases[case].calls_super = true,
            2 | 3 => self.random_case(unit, true),
            _ => {
                self.program.cases.retain(|case| case.function != function || self.rng.u32(..3) > 0)
            }
        }
    }
}
