//! What it teaches that a value of one class type is an instance of another.
//!
//! The instance has one instantiation of each ancestor, and the subject's type may show wider
//! arguments than that. So a fact about marked parameters follows only from arguments that are
//! the instance's own.

use emlc_core::{Ty, TyParamId, Variance};

use crate::assumptions::Assumptions;
use crate::solver::Solver;
use crate::state::Fit;

impl Solver<'_> {
    /// The arguments of `tested` are among the captures of `given`.
    pub fn assume_tested(&mut self, tested: Ty, subject: Ty, given: &mut Assumptions) -> Fit {
        let shared = self.shared_ancestors(tested, subject);
        let is_lowest = |it: Ty| {
            !shared.iter().any(|other| self.is_below(other.0, it) && !self.is_below(it, other.0))
        };
        let (lowest, implied): (Vec<_>, Vec<_>) = shared.iter().partition(|it| is_lowest(it.0));
        // Two places may be widened differently, so an argument that has two is not seen at either.
        let mut is_exact = true;
        for (capture, variance) in &mut given.captures {
            if lowest.iter().map(|it: &&(Ty, Ty)| self.occurrences(it.0, *capture)).sum::<usize>()
                > 1
            {
                *variance = Variance::Invariant;
            }
            is_exact &= *variance == Variance::Invariant || !self.tables.mentions(tested, *capture);
        }
        lowest.into_iter().try_for_each(|&(own, seen)| self.assume_instance(own, seen, given))?;
        implied.into_iter().try_for_each(|&(own, seen): &(Ty, Ty)| match is_exact {
            true => self.assume_instance(own, seen, given),
            false => self.assume_invariant(own, seen, given),
        })
    }

    fn occurrences(&self, ty: Ty, param: TyParamId) -> usize {
        let types = &self.tables.types;
        match types.resolve(ty) == self.tables.ty_params[param].ty {
            true => 1,
            false => types.children(ty).into_iter().map(|it| self.occurrences(it, param)).sum(),
        }
    }
}
