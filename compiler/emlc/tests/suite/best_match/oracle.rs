//! Best match, by trying every case on every value.

use std::collections::BTreeMap;

use super::model::{Kind, Program, Tag, Term, Type};

impl Program {
    fn implies(&self, special: Tag, general: Tag) -> bool {
        match (special, general) {
            (Tag::Class(sub), Tag::Class(class)) => self.is_below(sub, class),
            _ => special == general,
        }
    }

    /// Whether `special` is at least as specific as `general` or, if it is a value, matches it.
    pub fn is_within(&self, special: &Term, general: &Term, ty: &Type) -> bool {
        let Term::Node(wanted, parts) = general else { return true };
        let tag = match (special, ty) {
            (Term::Node(tag, _), _) => *tag,
            (Term::Any, Type::Class(class)) => Tag::Class(*class),
            (Term::Any, _) => return false,
        };
        let types = self.part_types(tag, ty);
        self.implies(tag, *wanted)
            && parts.iter().all(|(key, part)| self.is_within(special.part(*key), part, &types[key]))
    }

    pub fn is_same(&self, a: &Term, b: &Term, ty: &Type) -> bool {
        self.is_within(a, b, ty) && self.is_within(b, a, ty)
    }

    /// `pattern` as one would write it at `ty`, which a restated field may have narrowed.
    pub fn at_type(&self, pattern: &Term, ty: &Type) -> Option<Term> {
        let Term::Node(tag, parts) = pattern else { return Some(Term::Any) };
        let tag = match ty {
            Type::Class(class) => self.lower(*tag, Tag::Class(*class))?,
            _ => *tag,
        };
        let types = self.part_types(tag, ty);
        let parts = parts.iter().map(|(key, part)| Some((*key, self.at_type(part, &types[key])?)));
        Some(Term::Node(tag, parts.collect::<Option<_>>()?))
    }

    fn lower(&self, a: Tag, b: Tag) -> Option<Tag> {
        [(a, b), (b, a)].into_iter().find(|pair| self.implies(pair.0, pair.1)).map(|pair| pair.0)
    }

    pub fn intersection(&self, a: &Term, b: &Term) -> Option<Term> {
        let (Term::Node(x, left), Term::Node(y, right)) = (a, b) else {
            return Some(if *a == Term::Any { b.clone() } else { a.clone() });
        };
        let tag = self.lower(*x, *y)?;
        let keys = left.keys().chain(right.keys());
        let parts = keys.map(|&key| Some((key, self.intersection(a.part(key), b.part(key))?)));
        Some(Term::Node(tag, parts.collect::<Option<_>>()?))
    }

    fn is_strictly_within(&self, case: usize, other: usize) -> bool {
        let ty = self.functions[self.cases[case].function].ty();
        let (a, b) = (&self.cases[case].pattern, &self.cases[other].pattern);
        self.is_within(a, b, &ty) && !self.is_within(b, a, &ty)
    }

    fn best_of(&self, cases: &[usize]) -> Option<usize> {
        let beats_all = |&case: &usize| {
            cases.iter().all(|&other| other == case || self.is_strictly_within(case, other))
        };
        cases.iter().copied().find(beats_all)
    }

    /// The one best case for `value` in the whole program, if there is one.
    pub fn best_case(&self, function: usize, value: &Term) -> Option<usize> {
        let ty = self.functions[function].ty();
        let matches = |&case: &usize| self.is_within(value, &self.cases[case].pattern, &ty);
        self.best_of(&self.cases_of(function).filter(matches).collect::<Vec<_>>())
    }

    /// What `super` runs in `case`, judged by the whole program.
    pub fn overridden(&self, case: usize) -> Option<usize> {
        let counts = |&other: &usize| self.cases[case].is_glue || !self.cases[other].is_glue;
        let others = self.cases_of(self.cases[case].function).filter(counts);
        self.best_of(
            &others.filter(|&other| self.is_strictly_within(case, other)).collect::<Vec<_>>(),
        )
    }

