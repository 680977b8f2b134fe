//! `typecase`. The instantiation at hand decides its rules, but for those that test a class.
//! In `Mode::Described` the description of the subject's type does, at run time.

use std::mem;

use emlc_core::{ExnId, Exp, TyKind, TypeRule};
use emlc_ir::{Operand, Ty};

use crate::classes::Capture;
use crate::expression::Dest;
use crate::lowerer::Lowerer;
use crate::types::{Mode, Mono, Subst, class_tested_by_tag};
use crate::value::Val;
use crate::variables::Key;

impl<'p> Lowerer<'p> {
    pub fn typecase(&mut self, whole: &Exp, subject: &'p Exp, rules: &'p [TypeRule], dest: Dest) {
        let value = self.value(subject);
        if self.monos.mode == Mode::Described {
            self.try_described_rules(subject, value, rules, dest);
        } else if self.try_exact_rules(whole, subject, value, rules, dest) {
            return;
        }
        let failure = self.raise_block(ExnId::MATCH, whole.span);
        self.code.jump(failure, &[]);
    }

    /// Says whether a rule is sure to run. If not, carries on where none has matched.
    fn try_exact_rules(
        &mut self,
        whole: &Exp,
        subject: &Exp,
        value: Val,
        rules: &'p [TypeRule],
        dest: Dest,
    ) -> bool {
        let (subst, result) = (self.frame.subst, self.mono(whole.ty));
        let exact = self.monos.reduce(subject.ty, subst);
        for rule in rules {
            if let Some(bound) = self.monos.bind(subject.ty, rule.pattern, &rule.binders, subst) {
                let args = self.monos.arguments(&rule.binders, &bound, Subst::EMPTY);
                let inner = self.monos.extend(subst, &rule.binders, args);
                self.run_type_rule(rule, inner, value, result, dest);
                return true;
            }
            let TyKind::Class(class, args) = self.tables.types.kind(rule.pattern) else { continue };
            if !self.monos.view().types.is_class(exact) || !self.is_tested_by_tag(rule) {
                continue;
            }
            let class = self.tables.classes[*class].identity;
            let object = self.word(value.clone());
            let test = Capture { class, args, captures: &rule.binders };
            for inner in self.capture(test, subject.ty, subst) {
                let (yes, no) = (self.code.new_block(), self.code.new_block());
                let instance = self.passing_instance(test, inner);
                self.switch_on_class(object, subject.ty, vec![(instance, yes)], no);
                self.code.start(yes);
                self.run_type_rule(rule, inner, value.clone(), result, dest);
                self.code.start(no);
            }
        }
        false
    }

    /// Carries on where no rule has matched.
    fn try_described_rules(
        &mut self,
        subject: &Exp,
        value: Val,
        rules: &'p [TypeRule],
        dest: Dest,
    ) {
        let (description, subst) = (self.describe(subject.ty), self.frame.subst);
        for rule in rules {
            let matched = self.code.function.add_block(&vec![Ty::Ref; rule.binders.len()]);
            let mut next = self.code.new_block();
            let parts = self.match_description(description, rule.pattern, &rule.binders, next);
            self.require_class_bounds(rule.pattern, &rule.binders, next);
            self.code.jump(matched, &parts);
            let inner = self.monos.extend_by_erased(subst, &rule.binders);
            if let TyKind::Class(class, args) = self.tables.types.kind(rule.pattern)
                && self.is_tested_by_tag(rule)
            {
                self.code.start(next);
                next = self.code.new_block();
                self.require_instance(description, next);
                let (object, yes) = (self.word(value.clone()), self.code.new_block());
                let instance = self.instance(*class, args, inner);
                self.switch_on_class(object, subject.ty, vec![(instance, yes)], next);
                self.code.start(yes);
                let test = Capture { class: *class, args, captures: &rule.binders };
                let parts = self.bind_captures(object, test);
                self.require_equalities(&rule.binders, &parts, next);
                self.code.jump(matched, &parts);
            }
            let parts = self.code.start(matched);
            self.bind_descriptions(&rule.binders, &parts);
            self.run_type_rule(rule, inner, value.clone(), Mono::OBJECT, dest);
            self.code.start(next);
        }
    }

    fn is_tested_by_tag(&self, rule: &TypeRule) -> bool {
        class_tested_by_tag(self.tables, rule.pattern, &rule.binders).is_some()
    }

    fn run_type_rule(
        &mut self,
        rule: &'p TypeRule,
        subst: Subst,
        value: Val,
        result: Mono,
        dest: Dest,
    ) {
        let outer = mem::replace(&mut self.frame.subst, subst);
        if let Some(var) = rule.var {
            self.bind(Key::Var(var), value);
        }
        let own = self.mono(rule.body.ty);
        if self.monos.words(own) == self.monos.words(result) {
            self.deliver_expression(&rule.body, dest);
        } else {
            // Either the rule cannot run, or the whole has a stuck type and nothing can read it.
            self.value(&rule.body);
            let nothing = self.monos.words(result).into_iter().map(Operand::filler).collect();
            self.deliver(Val::Words(nothing), dest);
        }
        self.frame.subst = outer;
    }
}
