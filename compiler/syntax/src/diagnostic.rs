//! Errors and warnings as data. Only the command draws them.

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

macro_rules! codes {
    ($($variant:ident $text:literal $severity:ident,)*) => {
        /// A diagnostic's stable code. A released code keeps its text and its meaning.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code { $($variant,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn as_str(self) -> &'static str {
                match self { $(Code::$variant => $text,)* }
            }

            pub fn severity(self) -> Severity {
                match self { $(Code::$variant => Severity::$severity,)* }
            }
        }
    };
}

codes! {
    // Text and files.
    Syntax "syntax" Error,
    MissingFile "missing-file" Error,
    ImportCycle "import-cycle" Error,
    PathVariable "path-variable" Error,
    UnknownAnnotation "unknown-annotation" Warning,
    InterfaceOnly "interface-only" Error,
    LimitExceeded "limit-exceeded" Error,

    // The command and the tools that it runs.
    Toolchain "toolchain" Error,
    WriteFailed "write-failed" Error,
    InternalError "internal-error" Error,

    // Names and types.
    UnboundName "unbound-name" Error,
    DuplicateName "duplicate-name" Error,
    ReservedName "reserved-name" Error,
    TypeMismatch "type-mismatch" Error,
    TypeArity "type-arity" Error,
    TypeEscape "type-escape" Error,
    TypeVariable "type-variable" Error,
    AnnotationNeeded "annotation-needed" Error,
    UnknownField "unknown-field" Error,
    BadPattern "bad-pattern" Error,
    BadRecursion "bad-recursion" Error,
    LiteralRange "literal-range" Error,
    SignatureMismatch "signature-mismatch" Error,
    BadSignature "bad-signature" Error,
    ValueRestriction "value-restriction" Warning,

    // Classes and extensible functions.
    AbstractInstance "abstract-instance" Error,
    SealedClass "sealed-class" Error,
    BadInheritance "bad-inheritance" Error,
    NoOwner "no-owner" Error,
    NotExtensible "not-extensible" Error,
    InterfaceTest "interface-test" Error,
    BadSuper "bad-super" Error,
    BadBounds "bad-bounds" Error,
    Variance "variance" Error,
    BadWith "bad-with" Error,
    TypeRecursionLimit "type-recursion-limit" Error,
    AmbiguousField "ambiguous-field" Error,

    // Coverage and the modular rules.
    MissingGlobalDefault "missing-global-default" Error,
    MissingLocalDefault "missing-local-default" Error,
    OrphanCase "orphan-case" Error,
    AmbiguousCases "ambiguous-cases" Error,
    UsedTooEarly "used-too-early" Error,
    UnsafeHiding "unsafe-hiding" Error,
    MissingRule "missing-rule" Warning,
    RedundantRule "redundant-rule" Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    /// One line that stands alone: it is all that the short format prints.
    pub message: String,
    pub span: Span,
    /// What to write under `span`.
    pub label: Option<String>,
    /// Other places that take part.
    pub related: Vec<(Span, String)>,
    pub notes: Vec<String>,
    /// How to mend it.
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        let message = message.into();
        Diagnostic { code, message, span, label: None, related: vec![], notes: vec![], help: None }
    }

    pub fn is_error(&self) -> bool {
        self.code.severity() == Severity::Error
    }

    pub fn label(mut self, text: impl Into<String>) -> Diagnostic {
        self.label = Some(text.into());
        self
    }

    /// Points at a second place, unless that is built in.
    pub fn related(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        if span != Span::BUILTIN {
            self.related.push((span, text.into()));
        }
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Diagnostic {
        self.notes.push(text.into());
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Diagnostic {
        self.help = Some(text.into());
        self
    }
}