    /// What a call gives: the numbers of the cases that run.
    pub fn result(&self, function: usize, value: &Term) -> Option<String> {
        let mut case = self.best_case(function, value)?;
        let mut text = case.to_string();
        while self.cases[case].calls_super {
            case = self.overridden(case)?;
            text += &format!(">{case}");
        }
        Some(text)
    }

    pub fn concrete_classes(&self) -> Vec<usize> {
        (0..self.classes.len())
            .filter(|&class| self.classes[class].kind == Kind::Concrete)
            .collect()
    }

    /// Every argument of `function` that is made of `classes`, as deep as any case looks.
    pub fn arguments(&self, function: usize, classes: &[usize]) -> Vec<Term> {
        let info = &self.functions[function];
        let owner = [(info.owner_position, Term::leaf(Tag::Class(info.owner)))];
        let owner = Term::Node(Tag::Arguments, owner.into());
        let cases = self.cases_of(function).map(|case| &self.cases[case].pattern);
        self.values(&info.ty(), &cases.chain([&owner]).collect::<Vec<_>>(), classes)
    }

    fn values(&self, ty: &Type, patterns: &[&Term], classes: &[usize]) -> Vec<Term> {
        if patterns.iter().all(|&pattern| *pattern == Term::Any) {
            return vec![Term::Any];
        }
        let mut values = Vec::new();
        for tag in self.tags(ty, classes) {
            let mut products = vec![BTreeMap::new()];
            for (key, ty) in self.part_types(tag, ty) {
                let inner: Vec<_> = patterns.iter().map(|pattern| pattern.part(key)).collect();
                let parts = self.values(&ty, &inner, classes);
                let extend = |product: &BTreeMap<usize, Term>, part: &Term| {
                    product.clone().into_iter().chain([(key, part.clone())]).collect()
                };
                products = products
                    .iter()
                    .flat_map(|product| parts.iter().map(|part| extend(product, part)))
                    .collect();
            }
            values.extend(products.into_iter().map(|parts| Term::Node(tag, parts)));
        }
        values
    }

    /// How many values `values` would give.
    pub fn count_values(&self, ty: &Type, patterns: &[&Term], classes: &[usize]) -> f64 {
        if patterns.iter().all(|&pattern| *pattern == Term::Any) {
            return 1.0;
        }
        let count_part = |(key, ty): (usize, Type)| {
            self.count_values(
                &ty,
                &patterns.iter().map(|pattern| pattern.part(key)).collect::<Vec<_>>(),
                classes,
            )
        };
        let tags = self.tags(ty, classes).into_iter();
        tags.map(|tag| self.part_types(tag, ty).into_iter().map(count_part).product::<f64>()).sum()
    }

    /// The tags of the values of `ty`. Patterns hold only 0 and 1, so 2 stands for all other numbers.
    pub fn tags(&self, ty: &Type, classes: &[usize]) -> Vec<Tag> {
        match ty {
            Type::Int => (0..3).map(Tag::Int).collect(),
            Type::Bool => vec![Tag::Bool(false), Tag::Bool(true)],
            Type::Option(_) => vec![Tag::None, Tag::Some],
            Type::Arguments(_) => vec![Tag::Arguments],
            Type::Class(top) => classes
                .iter()
                .filter(|&&class| self.is_below(class, *top))
                .map(|&class| Tag::Class(class))
                .collect(),
        }
    }

    /// `value` with something at each `Any`, unless that would nest deeper than `depth`.
    pub fn complete(&self, value: &Term, ty: &Type, depth: usize) -> Option<Term> {
        let tags = match value {
            Term::Node(tag, _) => vec![*tag],
            Term::Any => self.tags(ty, &self.concrete_classes()),
        };
        let depth = depth.checked_sub(usize::from(*value == Term::Any))?;
        tags.into_iter().find_map(|tag| {
            let parts = self.part_types(tag, ty).into_iter();
            let parts =
                parts.map(|(key, ty)| Some((key, self.complete(value.part(key), &ty, depth)?)));
            Some(Term::Node(tag, parts.collect::<Option<_>>()?))
        })
    }
}
