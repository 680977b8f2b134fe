//! The search for a value that one pattern matches and some others do not.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::constants::constants;
use super::disjoint::{Equation, conflict, equations};
use super::fuel::Fuel;
use super::hierarchy::{is_concrete, lineage};
use super::instances::general_instances;
use super::narrow::{Narrowing, restatements};
use super::pattern::{Node, Part, Pattern, Test};
use super::places::{Place, Places};
use crate::budget::TooHard;
use crate::declared::{Singleton, TyConDef};
use crate::ids::{ClassId, ConId, Ty};
use crate::tables::Tables;
use crate::typed::{Const, Pat};

/// A value that no pattern covers.
#[derive(Clone, Debug)]
pub struct Witness {
    /// The value; anything will do where this is `Any`.
    pub value: Pattern,
    /// The value without its arbitrary constants: the pattern that one would write for it.
    pub shape: Pattern,
    /// A class or an interface in `value` that stands for a subclass that is out of sight.
    pub unknown_below: Option<ClassId>,
    /// Whether that one was sealed at the time. A signature may seal it later.
    pub(super) is_below_sealed: bool,
}

/// A value that matches `wanted` and none of `covering`, if a program can ever make one.
pub fn try_uncovered(
    tables: &Tables,
    fuel: &Fuel,
    wanted: &Pattern,
    covering: &[&Pattern],
) -> Result<Option<Witness>, TooHard> {
    let mut search = Search { tables, fuel, places: Places::default(), chosen: Vec::new() };
    let root = search.places.root();
    let rows = covering.iter().map(|pattern| start(root, pattern)).collect();
    Ok(search.finds(start(root, wanted), rows)?.then(|| search.witness()))
}

/// The same for a caller that needs the answer, so that too hard a search exceeds a limit.
pub fn uncovered(tables: &Tables, wanted: &Pattern, covering: &[&Pattern]) -> Option<Witness> {
    Fuel::from_budget(tables, |fuel| try_uncovered(tables, fuel, wanted, covering))
        .unwrap_or_else(|too_hard| too_hard.exceed())
}

/// Whether `pat` matches every value of its type. One that holds an error does.
pub fn is_irrefutable(tables: &Tables, pat: &Pat) -> bool {
    Pattern::of(tables, pat).is_none_or(|own| uncovered(tables, &Pattern::Any, &[&own]).is_none())
}

/// The tests that a pattern has yet to make, the leftmost last.
type Row<'p> = SmallVec<[(Place, &'p Node); 2]>;

fn start(root: Place, pattern: &Pattern) -> Row<'_> {
    pattern.node().map(|node| (root, node)).into_iter().collect()
}

fn take<'p>(row: &mut Row<'p>, place: Place) -> Option<&'p Node> {
    let at = row.iter().rposition(|entry| entry.0 == place)?;
    Some(row.remove(at).1)
}

/// The rows that test one place, by their test.
type Groups<'p> = FxHashMap<&'p Test, Vec<(&'p Node, Row<'p>)>>;

/// One kind of value that a place may hold.
struct Choice {
    /// `None` if no pattern describes it.
    shown: Option<Test>,
    /// The tests in the rows that it passes.
    passes: SmallVec<[Test; 1]>,
    /// Whether it is one of many constants that would do as well.
    is_arbitrary: bool,
    equations: Vec<Equation>,
}

impl Choice {
    fn exactly(test: Test) -> Choice {
        Choice {
            shown: Some(test.clone()),
            passes: [test].into(),
            is_arbitrary: false,
            equations: Vec::new(),
        }
    }

    fn arbitrary(shown: Option<Test>) -> Choice {
        Choice { shown, passes: SmallVec::new(), is_arbitrary: true, equations: Vec::new() }
    }
}

struct Search<'t> {
    tables: &'t Tables,
    fuel: &'t Fuel<'t>,
    places: Places,
    /// The value so far. A place comes after the one around it.
    chosen: Vec<Chosen>,
}

struct Chosen {
    place: Place,
    ty: Ty,
    narrowing: Narrowing,
    choice: Choice,
}

