//! Unknown types, and the equations and inequalities between types.
//!
//! Shapes are unified as in ML. Only where a class may stand does an inequality remain: an unknown
//! then has a class type below or above it, and edges to other unknowns. Unknowns that edges join
//! form a *component*, and all of a component have one shape.

mod ancestry;
mod assume;
mod bounds;
mod disjoint;
mod exists;
mod lattice;
mod overload;
mod reduce;
mod reducer;
mod refined;
mod subtype;
mod unify;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use emlc_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

pub use ancestry::FoundField;
pub use assume::{Assumptions, Reach};
pub use overload::{Operator, Overloads};
pub use reduce::{Halt, Obstacle};
pub use reducer::Reducer;

use crate::classes::ClassId;
use crate::tables::{Tables, TyConId, TyParamId, Variance};
use crate::types::{Ty, TyKind, UnknownId};

/// Something that waits for an unknown, such as a field selection.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PendingId(u32);
entity_impl!(PendingId, "pending");

pub struct Unknown {
    pub ty: Ty,
    /// How many declarations that may generalise it stand around it.
    pub level: u32,
    /// The type constructors from this one on were declared too late for it.
    tycon_limit: TyConId,
    pub equality: bool,
    pub overloads: Option<Overloads>,
    /// Set while it is the type of just this integer literal, and so may become its singleton.
    pub literal: Option<i64>,
    /// What a constraint that is still to come will put above it. It constrains nothing itself.
    pub foreseen: Option<Ty>,
    pub relations: Option<Box<Relations>>,
    pub waiting: Vec<PendingId>,
}

pub struct Relations {
    /// The join of the class types below it, however indirectly.
    pub lower: Option<Ty>,
    /// The meet of the class types above it, however indirectly.
    pub upper: Option<Ty>,
    /// The class types that were put directly below it.
    pub members: Vec<Ty>,
    /// Types that were unknown when the edge was made.
    pub below: Vec<Ty>,
    pub above: Vec<Ty>,
    /// Where it was first constrained.
    pub span: Span,
}

pub struct Inference {
    pub unknowns: PrimaryMap<UnknownId, Unknown>,
    pub level: u32,
    /// No unknown of a lower level may come to mention the parameter.
    pub param_levels: SecondaryMap<TyParamId, u32>,
    /// False until the program has a class, a bound, a singleton or a match type. Till then, an
    /// inequality is an equation.
    pub has_subtyping: bool,
    /// The unknowns with `relations`, in the order in which they got them.
    pub related: Vec<UnknownId>,
    /// What waited for an unknown of which more is known now.
    pub woken: Vec<PendingId>,
    /// The place of the constraint at hand.
    pub span: Span,
    /// The types that `Overloads` speaks of.
    pub overloadable: Vec<Ty>,
    /// Joins that have just failed.
    pub clashes: Vec<Clash>,
    /// The types that were made as joins, and not written.
    pub joins: FxHashSet<Ty>,
    /// Whether a functor's body is being looked at again.
    pub is_repeat: bool,
    /// The sealed classes whose lists of subclasses an answer has relied on.
    pub relied_on: FxHashSet<ClassId>,
    /// How many direct subclasses an earlier run found that some of those come to have.
    pub final_children: FxHashMap<Span, usize>,
    /// Types whose reduction has to wait, each with the unknown that stands for its result.
    pub postponed: Vec<(Ty, Ty, Variance)>,
    pub reductions: reduce::Reductions,
    /// The pairs of match types that are being compared.
    compared: Vec<(TyConId, TyConId)>,
    /// Whether nothing is hidden, as for lowering.
    sees_all: bool,
    /// How many questions about class types have led to the one at hand.
    depth: u32,
}

/// Two class types below one unknown that share no ancestor. It is an error unless a type such as
/// `Object` is written above them.
#[derive(Clone, Copy)]
pub struct Clash {
    pub node: Ty,
    pub earlier: Ty,
    pub later: Ty,
    pub mismatch: Mismatch,
}

impl Inference {
    pub fn new(overloadable: Vec<Ty>) -> Inference {
        Inference {
            unknowns: PrimaryMap::new(),
            level: 0,
            param_levels: SecondaryMap::new(),
            has_subtyping: false,
            related: Vec::new(),
            woken: Vec::new(),
            span: Span::BUILTIN,
            overloadable,
            clashes: Vec::new(),
            joins: FxHashSet::default(),
            is_repeat: false,
            relied_on: FxHashSet::default(),
            final_children: FxHashMap::default(),
            postponed: Vec::new(),
            reductions: Default::default(),
            compared: Vec::new(),
            sees_all: false,
            depth: 0,
        }
    }
}

/// Why two types do not fit.
#[derive(Clone, Copy)]
pub enum Mismatch {
    /// These parts differ.
    Differ(Ty, Ty),
    /// The first class type is not below the second.
    NotSubclass(Ty, Ty),
    /// Two class types have nothing above both.
    NoJoin(Ty, Ty),
    /// Two class types have nothing below both.
    NoMeet(Ty, Ty),
    /// The unknown would have to contain itself.
    Circular(Ty),
    NoEquality(Ty),
    /// The second type is not one of those that the first may be.
    NotOverloaded(Ty, Ty),
    /// The type or type variable would leave its scope.
    Escapes(Ty),
    /// The question leads to ever larger ones.
    Endless,
    /// Reducing this type does not end.
    Diverges(Ty),
    /// What the wildcards of this type hide would have to be named.
    Hidden(Ty),
}

pub type Fit = Result<(), Mismatch>;

pub struct Solver<'s> {
    pub tables: &'s mut Tables,
    pub state: &'s mut Inference,
}

impl Solver<'_> {
    pub fn fresh(&mut self) -> Ty {
        self.fresh_at(self.state.level, self.tables.tycons.next_key())
    }

    fn fresh_at(&mut self, level: u32, tycon_limit: TyConId) -> Ty {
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
    /// If its unit goes on to declare another, the program is checked again.
    pub fn is_complete(&mut self, class: ClassId) -> bool {
        let class = self.tables.classes[class].identity;
        let info = &self.tables.classes[class];
        let has_all =
            self.state.final_children.get(&info.span).is_none_or(|&it| it <= info.children.len());
        let is_complete = info.is_sealed && !info.is_formal && has_all;
        self.state.relied_on.extend(is_complete.then_some(class));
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
