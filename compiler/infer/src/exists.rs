//! Existential types: unpacking, packing by subtyping, and packing a type again.

use emlc_core::{CAPTURED, Ty, TyKind, TyParamId, Variance};

use crate::ancestry::DEEPEST_QUESTION;
use crate::assumptions::{Assumptions, Reach};
use crate::solver::Solver;
use crate::state::{Fit, Mismatch};

/// The level of what is unpacked for one subtype question. No unknown of the program is so deep.
const QUESTION_LEVEL: u32 = 1 << 30;

pub struct Unpacked {
    /// The fresh types that the wildcards have become.
    pub hidden: Vec<TyParamId>,
    pub class: Ty,
    /// Whether the bounds, written and inherited, can be satisfied.
    pub fit: Fit,
}

impl Solver<'_> {
    /// The existential among the types that `ty` is known to be below.
    pub fn existential(&self, ty: Ty) -> Option<Ty> {
        let mut above = self.tables.upper_closure(ty).into_iter();
        above.find(|&atom| matches!(self.tables.types.kind(atom), TyKind::Exists(..)))
    }

    /// The parts of an existential, with `args` for its binders.
    fn parts_at(&mut self, exists: Ty, args: &[Ty]) -> Vec<Ty> {
        let TyKind::Exists(binders, parts) = self.tables.types.kind(exists).clone() else {
            return Vec::new();
        };
        parts.iter().map(|&part| self.replace(part, &binders, args)).collect()
    }

    /// Substitution that stops where an abbreviation has put a type inside itself.
    fn replace(&mut self, ty: Ty, binders: &[TyParamId], args: &[Ty]) -> Ty {
        match self.tables.types.kind(ty) {
            TyKind::Param(param) => {
                binders.iter().position(|it| it == param).map_or(ty, |at| args[at])
            }
            TyKind::Exists(inner, _) if **inner == *binders => ty,
            _ => {
                let children: Vec<Ty> = self
                    .tables
                    .types
                    .children(ty)
                    .into_iter()
                    .map(|it| self.replace(it, binders, args))
                    .collect();
                if children.is_empty() {
                    ty
                } else {
                    self.tables.types.with_children(ty, &children)
                }
            }
        }
    }

    fn binders(&self, exists: Ty) -> Vec<TyParamId> {
        match self.tables.types.kind(exists) {
            TyKind::Exists(binders, _) => binders.to_vec(),
            _ => Vec::new(),
        }
    }

    /// Each wildcard becomes a parameter of `level`, with its own bounds and its class's.
    pub fn unpack(&mut self, exists: Ty, level: u32) -> Unpacked {
        let binders = self.binders(exists);
        let fresh = |binder: TyParamId| {
            let param =
                self.tables.new_param(CAPTURED.into(), self.tables.ty_params[binder].equality);
            self.state.param_levels[param] = level;
            param
        };
        let params: Vec<TyParamId> = binders.into_iter().map(fresh).collect();
        let parts = self.parts_at(exists, &self.tables.param_types(&params));
        let mut bounds: Vec<(Ty, Ty)> =
            parts[1..].chunks(2).map(|pair| (pair[0], pair[1])).collect();
        for [sub, sup] in self.tables.class_bounds(parts[0]) {
            let is_hidden = params
                .iter()
                .any(|&it| self.tables.mentions(sub, it) || self.tables.mentions(sup, it));
            bounds.extend(is_hidden.then_some((sub, sup)));
        }
        let mut given = Assumptions::new(Reach::Own(params, true));
        let fit = bounds
            .into_iter()
            .try_for_each(|(sub, sup)| self.assume(sub, Variance::Covariant, sup, &mut given));
        Unpacked { hidden: self.remaining(given), class: parts[0], fit }
    }

    /// `ty` with `class` in the place of the existential that it was unpacked from.
    pub fn with_unpacked(&mut self, ty: Ty, class: Ty) -> Ty {
        let exists = self.existential(ty);
        let others = self.atoms(ty).into_iter().filter(|&atom| Some(atom) != exists);
        self.intersection(std::iter::once(class).chain(others).collect())
    }

    /// The paper's rule XS-Env: unpacks `sub` if it is existential, and finds what `atom` hides.
    pub(crate) fn below_with_wildcards(&mut self, sub: Ty, atom: Ty) -> Fit {
        // A bound that mentions its own unknown asks the question again. The first asking answers.
        let question = (self.tables.types.resolve(sub), self.tables.types.resolve(atom));
        if self.state.packing.contains(&question) && self.tables.types.has_unknown(atom) {
            return Ok(());
        }
        self.state.packing.push(question);
        let outer = std::mem::replace(&mut self.state.level, QUESTION_LEVEL + self.state.depth);
        let fit = self.deeper(|solver| {
            let is_route = |&it: &Ty| {
                matches!(solver.tables.types.kind(it), TyKind::Exists(..))
                    && solver.is_below(it, atom)
            };
            let route = solver.tables.upper_closure(sub).into_iter().find(is_route);
            let hidden =
                route.or(solver.existential(sub)).filter(|_| !solver.is_plainly_below(sub, atom));
            let opened = match hidden {
                Some(exists) => solver.unpack(exists, solver.state.level).class,
                None => sub,
            };
            if solver.existential(atom).is_none() {
                return solver.subclass(opened, atom);
            }
            let witnesses = solver.fresh_for(&solver.binders(atom));
            let parts = solver.parts_at(atom, &witnesses);
            let widened = solver.widened_bounds(&parts, &witnesses);
            solver.subclass(opened, parts[0])?;
            parts[1..].chunks(2).try_for_each(|pair| solver.bound_above(pair[0], pair[1]))?;
            widened.into_iter().try_for_each(|[sub, sup]| solver.bound_above(sub, sup))?;
            let is_hidden = |pair: &&[Ty]| {
                solver.hides_unopenable(pair[0], pair[1])
                    || witnesses.contains(&pair[0])
                        && solver.may_be_contradictory(pair[0])
                        && solver.is_invariant_in(parts[0], pair[0])
            };
            if let Some(pair) = parts[1..].chunks(2).find(is_hidden) {
                return Err(Mismatch::NotSubclass(pair[0], pair[1]));
            }
            // Once the question is over, nothing may come to stand for what it has unpacked.
            witnesses.into_iter().try_for_each(|witness| {
                let lower = solver.tables.types.unknown(witness).and_then(|it| solver.bounds(it).0);
                lower
                    .filter(|&it| !solver.deeper_params(it, QUESTION_LEVEL - 1).is_empty())
                    .map_or(Ok(()), |it| solver.unify(witness, it))
            })
        });
        self.state.packing.pop();
        self.state.level = outer;
        fit.map_err(|mismatch| match mismatch {
            Mismatch::Escapes(_) => Mismatch::Hidden(sub),
            Mismatch::NotSubclass(..) | Mismatch::Differ(..) => Mismatch::NotSubclass(sub, atom),
            mismatch => mismatch,
        })
    }

    /// The bounds of an existential's class that an instance does not vouch for: it meets them at
    /// its own arguments, and those in `parts` may be wider. `hidden` stand for the binders.
    fn widened_bounds(&mut self, parts: &[Ty], hidden: &[Ty]) -> Vec<[Ty; 2]> {
        let TyKind::Class(class, args) = self.tables.types.kind(parts[0]).clone() else {
            return Vec::new();
        };
        let (params, types) = (self.tables.classes[class].params.clone(), &self.tables.types);
        let holds = |ty: Ty, part: Ty| types.any(ty, |it, _| it == types.resolve(part));
        // A wildcard that nothing pushes outwards can be taken to hide the instance's own argument.
        let is_own = |arg: Ty, variance| {
            let pushed = usize::from(variance == Variance::Covariant);
            hidden.contains(&arg)
                && args.iter().filter(|&&it| holds(it, arg)).count() == 1
                && parts[1..].chunks(2).all(|pair| {
                    let other = pair[1 - pushed];
                    !holds(pair[pushed], arg) && (types.resolve(other) == arg || !holds(other, arg))
                })
        };
        let variances = self.tables.classes[class].variances.iter().copied();
        let mut wide: Vec<_> = params.iter().copied().zip(variances).zip(args.iter()).collect();
        wide.retain(|&((_, variance), &arg)| {
            variance != Variance::Invariant && !is_own(arg, variance)
        });
        let wide: Vec<(TyParamId, Variance)> = wide.into_iter().map(|it| it.0).collect();
        let mut broken = Vec::new();
        for bound in self.tables.inequalities(&params) {
            let may_break = wide.iter().any(|&(param, variance)| {
                let (kept, lost) = if variance == Variance::Covariant {
                    (bound.sup, bound.sub)
                } else {
                    (bound.sub, bound.sup)
                };
                self.tables.mentions(lost, param)
                    || self.tables.mentions(kept, param)
                        && self.tables.types.resolve(kept) != self.tables.ty_params[param].ty
            });
            let sides =
                [bound.sub, bound.sup].map(|it| self.tables.types.substitute(it, &params, &args));
            let types = &self.tables.types;
            let is_assumed = hidden.iter().any(|&it| {
                sides.iter().any(|&side| types.any(side, |part, _| part == types.resolve(it)))
            });
            broken.extend((may_break && is_assumed).then_some(sides));
        }
        broken
    }

    fn is_invariant_in(&self, class: Ty, argument: Ty) -> bool {
        let types = &self.tables.types;
        let mut args = types.children(class).into_iter().enumerate();
        args.any(|(index, it)| {
            types.resolve(it) == types.resolve(argument)
                && self.tables.variance(class, index) == Variance::Invariant
        })
    }

    /// Whether a part of `sub` that hides nothing has the class of `atom`.
    fn is_plainly_below(&self, sub: Ty, atom: Ty) -> bool {
        let mut plain =
            self.tables.upper_closure(sub).into_iter().filter_map(|it| self.tables.class_of(it));
        self.parts(atom)
            .first()
            .is_some_and(|wanted| plain.any(|class| self.tables.is_subclass(class, wanted.0)))
    }

    /// The least type above `ty` that mentions no parameter deeper than `level`: classes are packed,
    /// and variables are widened to their bounds.
    pub fn pack(&mut self, ty: Ty, level: u32) -> Option<Ty> {
        self.avoid(ty, Variance::Covariant, level)
    }

    pub fn deeper_params(&self, ty: Ty, level: u32) -> Vec<TyParamId> {
        let mut found = Vec::new();
        self.tables.types.walk(ty, |_, kind| match *kind {
            TyKind::Param(param)
                if self.state.param_levels[param] > level && !found.contains(&param) =>
            {
                found.push(param)
            }
            _ => {}
        });
        found
    }

    fn avoid(&mut self, ty: Ty, variance: Variance, level: u32) -> Option<Ty> {
        let hidden = self.deeper_params(ty, level);
        if hidden.is_empty() {
            return Some(ty);
        } else if self.state.depth > DEEPEST_QUESTION {
            return None;
        }
        let is_packable =
            |atom| matches!(self.tables.types.kind(atom), TyKind::Class(..) | TyKind::Exists(..));
        match (self.tables.types.kind(ty), variance) {
            (_, Variance::Invariant) => None,
            (TyKind::Param(_) | TyKind::Intersection(_), Variance::Covariant) => {
                let mut above = self.tables.upper_closure(ty);
                above.retain(|atom| !matches!(self.tables.types.kind(*atom), TyKind::Param(it) if self.state.param_levels[*it] > level));
                let packed: Vec<Ty> = above
                    .into_iter()
                    .filter_map(|it| self.deeper(|solver| solver.avoid(it, variance, level)))
                    .collect();
                let least = self.least_atoms(packed);
                (!least.is_empty() || self.is_instance(ty)).then(|| self.intersection(least))
            }
            (&TyKind::Param(param), _) => self
                .lower_closure(param)
                .into_iter()
                .find(|&it| self.deeper_params(it, level).is_empty()),
            (_, Variance::Covariant) if is_packable(ty) => {
                self.avoid_children(ty, variance, level).or_else(|| self.hide(ty, &hidden, level))
            }
            _ => self.avoid_children(ty, variance, level),
        }
    }

    fn avoid_children(&mut self, ty: Ty, variance: Variance, level: u32) -> Option<Ty> {
        let children =
            self.tables.types.children(ty).into_iter().enumerate().map(|(index, child)| {
                let inner = variance.then(self.tables.variance(ty, index));
                self.deeper(|solver| solver.avoid(child, inner, level))
            });
        let children: Vec<Ty> = children.collect::<Option<_>>()?;
        Some(self.tables.types.with_children(ty, &children))
    }

    /// An existential over those of `hidden` that the class mentions, with what is known of them.
    fn hide(&mut self, ty: Ty, hidden: &[TyParamId], level: u32) -> Option<Ty> {
        let (mut binders, mut parts) = match self.tables.types.kind(ty) {
            TyKind::Exists(binders, parts) => (binders.to_vec(), parts.to_vec()),
            _ => (Vec::new(), vec![ty]),
        };
        if !hidden.iter().all(|&param| self.tables.mentions(parts[0], param)) {
            return None;
        }
        let own = self.tables.param_types(&[hidden, &binders].concat());
        let widened = self.widened_bounds(&parts, &own);
        if !widened.into_iter().all(|[sub, sup]| self.subtype(sub, sup).is_ok()) {
            return None;
        }
        for bound in self.tables.inequalities(hidden) {
            let mut mentioned =
                [bound.sub, bound.sup].into_iter().flat_map(|it| self.deeper_params(it, level));
            if mentioned.all(|param| hidden.contains(&param)) {
                parts.extend([bound.sub, bound.sup]);
            }
        }
        let new: Vec<TyParamId> = hidden
            .iter()
            .map(|&it| self.tables.new_param("".into(), self.tables.ty_params[it].equality))
            .collect();
        let args = self.tables.param_types(&new);
        let parts: Vec<Ty> = parts
            .into_iter()
            .map(|part| self.tables.types.substitute(part, hidden, &args))
            .collect();
        binders.extend(new);
        Some(self.tables.types.add(TyKind::Exists(binders.into(), parts.into())))
    }
}
