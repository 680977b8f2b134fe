//! What is true of a function expression at every instantiation: its parameters, its size and
//! its free variables.

use std::rc::Rc;

use emlc_core::visit::each_pat;
use emlc_core::{Dec, Exp, ExpKind, Pat, PatKind, Rule};

use super::LambdaId;
use crate::lowerer::Lowerer;
use crate::matching::{needs_no_test, reads_cell};
use crate::variables::{Key, declared_keys};

pub struct Lambda<'p> {
    pub exp: &'p Exp,
    /// The parameters of the `fn`s around `rules` that do nothing but take them.
    pub outer_params: Rc<[&'p Pat]>,
    pub rules: &'p [Rule],
    /// Sorted, and without structure-level names.
    pub free: Rc<[Key]>,
    /// How many expressions it has.
    pub size: usize,
}

impl<'p> Lambda<'p> {
    pub fn arity(&self) -> usize {
        self.outer_params.len() + self.rules[0].pats.len()
    }

    /// The patterns that an argument meets.
    pub fn patterns(&self, argument: usize) -> impl Iterator<Item = &'p Pat> + use<'p> {
        let outer = self.outer_params.get(argument).copied();
        let index = argument.saturating_sub(self.outer_params.len());
        let rules = if outer.is_some() { &[] } else { self.rules };
        outer.into_iter().chain(rules.iter().map(move |rule| &rule.pats[index]))
    }

    pub fn first_pattern(&self, argument: usize) -> &'p Pat {
        self.patterns(argument).next().expect("a function has a rule")
    }
}

#[derive(Default)]
struct Usage {
    mentioned: Vec<Key>,
    bound: Vec<Key>,
    size: usize,
}

impl Usage {
    fn pattern(&mut self, pat: &Pat) {
        each_pat(pat, &mut |pat| match pat.kind {
            PatKind::Bind(var, _) => self.bound.push(Key::Var(var)),
            PatKind::Exn(exn, _) => self.mentioned.push(Key::Exn(exn)),
            _ => {}
        });
    }
}

impl<'p> Lowerer<'p> {
    pub(super) fn lambda(&mut self, exp: &'p Exp) -> LambdaId {
        if let Some(&id) = self.functions.lambda_ids.get(&std::ptr::from_ref(exp)) {
            return id;
        }
        let ExpKind::Fn(rules) = &exp.kind else { unreachable!("a lambda is a `fn`") };
        let (mut outer_params, mut rules) = (Vec::new(), &rules[..]);
        while let [Rule { pats, body: Exp { kind: ExpKind::Fn(inner), .. } }] = rules
            && pats.iter().all(|pat| needs_no_test(self.tables, pat) && !reads_cell(pat))
        {
            outer_params.extend(pats);
            rules = inner;
        }
        let mut usage = Usage::default();
        outer_params.iter().for_each(|pat| usage.pattern(pat));
        self.scan_rules(rules, &mut usage);
        let (size, outer_params) = (usage.size, outer_params.into());
        let free = self.free_keys(usage).into();
        let id = self.functions.lambdas.push(Lambda { exp, outer_params, rules, free, size });
        self.functions.lambda_ids.insert(exp, id);
        id
    }

    /// The local names that `pat = exp` needs from around it.
    pub(super) fn free_in_binding(&mut self, pat: &Pat, exp: &'p Exp) -> Vec<Key> {
        let mut usage = Usage::default();
        usage.pattern(pat);
        self.scan(exp, &mut usage);
        self.free_keys(usage)
    }

    fn free_keys(&self, Usage { mut mentioned, mut bound, .. }: Usage) -> Vec<Key> {
        mentioned.sort_unstable();
        mentioned.dedup();
        bound.sort_unstable();
        mentioned
            .retain(|key| bound.binary_search(key).is_err() && !self.top.homes.contains_key(key));
        mentioned
    }

    fn scan_rules(&mut self, rules: &'p [Rule], usage: &mut Usage) {
        for rule in rules {
            rule.pats.iter().for_each(|pat| usage.pattern(pat));
            self.scan(&rule.body, usage);
        }
    }

    fn scan_declaration(&mut self, dec: &'p Dec, usage: &mut Usage) {
        match dec {
            Dec::Val { pat, exp, .. } => {
                usage.pattern(pat);
                return self.scan(exp, usage);
            }
            Dec::Rec { binds, .. } => binds.iter().for_each(|bind| self.scan(&bind.1, usage)),
            _ => {}
        }
        declared_keys(dec, &mut |key| usage.bound.push(key));
    }

    fn scan(&mut self, exp: &'p Exp, usage: &mut Usage) {
        usage.size += 1;
        match &exp.kind {
            ExpKind::Var(var, _) => usage.mentioned.push(Key::Var(*var)),
            ExpKind::Exn(exn) => usage.mentioned.push(Key::Exn(*exn)),
            ExpKind::Super => usage.mentioned.push(Key::Super),
            ExpKind::Fn(_) => {
                let id = self.lambda(exp);
                let inner = &self.functions.lambdas[id];
                usage.mentioned.extend(inner.free.iter());
                usage.size += inner.size;
            }
            ExpKind::Record(fields) => fields.iter().for_each(|field| self.scan(&field.1, usage)),
            ExpKind::With(base, fields) => {
                self.scan(base, usage);
                fields.iter().for_each(|field| self.scan(&field.1, usage));
            }
            ExpKind::List(parts) | ExpKind::Sequence(parts) => {
                parts.iter().for_each(|part| self.scan(part, usage));
            }
            ExpKind::Select(part, ..) | ExpKind::Raise(part) => self.scan(part, usage),
            ExpKind::Apply(first, second) | ExpKind::While(first, second) => {
                self.scan(first, usage);
                self.scan(second, usage);
            }
            ExpKind::If(condition, yes, no) => {
                [condition, yes, no].into_iter().for_each(|part| self.scan(part, usage));
            }
            ExpKind::Case(first, rules) | ExpKind::Handle(first, rules) => {
                self.scan(first, usage);
                self.scan_rules(rules, usage);
            }
            ExpKind::TypeCase(subject, rules) => {
                self.scan(subject, usage);
                usage.bound.extend(rules.iter().filter_map(|rule| rule.var).map(Key::Var));
                rules.iter().for_each(|rule| self.scan(&rule.body, usage));
            }
            ExpKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.scan_declaration(dec, usage));
                self.scan(body, usage);
            }
            ExpKind::Const(_)
            | ExpKind::Overloaded(_)
            | ExpKind::Con(_)
            | ExpKind::New(..)
            | ExpKind::Function(..)
            | ExpKind::Primitive(_)
            | ExpKind::Import(_)
            | ExpKind::Error => {}
        }
    }
}
