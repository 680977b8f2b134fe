//! Generates one function that dispatches on every argument, in each language.
//!
//! In all of them an object is a word that tells its class and a word `v`, a case does the same arithmetic on the
//! `v` of its arguments, and a combination of classes with no case gives 0.

mod clos;
mod cpp;
mod eml;

/// Above this many combinations, only one in `SPARSENESS` has a case.
const MOST_CASES: usize = 512;
const SPARSENESS: usize = 8;

#[derive(Clone, Copy)]
pub struct Grid {
    pub arity: usize,
    pub classes: usize,
}

/// A case gives `constant operator (a + b + c)`.
struct Body {
    constant: usize,
    operator: char,
}

impl Grid {
    fn arguments(self) -> &'static [&'static str] {
        &["a", "b", "c"][..self.arity]
    }

    /// The driver's rows that the arguments come from.
    fn rows(self) -> &'static [&'static str] {
        &["xs", "ys", "zs"][..self.arity]
    }

    /// Every way to choose classes for the first `length` arguments.
    fn combinations(self, length: usize) -> Vec<Vec<usize>> {
        (0..length).fold(vec![Vec::new()], |shorter, _| {
            shorter.iter().flat_map(|it| self.extensions(it)).collect()
        })
    }

    fn extensions(self, prefix: &[usize]) -> impl Iterator<Item = Vec<usize>> {
        (0..self.classes).map(move |class| [prefix, &[class]].concat())
    }

    fn body(self, combination: &[usize]) -> Option<Body> {
        let index = combination.iter().fold(0, |index, class| index * self.classes + class);
        let dense = combination.iter().map(|_| self.classes).product::<usize>() <= MOST_CASES;
        let chosen = dense || combination.iter().sum::<usize>().is_multiple_of(SPARSENESS);
        chosen.then_some(Body { constant: index + 2, operator: ['+', '*', '-'][index % 3] })
    }

    fn cases(self) -> impl Iterator<Item = (Vec<usize>, Body)> {
        self.combinations(self.arity)
            .into_iter()
            .filter_map(move |it| self.body(&it).map(|body| (it, body)))
    }
}

fn join<T>(
    items: impl IntoIterator<Item = T>,
    separator: &str,
    show: impl FnMut(T) -> String,
) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join(separator)
}
