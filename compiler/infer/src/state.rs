//! What inference knows, and how a constraint can fail.

use cranelift_entity::{SecondaryMap, entity_impl};
use emlc_core::{
    Arena, ClassId, Journal, Memo, Stack, Ty, TyConId, TyParamId, UnknownId, Variance,
};
use emlc_syntax::Span;
use rustc_hash::FxHashMap;

use crate::overload::Overloads;

/// Something that waits for an unknown, such as a field selection.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PendingId(u32);
entity_impl!(PendingId, "pending");

#[derive(Clone)]
pub struct Unknown {
    pub ty: Ty,
    /// How many declarations that may generalise it stand around it.
    pub level: u32,
    /// The type constructors from this one on were declared too late for it.
    pub(crate) tycon_limit: TyConId,
    pub equality: bool,
    pub overloads: Option<Overloads>,
    /// Set while it is the type of just this integer literal, and so may become its singleton.
    pub literal: Option<i64>,
    /// What a constraint that is still to come will put above it. It constrains nothing itself.
    pub foreseen: Option<Ty>,
    pub relations: Option<Box<Relations>>,
    pub waiting: Vec<PendingId>,
}

#[derive(Clone)]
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
    pub unknowns: Arena<UnknownId, Unknown>,
    pub level: u32,
    /// No unknown of a lower level may come to mention the parameter.
    pub param_levels: SecondaryMap<TyParamId, u32>,
    /// False until the program has a class, a bound, a singleton or a match type. Till then, an
    /// inequality is an equation.
    pub has_subtyping: bool,
    /// The unknowns with `relations`, in the order in which they got them.
    pub related: Stack<UnknownId>,
    /// What waited for an unknown of which more is known now.
    pub woken: Vec<PendingId>,
    /// The place of the constraint at hand.
    pub span: Span,
    /// The types that `Overloads` speaks of.
    pub overloadable: Vec<Ty>,
    /// Joins that have just failed.
    pub clashes: Vec<Clash>,
    /// The types that were made as joins, and not written.
    pub joins: Memo<Ty, ()>,
    /// Whether a functor's body is being looked at again.
    pub is_repeat: bool,
    /// The sealed classes whose lists of subclasses an answer has relied on.
    pub relied_on: Memo<ClassId, ()>,
    /// How many direct subclasses an earlier attempt found that some of those come to have.
    pub final_children: FxHashMap<Span, usize>,
    /// Types whose reduction has to wait, each with the unknown that stands for its result.
    pub postponed: Vec<(Ty, Ty, Variance)>,
    pub reductions: Reductions,
    /// The pairs of match types that are being compared.
    pub(crate) compared: Vec<((TyConId, TyConId), Comparison)>,
    /// The pairs of a class type and an existential that are being compared.
    pub(crate) packing: Vec<(Ty, Ty)>,
    /// The pairs of types whose disjointness is in question.
    pub(crate) separating: Vec<(Ty, Ty)>,
    /// The types of the variables in scope, which therefore have values.
    pub inhabited: Vec<Ty>,
    /// Whether a pattern has ever taught how two applications of an abstract type are related.
    pub(crate) has_abstract_facts: bool,
    /// `Some` inside a rule that assumes something: the equality unknowns solved since, by level.
    pub compared_inside: Option<Vec<(u32, Ty)>>,
    /// The unknowns that have just failed to become a record, each with that record.
    pub foiled: Vec<(UnknownId, Ty)>,
    /// Whether nothing is hidden, as for lowering.
    pub(crate) sees_all: bool,
    /// How many questions about class types have led to the one at hand.
    pub(crate) depth: u32,
    points: Vec<Point>,
}

/// What `Journal::roll_back` restores, beside the tables that restore themselves.
struct Point {
    has_subtyping: bool,
    is_repeat: bool,
}

/// A point is set only between structure-level declarations, where no question is under way.
impl Journal for Inference {
    fn begin(&mut self) {
        self.journals().into_iter().for_each(Journal::begin);
        self.points.push(Point { has_subtyping: self.has_subtyping, is_repeat: self.is_repeat });
    }

    fn commit(&mut self) {
        self.journals().into_iter().for_each(Journal::commit);
        self.points.pop();
    }

    fn roll_back(&mut self) {
        self.journals().into_iter().for_each(Journal::roll_back);
        let point = self.points.pop().expect("a point has been set");
        (self.has_subtyping, self.is_repeat) = (point.has_subtyping, point.is_repeat);
        (self.level, self.depth) = (0, 0);
        (self.woken, self.clashes, self.postponed, self.compared) = Default::default();
        (self.packing, self.separating, self.inhabited, self.foiled, self.compared_inside) =
            Default::default();
        self.reductions = Reductions::default();
    }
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
            unknowns: Arena::default(),
            level: 0,
            param_levels: SecondaryMap::new(),
            has_subtyping: false,
            related: Stack::default(),
            woken: Vec::new(),
            span: Span::BUILTIN,
            overloadable,
            clashes: Vec::new(),
            joins: Memo::default(),
            is_repeat: false,
            relied_on: Memo::default(),
            final_children: FxHashMap::default(),
            postponed: Vec::new(),
            reductions: Default::default(),
            compared: Vec::new(),
            packing: Vec::new(),
            separating: Vec::new(),
            inhabited: Vec::new(),
            foiled: Vec::new(),
            has_abstract_facts: false,
            compared_inside: None,
            sees_all: false,
            depth: 0,
            points: Vec::new(),
        }
    }

    fn journals(&mut self) -> [&mut dyn Journal; 4] {
        [&mut self.unknowns, &mut self.related, &mut self.joins, &mut self.relied_on]
    }
}

/// How far a comparison of two match types has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comparison {
    /// Their rules are being compared at all arguments, so inside those they count as the same.
    Generic,
    /// Their rules are being compared at some arguments, which says nothing of any others.
    Particular,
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

/// Why a type does not reduce.
#[derive(Clone)]
pub enum Halt {
    Waiting(UnknownId),
    /// The type as far as it went, and what stopped it.
    Stuck(Ty, Obstacle),
    /// The reductions that were under way when the fuel ran out.
    Diverges(Vec<Ty>),
}

#[derive(Clone, Copy)]
pub enum Obstacle {
    /// The scrutinee is neither below this pattern nor disjoint from it.
    Undecided {
        scrutinee: Ty,
        pattern: Ty,
        span: Span,
    },
    Uninhabited(Ty),
    NoRule(Ty),
    /// An operand is no singleton, or the result is no `int`.
    Operands,
}

#[derive(Default)]
pub struct Reductions {
    pub(crate) chain: Vec<Ty>,
    pub(crate) spent: u32,
    /// What the question at hand has found to be stuck. Without it, each level of nesting would
    /// double the work.
    pub(crate) stuck: FxHashMap<Ty, Obstacle>,
    /// Whether a `where` clause is being normalised, which then may not be consulted again.
    pub(crate) is_reading_given: bool,
    /// Results for types without variables. What is hidden may change, so it is cleared often.
    pub(crate) cache: FxHashMap<Vec<u32>, Ty>,
    /// The last such type whose chain grew too long, with that chain. Its error asks about it
    /// several times, and the budget would not pay for them all.
    pub(crate) endless: Option<(Vec<u32>, Vec<Ty>)>,
}

impl Reductions {
    pub fn forget_results(&mut self) {
        self.cache.clear();
        self.endless = None;
    }
}
