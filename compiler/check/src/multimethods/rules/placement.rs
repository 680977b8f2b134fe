//! What a case may test, and where it may stand: `interface-test` and `orphan-case`.

use emlc_core::patterns::{Pattern, owned_by};
use emlc_core::visit::each_pat;
use emlc_core::{CaseId, FunctionId, PatKind, UnitId};

use super::case_index::{Entry, Standing};
use super::unit_check::UnitCheck;
use crate::errors::rules::{Home, Orphan, OrphanMend, RuleError};

impl UnitCheck<'_> {
    pub(super) fn placement(&mut self) {
        for &case in &self.tables.units[self.unit].cases {
            let Some(entry) = self.cases.get(case) else { continue };
            match entry.standing {
                Standing::Regular | Standing::Glue => {}
                Standing::Orphan => self.errors.push(self.orphan(case, entry)),
                Standing::TestsInterface => self.interface_tests(case),
            }
        }
    }

    fn interface_tests(&mut self, case: CaseId) {
        let tables = self.tables;
        for pat in &tables.cases[case].pats {
            each_pat(pat, &mut |pat| {
                if let PatKind::Class(class) = &pat.kind
                    && tables.classes[class.class].is_interface
                    && Pattern::of(tables, pat) != Some(Pattern::Any)
                {
                    let (interface, span) = (class.class, pat.span);
                    self.errors.push(RuleError::InterfaceTest { case, interface, span });
                }
            });
        }
    }

    fn orphan(&self, case: CaseId, entry: &Entry) -> RuleError {
        let tables = self.tables;
        let (function, owner) = (tables.cases[case].function, entry.owner);
        let is_owner_later = tables.classes[owner].unit > tables.functions[function].unit;
        let home = if is_owner_later { Home::Owner } else { Home::Function };
        let mend = self.mend_orphan(function, entry, home.unit(tables, function, owner));
        RuleError::Orphan(Orphan { case: self.cases.case(case), owner, home, mend })
    }

    fn mend_orphan(&self, function: FunctionId, entry: &Entry, home: UnitId) -> OrphanMend {
        let tables = self.tables;
        if tables.cut_between(home, self.unit).is_some() {
            return OrphanMend::MoveAboveCut;
        }
        let named = entry.pattern.classes();
        let mut candidates = named.iter().chain(&tables.units[self.unit].classes).copied();
        let own_subclass = candidates.find(|&class| {
            let info = &tables.classes[class];
            info.unit == self.unit && !info.is_interface && tables.is_subclass(class, entry.owner)
        });
        let narrowed = own_subclass
            .and_then(|class| entry.pattern.meet(&owned_by(tables, function, class), tables));
        let unseen = named.into_iter().find(|&class| tables.classes[class].unit > home);
        match (narrowed, unseen) {
            (Some(pattern), _) => OrphanMend::Narrow(pattern),
            (None, Some(class)) => OrphanMend::NewFunction(class),
            (None, None) => OrphanMend::MoveHome,
        }
    }
}
