//! Operations and loops, filled in from `templates.txt`, which explains their notation.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::Generator;
use super::literals::annotated;
use super::types::{CONTAINERS, Type};

/// Each one's type and text.
static TEMPLATES: LazyLock<Vec<(&str, &str)>> = LazyLock::new(|| {
    let lines = include_str!("templates.txt").lines().filter(|line| !line.starts_with('#'));
    lines.filter_map(|line| line.split_once(" : ")).collect()
});

/// What one use of a template has chosen.
#[derive(Default)]
struct Choices {
    types: BTreeMap<&'static str, Type>,
    variables: BTreeMap<&'static str, (String, Type)>,
}

impl Generator {
    pub fn operation(&mut self, ty: &Type, size: usize) -> Option<String> {
        // Those that give any type would crowd out the others.
        let is_general = self.one_in(4);
        let usable = TEMPLATES.iter().filter(|it| (it.0 == "A") == is_general && self.has(it.1));
        let usable = usable.filter_map(|&(result, text)| Some((text, self.fit(result, ty)?)));
        let (text, mut choices) = self.rng.choice(usable.collect::<Vec<_>>())?;
        let holes = text.split('`').skip(1).step_by(2);
        let count =
            holes.filter(|hole| hole.len() > 1 || hole.starts_with(char::is_uppercase)).count();
        let (share, trips) = ((size - 1).div_ceil(count.clamp(1, 4)).max(1), self.trips());
        self.cost += self.repeats * trips;
        let piece = |(index, piece): (usize, &'static str)| match index % 2 {
            0 => piece.to_string(),
            _ => self.fill(piece, &mut choices, share.min(size - 1), trips),
        };
        Some(text.split('`').enumerate().map(piece).collect())
    }

    fn fit(&self, result: &'static str, ty: &Type) -> Option<Choices> {
        let types = match (result, ty) {
            ("A B ->", Type::Function(sides)) => vec![("A", &sides[0]), ("B", &sides[1])],
            (_, Type::Of(kind, element)) if result.ends_with(kind) => vec![("A", &**element)],
            (_, Type::Scalar(scalar)) if result == scalar.name => Vec::new(),
            ("A" | "I" | "W", _) if self.may_be(result, ty) => vec![(result, ty)],
            _ => return None,
        };
        let types = types.into_iter().map(|(letter, ty)| (letter, ty.clone())).collect();
        Some(Choices { types, ..Choices::default() })
    }

    fn may_be(&self, letter: &str, ty: &Type) -> bool {
        let structure = if let Type::Scalar(scalar) = ty { scalar.structure } else { "" };
        match letter {
            "E" => self.admits_equality(ty),
            "O" => !["", "Bool"].contains(&structure),
            "I" | "W" => structure.starts_with(letter),
            _ => true,
        }
    }

    fn fill(
        &mut self,
        hole: &'static str,
        choices: &mut Choices,
        size: usize,
        trips: u64,
    ) -> String {
        if let Some((variable, ty)) = hole.split_once(": ") {
            let ty = self.parse(ty, choices);
            let name = self.bind(&ty);
            choices.variables.insert(variable, (name.clone(), ty.clone()));
            return format!("({name} : {ty})");
        }
        match hole.split_at(1) {
            ("n", "") => trips.to_string(),
            ("/", "") => self.scope.pop().map(|_| String::new()).unwrap(),
            (variable @ ("a" | "i" | "x" | "y"), "") => choices.variables[variable].0.clone(),
            ("#", variable) => {
                let (name, ty) = &choices.variables[variable];
                self.digest(name, ty)
            }
            (":", ty) => self.parse(ty, choices).to_string(),
            (sign @ ("." | "="), ty) => match self.parse(ty, choices) {
                Type::Scalar(scalar) if sign == "." => scalar.structure.into(),
                Type::Scalar(scalar) => self.constant(scalar),
                _ => unreachable!("`{hole}` needs a scalar"),
            },
            ("*", ty) => self.repeated(trips, |this| this.fill(ty, choices, size + 1, trips)),
            _ => {
                let ty = self.parse(hole, choices);
                annotated(self.expression(&ty, size), &ty)
            }
        }
    }

    fn parse(&mut self, postfix: &'static str, choices: &mut Choices) -> Type {
        let mut stack: Vec<Type> = Vec::new();
        for word in postfix.split(' ') {
            let ty = match word {
                "*" => Type::Tuple(stack.split_off(stack.len() - 2)),
                "->" => Type::Function(stack.split_off(stack.len() - 2).try_into().ok().unwrap()),
                _ if CONTAINERS.contains(&word) => Type::Of(word, Box::new(stack.pop().unwrap())),
                _ if let Some(scalar) = Type::named(word) => scalar,
                letter => {
                    let choose = || self.some_type_that(|this, ty| this.may_be(letter, ty));
                    let chosen = choices.types.entry(letter).or_insert_with(choose);
                    if !self.may_be(letter, chosen) {
                        *chosen = Type::word();
                    }
                    chosen.clone()
                }
            };
            stack.push(ty);
        }
        stack.pop().unwrap()
    }
}
