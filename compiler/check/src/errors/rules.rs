//! What the modular rules and the warnings about matches can find.

use emlc_core::patterns::{Pattern, Witness};
use emlc_core::{CaseId, ClassId, ConId, FieldId, FunctionId, Tables, UnitId, VarId};
use emlc_syntax::{Code, Span};

/// Wherever one has a `namesake`, that is an ordinary function which looks like the missing case
/// without its `extend`.
#[derive(Clone, Debug)]
pub enum RuleError {
    InterfaceTest {
        case: CaseId,
        interface: ClassId,
        span: Span,
    },
    Orphan(Orphan),

    MissingGlobalDefault {
        gap: Gap,
        owner: ClassId,
        namesake: Option<Span>,
    },
    MissingLocalDefault {
        gap: Gap,
        class: ClassId,
        hidden: Option<Case>,
        namesake: Option<Span>,
    },

    SamePattern {
        case: Case,
        twin: CaseId,
        stage: Stage,
    },
    /// No case has the pattern `both`, which is what the two have in common.
    Ambiguous {
        case: CaseId,
        rival: CaseId,
        both: Pattern,
        stage: Stage,
    },
    /// For some argument of the functor around them. A case for `both` may not be able to help.
    PossiblyAmbiguous {
        case: Case,
        rival: Case,
        both: Pattern,
        is_resolvable: bool,
    },

    /// `span` is that of the `super`, here and in the next.
    OverridesNothing {
        case: CaseId,
        span: Span,
        hidden: Option<Case>,
    },
    OverridesTwo {
        case: CaseId,
        span: Span,
        rivals: [Case; 2],
    },

    UsedTooEarly(TooEarly),

    HiddenSuperclass {
        by: Hider,
        class: ClassId,
        superclass: ClassId,
    },
    HiddenInterface {
        by: Hider,
        class: ClassId,
        interface: ClassId,
    },
    /// A client's class below `open` would fall in the gap.
    HiddenFunction {
        by: Hider,
        gap: Gap,
        open: ClassId,
        namesake: Option<Span>,
    },
    /// A client's case for a class below `open` would be ambiguous with it, on `both`.
    HiddenCase {
        by: Hider,
        case: Case,
        open: ClassId,
        both: Pattern,
    },
    /// The field at `span` has the name of `hidden`, and that opens the gap.
    ReusedField {
        span: Span,
        hidden: FieldId,
        gap: Gap,
    },

    MissingRule {
        span: Span,
        witness: Witness,
    },
    RefutableBinding {
        span: Span,
        witness: Witness,
    },
    /// With a `culprit` if one earlier rule is enough to cover it.
    RedundantRule {
        span: Span,
        matches_nothing: bool,
        culprit: Option<Culprit>,
    },
}

/// A case, with its pattern in normal form.
#[derive(Clone, Debug)]
pub struct Case {
    pub id: CaseId,
    pub pattern: Pattern,
}

/// Arguments of a function that have no case.
#[derive(Clone, Debug)]
pub struct Gap {
    pub function: FunctionId,
    pub witness: Witness,
    /// The cases that cover some of what was wanted.
    pub partial: Vec<CaseId>,
    /// The patterns of cases that would close it.
    pub mends: Vec<Pattern>,
}

#[derive(Clone, Debug)]
pub struct Orphan {
    pub case: Case,
    pub owner: ClassId,
    pub home: Home,
    pub mend: OrphanMend,
}

/// Whose unit an orphan belongs in: only the later of the two can name both.
#[derive(Clone, Copy, Debug)]
pub enum Home {
    Function,
    Owner,
}

#[derive(Clone, Debug)]
pub enum OrphanMend {
    MoveAboveCut,
    /// To this pattern, whose owner is a class of the case's own unit.
    Narrow(Pattern),
    /// Its home cannot name this class, which it tests.
    NewFunction(ClassId),
    MoveHome,
}

/// When two cases were compared.
#[derive(Clone, Copy, Debug)]
pub enum Stage {
    Unit,
    /// With the whole program, as one of them is glue.
    Link,
}

#[derive(Clone, Debug)]
pub struct TooEarly {
    /// The declaration that runs.
    pub span: Span,
    /// The functor application that made that declaration.
    pub application: Option<Span>,
    /// The mentions that lead from it to what still waits for `case`.
    pub chain: Vec<(Mentioned, Span)>,
    pub case: CaseId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mentioned {
    Var(VarId),
    Function(FunctionId),
    Class(ClassId),
}

#[derive(Clone, Copy, Debug)]
pub struct Hider {
    pub cause: HidingCause,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HidingCause {
    Signature,
    Local,
    Let,
    Shadowing,
}

/// The rule that leaves nothing to a later one.
#[derive(Clone, Copy, Debug)]
pub struct Culprit {
    pub span: Span,
    /// A variable in it, and the constructor that was probably meant.
    pub misspelling: Option<(VarId, ConId)>,
}

impl RuleError {
    pub fn span(&self, tables: &Tables) -> Span {
        match self {
            Self::InterfaceTest { span, .. }
            | Self::OverridesNothing { span, .. }
            | Self::OverridesTwo { span, .. }
            | Self::ReusedField { span, .. }
            | Self::MissingRule { span, .. }
            | Self::RefutableBinding { span, .. }
            | Self::RedundantRule { span, .. } => *span,
            Self::Orphan(Orphan { case, .. })
            | Self::SamePattern { case, .. }
            | Self::PossiblyAmbiguous { case, .. } => tables.cases[case.id].span,
            Self::Ambiguous { case, .. } => tables.cases[*case].span,
            Self::MissingGlobalDefault { gap, .. } => tables.functions[gap.function].span,
            Self::MissingLocalDefault { class, .. } => tables.classes[*class].span,
            Self::UsedTooEarly(early) => early.application.unwrap_or(early.span),
            Self::HiddenSuperclass { by, .. }
            | Self::HiddenInterface { by, .. }
            | Self::HiddenFunction { by, .. }
            | Self::HiddenCase { by, .. } => by.span,
        }
    }

    pub fn code(&self) -> Code {
        match self {
            Self::InterfaceTest { .. } => Code::InterfaceTest,
            Self::Orphan(_) => Code::OrphanCase,
            Self::MissingGlobalDefault { .. } => Code::MissingGlobalDefault,
            Self::MissingLocalDefault { .. } => Code::MissingLocalDefault,
            Self::SamePattern { .. } | Self::Ambiguous { .. } | Self::PossiblyAmbiguous { .. } => {
                Code::AmbiguousCases
            }
            Self::OverridesNothing { .. } | Self::OverridesTwo { .. } => Code::BadSuper,
            Self::UsedTooEarly(_) => Code::UsedTooEarly,
            Self::HiddenSuperclass { .. }
            | Self::HiddenInterface { .. }
            | Self::HiddenFunction { .. }
            | Self::HiddenCase { .. }
            | Self::ReusedField { .. } => Code::UnsafeHiding,
            Self::MissingRule { .. } | Self::RefutableBinding { .. } => Code::MissingRule,
            Self::RedundantRule { .. } => Code::RedundantRule,
        }
    }
}

impl Home {
    pub fn unit(self, tables: &Tables, function: FunctionId, owner: ClassId) -> UnitId {
        match self {
            Home::Function => tables.functions[function].unit,
            Home::Owner => tables.classes[owner].unit,
        }
    }
}
