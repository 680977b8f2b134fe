//! Pattern matching.
//!
//! `decision` tests a value until it knows the first rule that matches. The rule's variables are
//! then read from the value again, so that any number of paths can share one copy of its body.

mod decision;
mod parts;
mod strings;

use std::mem;

use emlc_core::visit::{each_exp, each_pat};
use emlc_core::{ClassPat, Dec, ExnId, ExpKind, Pat, PatKind, Rule, Tables, TyKind, VarId};
use emlc_ir::Block;
use emlc_syntax::Span;
use parts::parts;

use crate::classes::Capture;
use crate::expression::Dest;
use crate::lowerer::Lowerer;
use crate::value::Val;
use crate::variables::Key;

pub use decision::Arm;

/// Visits every pattern in a declaration, and every part of each.
pub fn each_pattern<'p>(tables: &'p Tables, dec: &'p Dec, visit: &mut impl FnMut(&'p Pat)) {
    let own = |dec: &'p Dec| match dec {
        Dec::Val { pat, .. } => std::slice::from_ref(pat),
        Dec::Case(case, _) => &tables.cases[*case].pats[..],
        _ => &[],
    };
    own(dec).iter().for_each(|pat| each_pat(pat, visit));
    each_exp(dec, &mut |exp| match &exp.kind {
        ExpKind::Let(decs, _) => decs.iter().flat_map(own).for_each(|pat| each_pat(pat, visit)),
        ExpKind::Fn(rules) | ExpKind::Case(_, rules) | ExpKind::Handle(_, rules) => {
            rules.iter().flat_map(|rule| &rule.pats).for_each(|pat| each_pat(pat, visit));
        }
        _ => {}
    });
}

fn has_part(pat: &Pat, is_wanted: impl Fn(&PatKind) -> bool) -> bool {
    let mut found = false;
    each_pat(pat, &mut |part| found |= is_wanted(&part.kind));
    found
}

/// Whether what a pattern finds depends on when it is matched.
pub fn reads_cell(pat: &Pat) -> bool {
    has_part(pat, |kind| matches!(kind, PatKind::Ref(_)))
}

/// Visits the variables that would be the same if the pattern were matched again later.
pub fn each_stable_variable(pat: &Pat, visit: &mut impl FnMut(VarId)) {
    match pat.kind {
        PatKind::Ref(_) => return,
        PatKind::Bind(var, _) => visit(var),
        _ => {}
    }
    parts(pat).for_each(|(_, part)| each_stable_variable(part, visit));
}

/// Whether the pattern's type is a bare variable. Then only a class pattern can have shown what
/// its value is, and nothing may look into the value until that has matched.
pub fn is_taught(tables: &Tables, pat: &Pat) -> bool {
    let is_variable = |ty| matches!(tables.types.kind(ty), TyKind::Param(_));
    is_variable(pat.ty) && tables.upper_closure(pat.ty).into_iter().all(is_variable)
}

/// Whether every value of the pattern's static type is of its class.
pub fn is_implied(tables: &Tables, pat: &Pat, class: &ClassPat) -> bool {
    let mut known = tables.upper_closure(pat.ty).into_iter().filter_map(|ty| tables.class_of(ty));
    class.captures.is_empty() && known.any(|known| tables.is_subclass(known, class.class))
}

/// Whether a pattern must test the value itself, whatever its parts do.
fn has_test(tables: &Tables, pat: &Pat) -> bool {
    match &pat.kind {
        PatKind::Const(_) | PatKind::Exn(..) => true,
        PatKind::Con(con, _) => tables.siblings(*con).len() > 1,
        PatKind::Class(class) => !is_implied(tables, pat, class),
        _ => false,
    }
}

pub fn needs_no_test(tables: &Tables, pat: &Pat) -> bool {
    !has_test(tables, pat) && parts(pat).all(|(_, part)| needs_no_test(tables, part))
}

impl<'p> Lowerer<'p> {
    /// Runs the first rule that matches, or leaves for the block that `failure` gives.
    pub fn match_rules(
        &mut self,
        values: &[Val],
        rules: &'p [Rule],
        dest: Dest,
        failure: impl FnOnce(&mut Self) -> Block,
    ) {
        if rules[0].pats.iter().all(|pat| needs_no_test(self.tables, pat)) {
            return self.run_rule(values, &rules[0], dest);
        }
        let (mut arms, mut owners) = (Vec::new(), Vec::new());
        for rule in rules {
            for subst in self.pattern_instantiations(&rule.pats, self.frame.subst) {
                arms.push(Arm { pats: &rule.pats, subst, target: self.code.new_block() });
                owners.push(rule);
            }
        }
        let failure = failure(self);
        self.choose_arm(values, &arms, failure, false);
        for (arm, rule) in arms.iter().zip(owners) {
            self.code.start(arm.target);
            let outer = mem::replace(&mut self.frame.subst, arm.subst);
            self.run_rule(values, rule, dest);
            self.frame.subst = outer;
        }
    }

    fn run_rule(&mut self, values: &[Val], rule: &'p Rule, dest: Dest) {
        self.bind_patterns(&rule.pats, values);
        self.deliver_expression(&rule.body, dest);
    }

    pub fn match_or_raise(&mut self, pat: &'p Pat, value: Val, exn: ExnId, span: Span) {
        if !needs_no_test(self.tables, pat) {
            let (failure, target) = (self.raise_block(exn, span), self.code.new_block());
            let pats = std::slice::from_ref(pat);
            let substs = self.pattern_instantiations(pats, self.frame.subst);
            let arms: Vec<_> =
                substs.into_iter().map(|subst| Arm { pats, subst, target }).collect();
            self.choose_arm(std::slice::from_ref(&value), &arms, failure, false);
            self.code.start(target);
        }
        self.bind_pattern(pat, value);
    }

    pub fn bind_patterns(&mut self, pats: &'p [Pat], values: &[Val]) {
        pats.iter().zip(values).for_each(|(pat, value)| self.bind_pattern(pat, value.clone()));
    }

    /// Binds one variable of a pattern that is known to match, and reads nothing else.
    pub fn bind_variable(&mut self, var: VarId, pat: &'p Pat, value: Val) {
        let binds = |kind: &PatKind| matches!(*kind, PatKind::Bind(own, _) if own == var);
        match parts(pat).find(|(_, part)| has_part(part, binds)) {
            Some((step, part)) => {
                let inner = self.part(&value, pat, (step, part));
                self.bind_variable(var, part, inner);
            }
            None => self.bind(Key::Var(var), value),
        }
    }

    /// Binds the variables of a pattern that is known to match.
    pub fn bind_pattern(&mut self, pat: &'p Pat, value: Val) {
        if let PatKind::Class(test) = &pat.kind
            && !self.described(&test.captures).is_empty()
        {
            let object = self.word(value.clone());
            self.bind_captures(object, Capture::of(test));
        }
        for (step, part) in parts(pat) {
            if !matches!(part.kind, PatKind::Wild) {
                let inner = self.part(&value, pat, (step, part));
                self.bind_pattern(part, inner);
            }
        }
        if let PatKind::Bind(var, _) = pat.kind {
            self.bind(Key::Var(var), value);
        }
    }
}
