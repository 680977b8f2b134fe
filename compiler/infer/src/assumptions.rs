//! What is being taken as given, and taking it back.

use emlc_core::{Bound, Ty, TyKind, TyParamId, Types, Variance};

use crate::solver::Solver;

/// Which parameters an assumption may speak of.
#[derive(Default)]
pub enum Reach {
    /// Only those that a pattern is binding.
    #[default]
    Captures,
    Any,
    /// A declaration's own. If the flag is false, each must stay a parameter.
    Own(Vec<TyParamId>, bool),
}

#[derive(Default)]
pub struct Assumptions {
    pub reach: Reach,
    /// Whether they are a `where` clause's own, which every use must meet as they are normalised.
    /// Others have been shown elsewhere, perhaps by what an abstract type hides.
    pub is_demand: bool,
    /// The level of the rule whose patterns teach them.
    pub level: u32,
    /// A pattern's type arguments that are not determined yet, with their class's variances.
    pub captures: Vec<(TyParamId, Variance)>,
    /// Those that are still captures, though they have been given a shape.
    pub shaped: Vec<TyParamId>,
    /// The parameters whose own type arguments have been given names.
    pub(crate) opened: Vec<TyParamId>,
    pub(crate) trail: Vec<Undo>,
}

pub(crate) enum Undo {
    Link(TyParamId),
    /// A capture that stands for a shape over stand-ins. Afterwards that is only its bound, so that
    /// lowering reads the whole of it from the instance.
    Shape(TyParamId),
    Upper(TyParamId),
    Lower(TyParamId),
    Residual(TyParamId),
    /// A parameter for a part of a shape. Afterwards it is a type above it, which lowering finds alike.
    StandIn(TyParamId, Ty),
}

impl Undo {
    fn param(&self) -> TyParamId {
        let (Undo::Link(param)
        | Undo::Shape(param)
        | Undo::Upper(param)
        | Undo::Lower(param)
        | Undo::Residual(param)
        | Undo::StandIn(param, _)) = *self;
        param
    }
}

impl Assumptions {
    pub fn new(reach: Reach) -> Assumptions {
        Assumptions { reach, ..Assumptions::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.trail.is_empty() && self.captures.is_empty()
    }

    /// The parameters of which something is assumed.
    pub fn subjects(&self) -> impl Iterator<Item = TyParamId> {
        self.trail.iter().map(Undo::param)
    }

    pub(crate) fn capture(&self, param: TyParamId) -> Option<Variance> {
        self.captures.iter().find(|capture| capture.0 == param).map(|capture| capture.1)
    }

    pub(crate) fn reaches(&self, param: TyParamId) -> bool {
        match &self.reach {
            Reach::Captures => self.capture(param).is_some(),
            Reach::Any => true,
            Reach::Own(own, _) => own.contains(&param),
        }
    }
}

impl Solver<'_> {
    /// A declaration's parameters, once its constraints have been assumed.
    pub fn remaining(&self, given: Assumptions) -> Vec<TyParamId> {
        let Reach::Own(mut all, _) = given.reach else { return Vec::new() };
        all.retain(|&param| self.param(self.tables.ty_params[param].ty) == Some(param));
        all
    }

    pub fn retract(&mut self, given: &mut Assumptions) {
        given.opened.clear();
        given.shaped.clear();
        let stand_ins = given.trail.iter().filter_map(|undo| match *undo {
            Undo::StandIn(part, model) => Some(self.above_stand_in(part, model)),
            _ => None,
        });
        let mut stand_ins: Vec<Ty> = stand_ins.collect();
        let (kinds, mut shapes) = (self.kinds_of_captures(given), Vec::new());
        for undo in given.trail.drain(..).rev() {
            let param = undo.param();
            let info = &mut self.tables.ty_params[param];
            match undo {
                Undo::Link(_) => self.tables.types.unlink(info.ty, TyKind::Param(param)),
                Undo::Shape(_) => {
                    shapes.push((param, self.tables.types.resolve(info.ty)));
                    self.tables.types.unlink(info.ty, TyKind::Param(param));
                }
                Undo::Upper(_) => _ = info.upper.pop(),
                Undo::Lower(_) => _ = info.lower.pop(),
                Undo::Residual(_) => _ = info.residual.pop(),
                Undo::StandIn(_, model) => {
                    // Two stand-ins that were equated must not each become the other.
                    let own = info.ty;
                    let above = stand_ins.pop().filter(|&it| !self.tables.mentions(it, param));
                    self.tables.types.link(own, above.unwrap_or(model));
                }
            }
        }
        // Lowering copies a rule only for the instances whose arguments are represented so.
        for (capture, ty) in shapes.into_iter().chain(kinds) {
            let upper = &mut self.tables.ty_params[capture].upper;
            upper.extend(upper.is_empty().then_some(Bound { ty, span: self.state.span }));
        }
    }

    /// For each capture that has bounds, what those say of its representation.
    fn kinds_of_captures(&self, given: &Assumptions) -> Vec<(TyParamId, Ty)> {
        let kind = |param: TyParamId| {
            let own = self.tables.ty_params[param].ty;
            let scalar =
                self.tables.upper_closure(own).into_iter().find(|&it| self.has_singletons(it));
            let is_capture =
                self.state.param_levels[param] >= given.level && self.param(own) == Some(param);
            scalar
                .or(self.is_instance(own).then_some(Types::OBJECT))
                .filter(|_| is_capture)
                .map(|it| (param, it))
        };
        given.subjects().filter_map(kind).collect()
    }

    /// A type that all of the stand-in's values have. Its model may be only a lower bound.
    fn above_stand_in(&mut self, part: TyParamId, model: Ty) -> Ty {
        let info = &self.tables.ty_params[part];
        let upper: Vec<Ty> = info.upper.iter().map(|bound| bound.ty).collect();
        if self.param(info.ty) != Some(part) {
            self.tables.types.resolve(info.ty)
        } else if info.lower.is_empty() {
            model
        } else if self.is_instance(model) {
            let classes = upper.into_iter().flat_map(|bound| self.tables.upper_closure(bound));
            self.intersection(classes.filter(|&it| self.tables.types.is_class(it)).collect())
        } else {
            self.widened(model).unwrap_or(model)
        }
    }
}
