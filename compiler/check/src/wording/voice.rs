//! Types and places, as a reader inside some structure would name them.

use emlc_core::{Tables, Ty, TyKind, show};
use emlc_infer::{Inference, Solver};
use emlc_syntax::{Diagnostic, Sources, Span};

pub struct Wording<'w> {
    pub tables: &'w mut Tables,
    pub inference: &'w mut Inference,
    pub sources: &'w Sources,
    /// The structures around the reader: `A.B.`.
    pub prefix: &'w str,
}

impl<'w> Wording<'w> {
    pub fn solver(&mut self) -> Solver<'_> {
        Solver { tables: self.tables, state: self.inference }
    }

    /// Points also at a declaration, unless that is the standard library's.
    pub fn with_declaration(&self, error: Diagnostic, span: Span, what: &str) -> Diagnostic {
        if span.is_library(self.sources) {
            error
        } else {
            error.related(span, format!("{what} is declared here"))
        }
    }

    pub fn show(&mut self, ty: Ty) -> String {
        let [shown] = self.show_all([ty]);
        shown
    }

    /// The types of one message, with what is known of their unknowns.
    pub fn show_all<const N: usize>(&mut self, types: [Ty; N]) -> [String; N] {
        let types = types.map(|ty| self.solver().approximate(ty));
        let mut printer = self.printer(&types);
        types.map(|ty| printer.print(ty))
    }

    pub fn printer(&self, types: &[Ty]) -> show::Printer<'_> {
        let mut printer = show::Printer::new(self.tables, types);
        printer.prefix = self.prefix;
        for &ty in types {
            self.tables.types.walk(ty, |_, kind| match *kind {
                TyKind::Unknown(it) if self.inference.unknowns[it].equality => {
                    _ = printer.equality.insert(it)
                }
                _ => {}
            });
        }
        printer
    }

    pub fn text(&self, span: Span) -> &'w str {
        span.text(self.sources)
    }
}
