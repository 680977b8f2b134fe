//! The solver, and its unknowns.

use emlc_core::{ClassId, Tables, Ty, TyConId, TyKind, TyParamId, UnknownId};
use rustc_hash::FxHashSet;

use crate::overload::Overloads;
use crate::state::{Inference, Relations, Unknown};

pub struct Solver<'s> {
    pub tables: &'s mut Tables,
    pub state: &'s mut Inference,
}

impl Solver<'_> {
    pub fn fresh(&mut self) -> Ty {
        self.fresh_at(self.state.level, self.tables.tycons.next_key())
    }

    pub(crate) fn fresh_at(&mut self, level: u32, tycon_limit: TyConId) -> Ty {
        let ty = self.tables.types.add(TyKind::Unknown(self.state.unknowns.next_key()));
        self.state.unknowns.push(Unknown {
            ty,
            level,
            tycon_limit,
            equality: false,
            overloads: None,
            literal: None,
            foreseen: None,
            relations: None,
            waiting: Vec::new(),
        });
        ty
    }

    pub fn fresh_overloaded(&mut self, overloads: Overloads) -> Ty {
        let unknown = self.state.unknowns.next_key();
        let ty = self.fresh();
        self.state.unknowns[unknown].overloads = Some(overloads);
        ty
    }

    /// A fresh unknown for each parameter.
    pub fn fresh_for(&mut self, params: &[TyParamId]) -> Vec<Ty> {
        let fresh_one = |&param: &TyParamId| {
            let unknown = self.state.unknowns.next_key();
            let ty = self.fresh();
            self.state.unknowns[unknown].equality = self.tables.ty_params[param].equality;
            ty
        };
        params.iter().map(fresh_one).collect()
    }

    /// Whether every direct subclass of `class` has been declared, and none is a functor's unknown.
    /// If its unit goes on to declare another, that unit is checked again.
    pub fn is_complete(&mut self, class: ClassId) -> bool {
        let class = self.tables.classes[class].identity;
        let info = &self.tables.classes[class];
        let has_all =
            self.state.final_children.get(&info.span).is_none_or(|&it| it <= info.children.len());
        let is_complete = info.is_sealed && !info.is_formal && has_all;
        if is_complete {
            self.state.relied_on.insert(class, ());
        }
        is_complete
    }

    pub fn is_solved(&self, unknown: UnknownId) -> bool {
        self.tables.types.unknown(self.state.unknowns[unknown].ty) != Some(unknown)
    }

    /// The class types known to be below and above an unknown.
    pub fn bounds(&self, unknown: UnknownId) -> (Option<Ty>, Option<Ty>) {
        let relations = self.state.unknowns[unknown].relations.as_ref();
        relations.map_or((None, None), |relations| (relations.lower, relations.upper))
    }

    pub fn relations(&mut self, unknown: UnknownId) -> &mut Relations {
        let Inference { unknowns, related, span, .. } = self.state;
        unknowns[unknown].relations.get_or_insert_with(|| {
            related.push(unknown);
            Box::new(Relations {
                lower: None,
                upper: None,
                members: vec![],
                below: vec![],
                above: vec![],
                span: *span,
            })
        })
    }

    /// `start` and the unknowns that edges join it to, in either direction.
    pub fn component(&self, start: UnknownId) -> Vec<UnknownId> {
        self.reachable(start, |relations| [&relations.above, &relations.below])
    }

    /// `start` and the unknowns above it.
    pub fn at_or_above(&self, start: UnknownId) -> Vec<UnknownId> {
        self.reachable(start, |relations| [&relations.above, &[]])
    }

    fn reachable(&self, start: UnknownId, edges: fn(&Relations) -> [&[Ty]; 2]) -> Vec<UnknownId> {
        let mut found = vec![start];
        let mut seen = FxHashSet::default();
        let mut next = 0;
        while let Some(&unknown) = found.get(next) {
            next += 1;
            let Some(relations) = &self.state.unknowns[unknown].relations else { continue };
            let neighbours = edges(relations).into_iter().flatten();
            let unsolved = neighbours.filter_map(|&ty| self.tables.types.unknown(ty));
            found.extend(unsolved.filter(|&other| other != start && seen.insert(other)));
        }
        found
    }

    /// Keeps the unknowns in `ty` from being generalised above `level`. Says if that is news.
    pub fn pin(&mut self, ty: Ty, level: u32) -> bool {
        let mut changed = false;
        self.tables.types.walk(ty, |_, kind| {
            if let TyKind::Unknown(unknown) = kind {
                let unknown = &mut self.state.unknowns[*unknown];
                changed |= unknown.level > level;
                unknown.level = unknown.level.min(level);
            }
        });
        changed
    }

    /// `ty` with each unknown replaced by what is known of it, for a message.
    pub fn approximate(&mut self, ty: Ty) -> Ty {
        let ty = self.with_bounds(ty);
        self.normalise(ty).unwrap_or(ty)
    }

    fn with_bounds(&mut self, ty: Ty) -> Ty {
        // The second round reaches the arguments of the bounds that the first put in.
        let whole = self.tables.types.resolve(ty);
        (0..2).fold(ty, |ty, round| {
            let state = &*self.state;
            self.tables.types.rewrite(ty, &mut |types, ty| {
                let Some(unknown) = types.unknown(ty).map(|id| &state.unknowns[id]) else {
                    return ty;
                };
                let bound = unknown.relations.as_ref().and_then(|it| it.lower.or(it.upper));
                // An F-bound would unroll without end, so it stands only for the whole type.
                let is_recursive = |bound| types.any(bound, |part, _| part == ty);
                let bound = bound.filter(|&it| (round, ty) == (0, whole) || !is_recursive(it));
                let default = unknown.overloads.map(|set| state.overloadable[set.default_index()]);
                bound.or(default).unwrap_or(ty)
            })
        })
    }
}
