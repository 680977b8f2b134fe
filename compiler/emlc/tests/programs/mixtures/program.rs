//! A whole program: a hierarchy, a value, the routes that it takes, and its uses at both ends.

use super::annotations::PICK;
use super::declarations::Declarations;
use super::descriptions::DESCRIBE;
use super::dice::{Dice, first_of};
use super::hierarchy::hierarchy;
use super::routes::{Term, route};
use super::scope::Scope;
use super::types::{Head, Mark};
use super::uses::consume;
use super::values::value;
use super::variation::{any_class, any_type, shifted};

const MAX_NEAR_MISSES: usize = 8;
const MAX_BYTES: usize = 8_000;

/// Two files, in this order.
#[derive(Clone)]
pub struct Sample {
    pub seed: u64,
    /// Which chance to slip it took, if it is a near miss.
    pub slip: Option<u32>,
    pub library: String,
    pub client: String,
}

impl Sample {
    pub fn name(&self) -> String {
        format!("seed{}{}", self.seed, self.slip.map_or(String::new(), |it| format!("-slip{it}")))
    }

    pub fn text(&self) -> String {
        format!("{}(* client *)\n{}", self.library, self.client)
    }
}

/// A program that is meant to be accepted, and then its near misses. No two are the same.
pub fn samples(seed: u64) -> Vec<Sample> {
    let written = |variant: u64, slip| {
        let dice = Dice::new(seed + (variant << 40), slip);
        let (library, client) = write(&dice);
        (Sample { seed, slip, library, client }, dice.chances())
    };
    let is_small = |sample: &Sample| sample.text().len() <= MAX_BYTES;
    let (variant, (sound, chances)) = (0..)
        .map(|variant| (variant, written(variant, None)))
        .find(|(_, (sample, _))| is_small(sample))
        .expect("the search has no end");
    let mut slips: Vec<_> = (0..chances).collect();
    fastrand::Rng::with_seed(seed).shuffle(&mut slips);
    let mut samples = vec![sound];
    for slip in slips.into_iter().take(2 * MAX_NEAR_MISSES) {
        let (sample, _) = written(variant, Some(slip));
        let is_new = samples.iter().all(|it| it.text() != sample.text());
        if is_new && is_small(&sample) && samples.len() <= MAX_NEAR_MISSES {
            samples.push(sample);
        }
    }
    samples
}

fn write(dice: &Dice) -> (String, String) {
    let (classes, text) = hierarchy(dice);
    let (scope, mut top) = (&Scope::new(&classes), Declarations(vec![text]));
    let inhabited = || {
        let depth = 1 + dice.below(2) as u32;
        let class = any_class(dice, scope, &[], depth).filter(|_| dice.percent(30));
        let ty = match class {
            Some(class) => shifted(dice, scope, &class, Mark::ALL[dice.below(3)]),
            None => any_type(dice, scope, &[], depth),
        };
        Some((value(dice, scope, &ty, 3)?, ty))
    };
    let (made, ty) =
        dice.apart(|| first_of(10, inhabited)).unwrap_or(("1".into(), Head::Int.of([])));
    let mut term = Term { exp: "start".into(), ty: ty.clone() };
    for _ in 0..1 + usize::from(dice.percent(30)) {
        term = route(dice, scope, &mut top, &term, 1 + dice.below(2) as u32);
    }
    // The second use sees what the first has written through the other type.
    let after = consume(dice, scope, "finish", &term.ty, 3);
    let before = consume(dice, scope, "start", &ty, 3);
    top.add(format!(
        "val () = let\n  val start : {ty} = {made}\n  val finish = {}\nin\n  {after};\n  {before}\n\
         end handle Domain => print \"!\"",
        term.exp
    ));
    for (sign, declaration) in [(" Pick", PICK), ("(describe ", DESCRIBE)] {
        if top.0.iter().any(|text| text.contains(sign)) {
            top.0.insert(1, declaration.into());
        }
    }
    let (library, client) =
        top.0.split_at(top.0.len() - 1 - dice.below(top.0.len() - 1).min(dice.below(3)));
    (library.join("\n") + "\n", client.join("\n") + "\n")
}
