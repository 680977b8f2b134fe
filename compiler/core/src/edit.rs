//! Changing typed core in place.

use crate::typed::{Dec, Exp, ExpKind, Pat, PatKind, Rule};

/// Each node is edited after the nodes inside it.
pub trait Editor {
    fn edit_dec(&mut self, _dec: &mut Dec) {}

    fn edit_exp(&mut self, _exp: &mut Exp) {}

    fn edit_pat(&mut self, pat: &mut Pat);

    fn dec(&mut self, dec: &mut Dec) {
        match dec {
            Dec::Val { pat, exp, .. } => {
                self.pat(pat);
                self.exp(exp);
            }
            Dec::Rec { binds, .. } => binds.iter_mut().for_each(|bind| self.exp(&mut bind.1)),
            Dec::Class(body) => {
                let all = body.super_argument.iter_mut().chain(&mut body.initialisers);
                all.for_each(|exp| self.exp(exp));
            }
            Dec::Case(_, body) => self.exp(body),
            Dec::Exception(_) | Dec::Function(_) => {}
        }
        self.edit_dec(dec);
    }

    fn rules(&mut self, rules: &mut [Rule]) {
        for rule in rules {
            rule.pats.iter_mut().for_each(|pat| self.pat(pat));
            self.exp(&mut rule.body);
        }
    }

    fn exp(&mut self, exp: &mut Exp) {
        match &mut exp.kind {
            ExpKind::Record(fields) => fields.iter_mut().for_each(|field| self.exp(&mut field.1)),
            ExpKind::List(parts) | ExpKind::Sequence(parts) => {
                parts.iter_mut().for_each(|it| self.exp(it))
            }
            ExpKind::Select(inner, ..) | ExpKind::Raise(inner) => self.exp(inner),
            ExpKind::Apply(a, b) | ExpKind::While(a, b) => {
                [a, b].into_iter().for_each(|it| self.exp(it))
            }
            ExpKind::If(a, b, c) => [a, b, c].into_iter().for_each(|it| self.exp(it)),
            ExpKind::With(instance, fields) => {
                self.exp(instance);
                fields.iter_mut().for_each(|field| self.exp(&mut field.1));
            }
            ExpKind::TypeCase(subject, rules) => {
                self.exp(subject);
                rules.iter_mut().for_each(|rule| self.exp(&mut rule.body));
            }
            ExpKind::Fn(rules) => self.rules(rules),
            ExpKind::Case(inner, rules) | ExpKind::Handle(inner, rules) => {
                self.exp(inner);
                self.rules(rules);
            }
            ExpKind::Let(decs, body) => {
                decs.iter_mut().for_each(|dec| self.dec(dec));
                self.exp(body);
            }
            _ => {}
        }
        self.edit_exp(exp);
    }

    fn pat(&mut self, pat: &mut Pat) {
        match &mut pat.kind {
            PatKind::Bind(_, inner) | PatKind::Ref(inner) => self.pat(inner),
            PatKind::Con(_, inner) | PatKind::Exn(_, inner) => {
                inner.iter_mut().for_each(|it| self.pat(it))
            }
            PatKind::Record(fields) => fields.iter_mut().for_each(|field| self.pat(&mut field.1)),
            PatKind::Class(test) => test.fields.iter_mut().for_each(|field| self.pat(&mut field.1)),
            PatKind::Wild | PatKind::Const(_) | PatKind::Error => {}
        }
        self.edit_pat(pat);
    }
}
