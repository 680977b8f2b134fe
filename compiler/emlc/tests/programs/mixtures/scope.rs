//! What is known at a place in a program, and the subtyping that follows.
//!
//! It only steers the generator towards programs that are accepted. No verdict is compared with it.

use super::classes::{Class, arguments};
use super::types::{Bindings, Bound, Head, Mark, Ty};

/// So many bounds may be followed in one proof, as they can form cycles.
const MAX_HOPS: u32 = 4;

#[derive(Clone)]
pub struct Scope<'c> {
    pub classes: &'c [Class],
    pub facts: Vec<Bound>,

    /// What some names stand for when the program runs. The checker does not know it.
    pub meanings: Bindings,
    captured: usize,
}

impl<'c> Scope<'c> {
    pub fn new(classes: &'c [Class]) -> Self {
        Scope { classes, facts: Vec::new(), meanings: Vec::new(), captured: 0 }
    }

    pub fn assuming(&self, facts: &[Bound]) -> Self {
        Scope { facts: [&self.facts, facts].concat(), ..self.clone() }
    }

    /// What is left at the top of the file.
    pub fn outermost(&self) -> Self {
        let mut scope = self.clone();
        scope.facts.retain(|(sub, sup)| sub.is_closed() && sup.is_closed());

        scope
    }