impl Search<'_> {
    fn finds<'p>(&mut self, mut wanted: Row<'p>, rows: Vec<Row<'p>>) -> Result<bool, TooHard> {
        self.fuel.burn(16 + 2 * rows.len())?;
        if rows.iter().any(|row| row.is_empty()) {
            return Ok(false);
        }
        let shortest = || rows.iter().min_by_key(|row| row.len())?.last();
        let Some(&(place, sample)) = wanted.last().or_else(shortest) else { return Ok(true) };
        let required = take(&mut wanted, place);
        let (mut groups, mut others) = (Groups::default(), Vec::new());
        for mut row in rows {
            match take(&mut row, place) {
                Some(node) => groups.entry(&node.test).or_default().push((node, row)),
                None => others.push(row),
            }
        }
        if let Some(node) = required {
            wanted = self.enter(&wanted, place, node);
        }
        let narrowing = self.narrowing(place).unwrap_or_default();
        for choice in choices(self.tables, (sample, &narrowing), required.is_some(), &groups) {
            let passed = choice.passes.iter().filter_map(|test| groups.get(test)).flatten();
            let mut rows: Vec<_> = passed.map(|(node, row)| self.enter(row, place, node)).collect();
            if rows.iter().any(|row| row.is_empty()) || self.rules_out(&choice) {
                continue;
            }
            rows.extend(others.iter().cloned());
            self.chosen.push(Chosen { place, ty: sample.ty, narrowing: narrowing.clone(), choice });
            if self.finds(wanted.clone(), rows)? {
                return Ok(true);
            }
            self.chosen.pop();
        }
        Ok(false)
    }

    fn rules_out(&self, choice: &Choice) -> bool {
        let known = || self.chosen.iter().flat_map(|chosen| &chosen.choice.equations);
        choice.equations.iter().any(|new| known().any(|old| conflict(self.tables, old, new)))
    }

    fn narrowing(&self, place: Place) -> Option<Narrowing> {
        let (parent, part) = self.places.step(place).as_ref()?;
        let outer = self.chosen.iter().rfind(|chosen| chosen.place == *parent)?;
        Some(outer.narrowing.inside(self.tables, outer.choice.shown.as_ref()?, part))
    }

    /// `row`, and the tests inside `node`.
    fn enter<'p>(&mut self, row: &Row<'p>, place: Place, node: &'p Node) -> Row<'p> {
        let inside = node
            .parts
            .iter()
            .rev()
            .filter_map(|(part, inner)| Some((self.places.inside(place, part), inner.node()?)));
        row.iter().copied().chain(inside).collect()
    }

    fn witness(&self) -> Witness {
        let value =
            self.assemble(|choice, ty, parts| Some(Pattern::new(choice.shown.clone()?, ty, parts)));
        let shape = self.assemble(|choice, ty, parts| {
            let test = choice.shown.clone().filter(|_| !choice.is_arbitrary)?;
            Some(Pattern::normal(self.tables, test, ty, parts))
        });
        let unknown_below =
            value.classes().into_iter().find(|&class| !is_concrete(self.tables, class));
        let is_below_sealed =
            unknown_below.is_some_and(|class| self.tables.classes[class].is_sealed);
        Witness { value, shape, unknown_below, is_below_sealed }
    }

    fn assemble(
        &self,
        build: impl Fn(&Choice, Ty, Vec<(Part, Pattern)>) -> Option<Pattern>,
    ) -> Pattern {
        let mut inside: FxHashMap<Place, Vec<(Part, Pattern)>> = FxHashMap::default();
        for Chosen { place, ty, choice, .. } in self.chosen.iter().rev() {
            let parts = inside.remove(place).unwrap_or_default();
            let pattern = build(choice, *ty, parts).unwrap_or(Pattern::Any);
            match self.places.step(*place) {
                Some((parent, part)) => {
                    inside.entry(*parent).or_default().push((part.clone(), pattern))
                }
                None => return pattern,
            }
        }
        Pattern::Any
    }
}

/// The values to try at the place of `sample`: if these are covered, all are.
fn choices(
    tables: &Tables,
    (sample, narrowing): (&Node, &Narrowing),
    is_required: bool,
    groups: &Groups,
) -> Vec<Choice> {
    match &sample.test {
        Test::Class(class) => {
            let types: Vec<_> = narrowing.types().chain([sample.ty]).collect();
            class_choices(tables, &types, is_required.then_some(*class), groups)
        }
        Test::Con(_) | Test::Const(_)
            if !is_required && let Some(&TyConDef::Singleton(only)) = tables.def(sample.ty) =>
        {
            vec![Choice::exactly(match only {
                Singleton::Int(number) => Test::Const(Const::Int(number)),
                Singleton::Bool(truth) => Test::Con(if truth { ConId::TRUE } else { ConId::FALSE }),
            })]
        }
        Test::Con(con) if !is_required => con_choices(tables, *con, groups),
        Test::Const(value) if !is_required => const_choices(tables, value, sample.ty, groups),
        Test::Exn(_) if !is_required => vec![Choice::arbitrary(None)],
        test => vec![Choice::exactly(test.clone())],
    }
}

fn class_choices(
    tables: &Tables,
    types: &[Ty],
    class: Option<ClassId>,
    groups: &Groups,
) -> Vec<Choice> {
    let mut seen = FxHashSet::default();
    let mut choices = Vec::new();
    for bounds in general_instances(tables, types, class) {
        let mut passed: Vec<_> = bounds.iter().flat_map(|&class| lineage(tables, class)).collect();
        passed.retain(|&class| groups.contains_key(&Test::Class(class)));
        passed.sort_unstable();
        passed.dedup();
        let shown = bounds.first().map(|&class| Test::Class(class));
        let passes = passed.iter().map(|&class| Test::Class(class)).collect();
        let pairs = bounds.iter().flat_map(|&class| types.iter().map(move |&ty| (class, ty)));
        let equations = pairs.flat_map(|(class, ty)| equations(tables, class, ty)).collect();
        let choice = Choice { shown, passes, is_arbitrary: false, equations };
        // One that fixes a type variable may be ruled out, so it cannot stand for others.
        if !choice.equations.is_empty() {
            choices.push(choice);
            continue;
        }
        if passed.is_empty() {
            return vec![choice];
        }
        let restated = bounds.first().and_then(|&class| restatements(tables, class).next());
        if seen.insert((passed, restated)) {
            choices.push(choice);
        }
    }
    choices
}

fn con_choices(tables: &Tables, con: ConId, groups: &Groups) -> Vec<Choice> {
    let all = tables.siblings(con).iter().map(|&con| Test::Con(con));
    match all.clone().find(|test| !groups.contains_key(test)) {
        // A small number makes a better example than a large one.
        Some(Test::Con(ConId::LARGE_INT)) | None => all.map(Choice::exactly).collect(),
        Some(missing) => vec![Choice::exactly(missing)],
    }
}

fn const_choices(tables: &Tables, sample: &Const, ty: Ty, groups: &Groups) -> Vec<Choice> {
    let mut all = constants(tables, sample, ty).map(Test::Const);
    match all.find(|test| !groups.contains_key(test)) {
        Some(missing) => vec![Choice::arbitrary(Some(missing))],
        None => constants(tables, sample, ty).map(|c| Choice::exactly(Test::Const(c))).collect(),
    }
}
