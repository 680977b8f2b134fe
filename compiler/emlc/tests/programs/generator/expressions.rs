//! Expressions and control flow. Every expression is written as an atom.

use super::Generator;
use super::literals::annotated;
use super::scope::Entry;
use super::types::Type;

/// Writes a result of some form of control, given the size left for it.
pub type Tail<'a> = &'a mut dyn FnMut(&mut Generator, usize) -> String;

impl Generator {
    pub fn expression(&mut self, ty: &Type, size: usize) -> String {
        self.cost += self.repeats;
        let chosen = match self.rng.u8(..16) {
            0..=12 if size <= 1 => self.variable(ty),
            13 | 14 if size == 1 && *ty == Type::int() => Some("(pick 4)".into()),
            _ if size <= 1 => None,
            0..=4 => self.operation(ty, size),
            5..=8 => self.call_for(ty, size).or_else(|| self.operation(ty, size)),
            9..=12 => Some(self.control(size, &mut |this, size| this.expression(ty, size))),
            13 => self.variable(ty),
            _ => None,
        };
        chosen.unwrap_or_else(|| self.literal(ty, size))
    }

    /// An expression of any type, which uses what is in scope if it can.
    pub fn any_value(&mut self, size: usize) -> (String, Type) {
        let called = if self.one_in(2) { self.any_call(size) } else { None };
        called.unwrap_or_else(|| {
            let ty = self.some_type();
            (self.expression(&ty, size), ty)
        })
    }

    pub fn control(&mut self, size: usize, tail: Tail) -> String {
        let (third, half) = (size.div_ceil(3), size / 2);
        match self.rng.u8(..16) {
            0..=2 => {
                let condition = self.expression(&Type::bool(), third + 1);
                format!("(if {condition} then {} else {})", tail(self, third), tail(self, third))
            }
            3..=5 => {
                let (scrutinee, ty) = self.any_value(third);
                format!("(case {} of {})", annotated(scrutinee, &ty), self.rules(&ty, size, tail))
            }
            6 => format!("({}; {})", self.expression(&Type::unit(), half + 1), tail(self, half)),
            7 if self.has("handle") => {
                format!("({} handle {})", tail(self, half), self.handler(half, tail))
            }
            8 if self.has("raise") => {
                let (exception, result) = (self.literal(&Type::Exception, third), tail(self, half));
                let risky = format!("(if pick 3 = 0 then raise {exception} else {result})");
                if self.one_in(4) {
                    risky
                } else {
                    format!("({risky} handle {})", self.handler(third, tail))
                }
            }
            9 if self.has("typecase") => {
                format!("({}; {})", self.typecase(third), tail(self, half))
            }
            10 => self.scoped(|this| {
                let (value, ty) = this.any_value(half);
                let name = this.bind(&ty);
                let (body, digest) = (tail(this, half), this.digest(&name, &ty));
                format!("let val {name} : {ty} = {value}\n in {body} before note {digest} end")
            }),
            _ => self.scoped(|this| {
                let declarations = this.several(1, 2, |this| this.local_declaration(third));
                format!("let {}\n in {} end", declarations.join("\n "), tail(this, half))
            }),
        }
    }

    /// The rules of a `case` or a `fn`. Now and then they miss a value.
    pub fn rules(&mut self, ty: &Type, size: usize, tail: Tail) -> String {
        let mut patterns = self.several(0, (size / 2).min(4), |this| this.pattern(ty, 3, false));
        patterns.retain(|pattern| !pattern.is_irrefutable());
        if patterns.is_empty() || !self.one_in(30) {
            patterns.push(self.irrefutable(ty));
        }
        let share = size.saturating_sub(1).div_ceil(patterns.len() + 1);
        let rule = |pattern| {
            self.scoped(|this| {
                format!("({} : {ty}) => {}", this.write(pattern, ty), tail(this, share))
            })
        };
        patterns.iter().map(rule).collect::<Vec<_>>().join("\n | ")
    }

    fn handler(&mut self, size: usize, tail: Tail) -> String {
        let pattern = self.pattern(&Type::Exception, 3, false);
        let first = self.scoped(|this| {
            format!("{} => {}", this.write(&pattern, &Type::Exception), tail(this, size / 2))
        });
        if self.one_in(4) {
            return first;
        }
        format!("{first} | e => (note (digestException e); {})", tail(self, size / 2))
    }

    /// Its result has a match type that may be stuck, so only its effect is used.
    fn typecase(&mut self, size: usize) -> String {
        let is_open = |ty: &Type| ty.is_object() || ty.any(&|it| matches!(it, Type::Opaque(_)));
        let subjects =
            self.values().filter(|(_, ty)| is_open(ty) && !matches!(ty, Type::Wildcard(_)));
        let Some(subject) = self.recent(subjects.map(|(name, _)| name.clone()).collect()) else {
            return "()".into();
        };
        let rules = self.several(1, 3, |this| {
            let is_plain =
                |ty: &Type| !ty.any(&|it| it.is_object() || matches!(it, Type::Opaque(_)));
            let ty =
                this.some_type_that(|_, ty| is_plain(ty) || matches!(ty, Type::Class(_, None)));
            if this.one_in(4) {
                return format!(
                    "it : {} list => note (Word.fromInt (length it))",
                    this.fresh("'t")
                );
            }
            this.scoped(|this| {
                let name = this.fresh("v");
                this.scope.push(Entry::Value(name.clone(), ty.clone()));
                let effect = this.expression(&Type::unit(), size / 2);
                format!("{name} : {ty} => (note {}; {effect})", this.digest(&name, &ty))
            })
        });
        format!("(typecase {subject} of {} | _ => note 0w15)", rules.join(" | "))
    }
}