    pub fn class(&self, ty: &Ty) -> &'c Class {
        let Head::Class(number) = ty.head else { panic!("{ty} is no class") };
        &self.classes[number]
    }

    pub fn own_types(&self) -> impl Iterator<Item = Ty> {
        self.classes.iter().enumerate().map(|(number, class)| class.own_type(number))
    }

    pub fn is_minimal(&self, ty: &Ty) -> bool {
        let mut parents = self.classes.iter().flat_map(Class::parents);
        self.class(ty).is_sealed && parents.all(|parent| parent.head != ty.head)
    }

    /// The class type itself comes first.
    pub fn ancestors(&self, ty: &Ty) -> Vec<Ty> {
        let parents = self.class(ty).parents().map(|parent| parent.substitute(&arguments(ty)));
        [ty.clone()].into_iter().chain(parents.flat_map(|it| self.ancestors(&it))).collect()
    }

    pub fn as_ancestor(&self, ty: &Ty, ancestor: &Ty) -> Option<Ty> {
        self.ancestors(ty).into_iter().find(|it| it.head == ancestor.head)
    }

    pub fn fields(&self, ty: &Ty) -> Vec<(String, Ty)> {
        let fields = self.class(ty).fields.iter();
        fields.map(|(label, field)| (label.clone(), field.substitute(&arguments(ty)))).collect()
    }

    pub fn class_bounds(&self, ty: &Ty) -> Vec<Bound> {
        let (bounds, given) = (self.class(ty).bounds.iter(), arguments(ty));
        bounds.map(|(sub, sup)| (sub.substitute(&given), sup.substitute(&given))).collect()
    }

    /// Gives each wildcard of a class type a name, with its bounds.
    pub fn capture(&mut self, ty: &Ty) -> Ty {
        let opened = ty.map(|_, part| {
            if !part.is_wildcard() {
                return part.clone();
            }
            self.captured += 1;
            let name = Ty::named(format!("?{}", self.captured));
            let mark = if part.head == Head::AtMost { Mark::Plus } else { Mark::Minus };
            self.facts.extend(part.parts.iter().flat_map(|bound| mark.bounds(&name, bound)));
            name
        });
        if opened != *ty {
            self.facts.extend(self.class_bounds(&opened));
        }
        opened
    }

    /// The types that the facts put directly above a name, or with `Minus` below it.
    pub fn neighbours(&self, name: &Ty, side: Mark) -> Vec<&Ty> {
        let facts = self.facts.iter();
        let oriented = facts.map(|(a, b)| if side == Mark::Minus { (b, a) } else { (a, b) });
        oriented.filter(|fact| fact.0 == name).map(|fact| fact.1).collect()
    }

    pub fn mark(&self, ty: &Ty, index: usize) -> Mark {
        match ty.head {
            Head::Class(_) if !ty.parts[index].is_wildcard() => self.class(ty).marks[index],
            Head::Ref | Head::Applied(_) => Mark::Fixed,
            Head::Arrow | Head::AtLeast if index == 0 => Mark::Minus,
            _ => Mark::Plus,
        }
    }

    /// The path to each part of `ty` where any type could stand, and how `ty` varies with it.
    pub fn places(&self, ty: &Ty) -> Vec<(Vec<usize>, Mark)> {
        let mut all = Vec::from_iter((!ty.is_wildcard()).then_some((Vec::new(), Mark::Plus)));
        for (index, part) in ty.parts.iter().enumerate() {
            let must_be_class =
                ty.head == Head::Both || matches!(ty.head, Head::With(_) if index == 0);
            for (path, mark) in self.places(part).into_iter().skip(must_be_class.into()) {
                all.push(([&[index], &path[..]].concat(), self.mark(ty, index).then(mark)));
            }
        }
        all
    }

    /// Whether wildcards stand only as a class's arguments, and the others meet its bounds.
    pub fn is_formed(&self, ty: &Ty) -> bool {
        let is_met =
            |(sub, sup): &Bound| sub.is_wildcard() || sup.is_wildcard() || self.is_below(sub, sup);
        !ty.has(&|ty| match ty.head {
            Head::Class(_) => !self.class_bounds(ty).iter().all(is_met),
            Head::Both => !ty.parts.iter().all(Ty::is_object),
            Head::With(_) if !matches!(ty.parts[0].head, Head::Class(_)) => true,
            _ => ty.parts.iter().any(Ty::is_wildcard),
        })
    }

    pub fn is_below(&self, sub: &Ty, sup: &Ty) -> bool {
        self.below(sub, sup, MAX_HOPS)
    }

    pub fn varies(&self, from: &Ty, to: &Ty, mark: Mark) -> bool {
        mark.bounds(from, to).iter().all(|(sub, sup)| self.is_below(sub, sup))
    }

    fn below(&self, sub: &Ty, sup: &Ty, hops: u32) -> bool {
        let by_facts = || {
            self.neighbours(sub, Mark::Plus).iter().any(|it| self.below(it, sup, hops - 1))
                || self.neighbours(sup, Mark::Minus).iter().any(|it| self.below(sub, it, hops - 1))
        };
        if sub == sup || hops > 0 && (sub.is_name() || sup.is_name()) && by_facts() {
            return true;
        }
        match (&sub.head, &sup.head) {
            (Head::Literal(_), Head::Int) => true,
            (_, Head::Both) => sup.parts.iter().all(|part| self.below(sub, part, hops)),
            (_, Head::With(label)) => {
                let declared = sub.classes().into_iter().flat_map(|class| self.fields(class));
                let mut fields = declared.chain(sub.structural_fields());
                self.below(sub, &sup.parts[0], hops)
                    && fields.any(|it| it.0 == *label && self.below(&it.1, &sup.parts[1], hops))
            }
            (_, Head::Class(_)) => sub.classes().into_iter().any(|class| {
                let mut inner = self.clone();
                let opened = inner.capture(class);
                self.as_ancestor(&opened, sup).is_some_and(|it| inner.parts_below(&it, sup, hops))
            }),
            _ => sub.head == sup.head && self.parts_below(sub, sup, hops),
        }
    }

    fn parts_below(&self, sub: &Ty, sup: &Ty, hops: u32) -> bool {
        sub.parts.iter().zip(&sup.parts).enumerate().all(|(index, (part, wanted))| {
            let bounds = match wanted.head {
                Head::Any => Vec::new(),
                Head::AtMost => Mark::Plus.bounds(part, &wanted.parts[0]),
                Head::AtLeast => Mark::Minus.bounds(part, &wanted.parts[0]),
                _ => self.mark(sup, index).bounds(part, wanted),
            };
            bounds.iter().all(|(sub, sup)| self.below(sub, sup, hops))
        })
    }

    /// Takes it as given that `from` varies to `to`. False if that cannot be.
    pub fn learn(&mut self, from: &Ty, to: &Ty, mark: Mark) -> bool {
        if from.is_name() || to.is_name() {
            self.facts.extend(mark.bounds(from, to));
            return true;
        }
        if from.head != to.head || from.parts.iter().chain(&to.parts).any(Ty::is_wildcard) {
            return self.varies(from, to, mark);
        }
        (0..to.parts.len()).all(|index| {
            self.learn(&from.parts[index], &to.parts[index], mark.then(self.mark(to, index)))
        })
    }

    /// Whether no type can be below both.
    pub fn are_disjoint(&self, a: &Ty, b: &Ty) -> bool {
        let is_apart = |a: &Ty, b: &Ty| {
            let is_settled = |it: &Ty| !self.class(it).is_interface;
            ([a, b].into_iter().all(is_settled) || [a, b].into_iter().any(|it| self.is_minimal(it)))
                && self.as_ancestor(a, b).or(self.as_ancestor(b, a)).is_none()
        };
        match (&a.head, &b.head) {
            (Head::Name(_), _) | (_, Head::Name(_)) => false,
            (Head::Int, Head::Literal(_)) | (Head::Literal(_), Head::Int) => false,
            _ if a.is_object() && b.is_object() => {
                a.classes().iter().any(|a| b.classes().iter().any(|b| is_apart(a, b)))
            }
            _ => a.head != b.head,
        }
    }
}
