//! Taking constraints as given: those of a `where` clause, and those that a class pattern teaches.
//!
//! They are normalised as they come. Shapes are matched by making a parameter stand for a type,
//! and what remains are bounds between parameters and class types.

use emlc_core::{Bound, ClassId, Inequality, Ty, TyConDef, TyKind, TyParamId, Variance};
use emlc_syntax::Span;

use crate::ancestry::DEEPEST_QUESTION;
use crate::assumptions::{Assumptions, Reach, Undo};
use crate::solver::Solver;
use crate::state::{Fit, Mismatch};

impl Solver<'_> {
    /// A constraint on a type that is stuck is kept whole, with the parameters that it mentions.
    fn assume_residual(&mut self, a: Ty, variance: Variance, b: Ty, given: &Assumptions) -> Fit {
        let Reach::Own(own, _) = &given.reach else { return Ok(()) };
        let mentioned: Vec<_> = own
            .iter()
            .filter(|&&it| self.tables.mentions(a, it) || self.tables.mentions(b, it))
            .collect();
        if mentioned.is_empty() {
            return if variance == Variance::Invariant {
                self.unify(a, b)
            } else {
                self.subtype(a, b)
            };
        }
        let both_ways =
            [(a, b), (b, a)].map(|(sub, sup)| Inequality { sub, sup, span: self.state.span });
        let count = if variance == Variance::Invariant { 2 } else { 1 };
        mentioned
            .into_iter()
            .for_each(|&it| self.tables.ty_params[it].residual.extend(&both_ways[..count]));
        Ok(())
    }

    /// Takes `a` to be below `b`, above it, or equal to it. Fails if that cannot be.
    pub fn assume(&mut self, a: Ty, variance: Variance, b: Ty, given: &mut Assumptions) -> Fit {
        let (a, b) = (self.head(a, Variance::Invariant)?, self.head(b, Variance::Invariant)?);
        let (a, b) = (self.tables.types.resolve(a), self.tables.types.resolve(b));
        if variance == Variance::Contravariant {
            return self.assume(b, Variance::Covariant, a, given);
        } else if a == b {
            return Ok(());
        } else if self.state.depth > DEEPEST_QUESTION {
            return Err(Mismatch::Endless);
        }
        let is_equation = variance == Variance::Invariant;
        // A class that varies with its argument can be seen at the subject's own.
        for (own, other, passes) in [(a, b, Variance::Covariant), (b, a, Variance::Contravariant)] {
            if let Some(param) = self.param(own)
                && given
                    .capture(param)
                    .is_some_and(|it| is_equation || it == passes || self.is_rigid_shape(other))
                && !self.will_mention(other, param, given)
            {
                given.captures.retain(|capture| capture.0 != param);
                return self.stand_for(param, other, given);
            }
        }
        let is_open = |ty| matches!(self.tables.types.kind(ty), TyKind::Unknown(_) | TyKind::Error);
        let is_capture = |ty| self.param(ty).is_some_and(|param| given.capture(param).is_some());
        let is_atomic = |ty| self.param(ty).is_some() || self.tables.is_nominal(ty) || is_open(ty);
        let admits_equality = |ty| {
            given.is_demand
                && self.param(ty).is_some_and(|param| self.tables.ty_params[param].equality)
        };
        if (is_open(a) || is_open(b)) && !is_capture(a) && !is_capture(b) {
            self.release_captures([a, b], given);
            if is_equation { self.unify(a, b) } else { self.subtype(a, b) }
        } else if [(a, b), (b, a)].iter().any(|&(own, other)| {
            self.tables.is_computed(own)
                && !(is_equation
                    && self.param(other).is_some_and(|it| !self.tables.mentions(own, it)))
        }) {
            self.assume_residual(a, variance, b, given)
        } else if !is_equation
            && !given.is_demand
            && [(a, b), (b, a)].iter().any(|&(own, other)| {
                self.param(own)
                    .is_some_and(|it| given.reaches(it) && !self.tables.mentions(other, it))
                    && !self.tables.is_injective(other)
            })
        {
            // An abstract type may be a class, so it need not be its own only subtype and supertype.
            self.deeper(|solver| solver.assume_below(a, b, given))
        } else if !is_equation
            && is_atomic(a)
            && (is_atomic(b) || self.has_singletons(b))
            && !admits_equality(a)
            && !admits_equality(b)
        {
            self.deeper(|solver| solver.assume_below(a, b, given))
        } else {
            self.assume_shape(a, variance, b, given)
        }
    }

    /// Whether a stand-in in `ty` is modelled on `param`, which then cannot stand for `ty`.
    fn will_mention(&self, ty: Ty, param: TyParamId, given: &Assumptions) -> bool {
        let mut reached = vec![ty];
        for undo in given.trail.iter().rev() {
            if let Undo::StandIn(part, model) = *undo
                && reached.iter().any(|&it| self.tables.mentions(it, part))
            {
                reached.push(model);
            }
        }
        reached[1..].iter().any(|&model| self.tables.mentions(model, param))
    }

    pub(crate) fn param(&self, ty: Ty) -> Option<TyParamId> {
        match *self.tables.types.kind(ty) {
            TyKind::Param(param) => Some(param),
            _ => None,
        }
    }

    /// A parameter could yet be given bounds, a singleton is below `int`, and an abstract type may
    /// be anything.
    fn is_rigid_shape(&self, ty: Ty) -> bool {
        let is_open = |part, kind: &TyKind| {
            matches!(kind, TyKind::Param(_) | TyKind::Unknown(_))
                || self.has_singletons(part)
                || !self.tables.is_injective(part)
        };
        self.is_rigid(ty) && !self.tables.types.any(ty, is_open)
    }

    /// What inference has still to find, a pattern does not hide.
    fn release_captures(&mut self, types: [Ty; 2], given: &mut Assumptions) {
        let released = given
            .captures
            .extract_if(.., |it| types.iter().any(|&ty| self.tables.exposes(ty, it.0)));
        for (capture, _) in released.collect::<Vec<_>>() {
            let unknown = self.fresh_for(&[capture])[0];
            self.tables.types.link(self.tables.ty_params[capture].ty, unknown);
        }
    }

    fn assume_shape(&mut self, a: Ty, variance: Variance, b: Ty, given: &mut Assumptions) -> Fit {
        let may_link = !matches!(given.reach, Reach::Own(_, false));
        let free = |ty| self.param(ty).filter(|&param| may_link && given.reaches(param));
        // An equality variable is the one to keep.
        let mut sides = [(b, a), (a, b)]
            .into_iter()
            .filter_map(|(own, other)| Some((free(own)?, other)))
            .collect::<Vec<_>>();
        sides.sort_by_key(|side| self.tables.ty_params[side.0].equality);
        let Some(&(param, other)) = sides.first() else {
            if self.is_compound(a, b) {
                return self
                    .assume_below(a, b, given)
                    .and_then(|()| self.assume_below(b, a, given));
            } else if !self.tables.same_head(a, b) {
                // An abstract type may be the other one, so a pattern may match, but teaches nothing.
                let is_abstract =
                    |ty| matches!(self.tables.def(ty), Some(TyConDef::Abstract { .. }));
                let may_match =
                    !matches!(given.reach, Reach::Own(..)) && (is_abstract(a) || is_abstract(b));
                return if may_match { Ok(()) } else { Err(Mismatch::Differ(a, b)) };
            }
            let follows = given.is_demand || self.tables.is_injective(a);
            return if follows {
                self.assume_children(a, variance, b, given)
            } else {
                self.assume_whole(a, variance, b, given)
            };
        };
        if self.tables.mentions(other, param) {
            return Err(Mismatch::Circular(self.tables.ty_params[param].ty));
        }
        let is_exact = variance == Variance::Invariant
            || given.is_demand && self.tables.ty_params[param].equality
            || self.param(other).is_some();
        let steps = given.trail.len();
        let shape = if is_exact {
            other
        } else {
            // What stands for a part of the shape means nothing outside the rule.
            let level = self.state.param_levels[param].max(given.level);
            self.assumed_skeleton(other, (level, self.tables.ty_params[param].equality), given)
        };
        if given.capture(param).is_none() {
            given.trail.push(Undo::Link(param));
        } else if given.trail.len() > steps {
            given.shaped.push(param);
            given.trail.push(Undo::Shape(param));
        }
        given.captures.retain(|capture| capture.0 != param);
        self.stand_for(param, shape, given)?;
        self.deeper(|solver| solver.assume(a, variance, b, given))
    }

    /// Two applications of an abstract type are related, though their arguments need not be.
    fn assume_whole(&mut self, a: Ty, variance: Variance, b: Ty, given: &mut Assumptions) -> Fit {
        let mut holder = None;
        for ty in [a, b] {
            self.tables.types.walk(ty, |part, _| holder = holder.or(self.param(part)));
        }
        let Some(holder) = holder.filter(|&it| given.reaches(it)) else { return Ok(()) };
        let ways = if variance == Variance::Invariant { 2 } else { 1 };
        for (sub, sup) in [(a, b), (b, a)].into_iter().take(ways) {
            self.tables.ty_params[holder].residual.push(Inequality {
                sub,
                sup,
                span: self.state.span,
            });
            given.trail.push(Undo::Residual(holder));
        }
        self.state.has_abstract_facts = true;
        Ok(())
    }

    fn assume_children(
        &mut self,
        a: Ty,
        variance: Variance,
        b: Ty,
        given: &mut Assumptions,
    ) -> Fit {
        let pairs = self.tables.types.child_pairs(a, b);
        pairs.enumerate().try_for_each(|(index, (x, y))| {
            self.assume(x, variance.then(self.tables.variance(a, index)), y, given)
        })
    }

    /// Takes two instantiations of one class to have an instance in common, which is of the first.
    pub fn assume_instance(&mut self, own: Ty, seen: Ty, given: &mut Assumptions) -> Fit {
        self.assume_children(own, Variance::Covariant, seen, given)
    }

    /// Takes two instantiations of one class to agree in its unmarked parameters.
    pub(crate) fn assume_invariant(&mut self, a: Ty, b: Ty, given: &mut Assumptions) -> Fit {
        let mut pairs = self.tables.types.child_pairs(a, b).enumerate();
        pairs.try_for_each(|(index, (x, y))| match self.tables.variance(a, index) {
            Variance::Invariant => self.assume(x, Variance::Invariant, y, given),
            _ => Ok(()),
        })
    }

    /// ML≤'s rule VElim. A variable below `'a Seq`, a class that varies, is some class at some
    /// argument below `'a`. This names that argument, as a parameter of the given level.
    pub fn open_variable(
        &mut self,
        param: TyParamId,
        bound: Ty,
        level: u32,
        given: &mut Assumptions,
    ) -> Fit {
        if given.opened.contains(&param) {
            return Ok(());
        }
        given.opened.push(param);
        self.tables.ty_params[param].is_opened = true;
        let own = self.assumed_skeleton(bound, (level, false), given);
        self.assume_instance(own, bound, given)?;
        self.tables.ty_params[param].upper.push(Bound { ty: own, span: self.state.span });
        given.trail.push(Undo::Upper(param));
        Ok(())
    }

    /// An instance's arguments are within its class's bounds. If that contradicts what is known,
    /// there is no such instance, and so nothing to report.
    pub fn assume_class_bounds(&mut self, class: Ty, given: &mut Assumptions) {
        for [sub, sup] in self.tables.class_bounds(class) {
            _ = self.assume(sub, Variance::Covariant, sup, given);
        }
    }

    /// `model` with a new parameter for each child that may vary.
    fn assumed_skeleton(
        &mut self,
        model: Ty,
        (level, equality): (u32, bool),
        given: &mut Assumptions,
    ) -> Ty {
        let mut children = self.tables.types.children(model);
        for (index, child) in children.iter_mut().enumerate() {
            if self.tables.variance(model, index) != Variance::Invariant
                && !self.is_rigid_shape(*child)
            {
                let part = self.tables.new_param("".into(), equality);
                self.state.param_levels[part] = level;
                match &mut given.reach {
                    Reach::Own(own, _) => own.push(part),
                    _ => given.trail.push(Undo::StandIn(part, *child)),
                }
                *child = self.tables.ty_params[part].ty;
            }
        }
        self.tables.types.with_children(model, &children)
    }

    fn stand_for(&mut self, param: TyParamId, ty: Ty, given: &mut Assumptions) -> Fit {
        let info = &self.tables.ty_params[param];
        if info.equality
            && matches!(given.reach, Reach::Own(..))
            && !self.tables.admits_equality(ty, &|it| self.tables.ty_params[it].equality)
        {
            return Err(Mismatch::NoEquality(ty));
        }
        let (upper, lower) = (info.upper.clone(), info.lower.clone());
        self.tables.types.link(info.ty, ty);
        upper.iter().try_for_each(|bound| self.assume(ty, Variance::Covariant, bound.ty, given))?;
        lower.iter().try_for_each(|bound| self.assume(bound.ty, Variance::Covariant, ty, given))
    }

    fn assume_below(&mut self, sub: Ty, sup: Ty, given: &mut Assumptions) -> Fit {
        let own = |ty| self.param(ty).filter(|&param| given.reaches(param));
        let (below, above) = (own(sub), own(sup));
        match self.tables.types.kind(sup).clone() {
            TyKind::Intersection(parts) if !parts.is_empty() => parts
                .iter()
                .try_for_each(|&part| self.assume(sub, Variance::Covariant, part, given)),
            TyKind::Class(class, _)
                if let Some(seen) = self.tables.as_ancestor(sub, class)
                    && (below.is_none() || self.is_invariant(class)) =>
            {
                match self.is_only_reason(sub, sup) || given.is_demand {
                    false => self.assume_invariant(seen, sup, given),
                    true => self.assume_instance(seen, sup, given),
                }
            }
            TyKind::Field(label, ty) if below.is_none() && self.existential(sub).is_none() => {
                let found = self
                    .field(sub, &self.tables.fields[label].name.clone())
                    .ok_or(Mismatch::NotSubclass(sub, sup))?;
                self.note_source(label, found.field);
                match self.is_only_reason(sub, sup) || given.is_demand {
                    true => self.assume(found.ty, Variance::Covariant, ty, given),
                    false => Ok(()),
                }
            }
            _ if self.is_below(sub, sup) && self.subclass(sub, sup).is_ok() => Ok(()),
            _ if below.is_none() && above.is_none() => Err(Mismatch::NotSubclass(sub, sup)),
            _ => self.add_bound((sub, below), (sup, above), given),
        }
    }

    /// Whether one class among the parts of `sub` must be what puts it below `sup`. Another part
    /// might instead, and a variable may be lower than its bound.
    fn is_only_reason(&self, sub: Ty, sup: Ty) -> bool {
        let atoms = self.atoms(sub);
        atoms.iter().all(|&it| self.tables.types.is_class(it))
            && atoms.iter().filter(|&&it| self.is_below(it, sup)).count() <= 1
    }

    pub fn is_invariant(&self, class: ClassId) -> bool {
        self.tables.classes[class].variances.iter().all(|&variance| variance == Variance::Invariant)
    }

    /// Each side comes with its parameter, if that is one which may be given bounds.
    fn add_bound(
        &mut self,
        (sub, below): (Ty, Option<TyParamId>),
        (sup, above): (Ty, Option<TyParamId>),
        given: &mut Assumptions,
    ) -> Fit {
        let span: Span = self.state.span;
        let mut lowest = self.param(sub).map_or(Vec::new(), |param| self.lower_closure(param));
        lowest.push(sub);
        if let Some(&other) = lowest.iter().find(|&&it| !self.may_overlap(it, sup)) {
            let is_class = self.tables.types.is_class(other);
            return Err(if is_class {
                Mismatch::NotSubclass(other, sup)
            } else {
                Mismatch::NoMeet(self.class_part(other).map_or(other, |it| it.1), sup)
            });
        }
        let is_scalar =
            |ty| self.tables.upper_closure(ty).into_iter().find(|&it| self.has_singletons(it));
        match (is_scalar(sub), is_scalar(sup)) {
            (Some(a), Some(b)) if !self.tables.same_head(a, b) => {
                return Err(Mismatch::Differ(a, b));
            }
            (Some(scalar), None) if self.is_instance(sup) => {
                return Err(Mismatch::Differ(scalar, sup));
            }
            (None, Some(scalar)) if self.is_instance(sub) => {
                return Err(Mismatch::Differ(sub, scalar));
            }
            _ => {}
        }
        let shared = self.shared_ancestors(sub, sup);
        for (param, ty, is_upper) in [(below, sup, true), (above, sub, false)] {
            let Some(param) = param else { continue };
            let info = &mut self.tables.ty_params[param];
            (if is_upper { &mut info.upper } else { &mut info.lower }).push(Bound { ty, span });
            given.trail.push(if is_upper { Undo::Upper(param) } else { Undo::Lower(param) });
        }
        for param in [sub, sup].map(|ty| self.param(ty)).into_iter().flatten() {
            self.tables.ty_params[param].is_related = true;
        }
        self.state.has_subtyping = true;
        // What follows by transitivity is assumed too, which also finds contradictions.
        let highest = self.tables.upper_closure(sup);
        let is_fixed = |ty: &Ty| {
            self.param(*ty).is_none_or(|param| !given.reaches(param))
                && self.tables.types.unknown(*ty).is_none()
        };
        lowest.retain(is_fixed);
        let highest: Vec<Ty> = highest.into_iter().filter(is_fixed).collect();
        for &lower in &lowest {
            for &upper in &highest {
                self.assume(lower, Variance::Covariant, upper, given)?;
            }
        }
        let mut invariant = shared
            .into_iter()
            .filter(|it| self.tables.class_of(it.0).is_some_and(|it| self.is_invariant(it)))
            .collect::<Vec<_>>()
            .into_iter();
        invariant.try_for_each(|(of_sub, of_sup)| self.assume_instance(of_sub, of_sup, given))
    }
}
