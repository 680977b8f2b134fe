//! What the names in scope stand for, and the declarations that bind them.

use emlc_core::visit::each_pat;
use emlc_core::{Dec, ExnId, Exp, ExpKind, Pat, PatKind, Ty as CoreTy, TyParamId, VarId};
use emlc_syntax::Span;
use rustc_hash::FxHashMap;

use crate::functions::{Origin, ScopeId};
use crate::lowerer::Lowerer;
use crate::matching::{needs_no_test, reads_cell};
use crate::types::Subst;
use crate::value::{Val, Words};

/// Something that a function may capture.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    Var(VarId),
    /// The identity of an exception.
    Exn(ExnId),
    Super,
    /// The description of what a type parameter stands for. These sort last.
    Type(TyParamId),
}

/// The surroundings of the code being lowered. Ids are unique, so nothing is ever unbound again.
pub struct Frame {
    pub bindings: FxHashMap<Key, Val>,
    pub subst: Subst,
    pub origin: Origin,
    /// The scope of the function being lowered, with its words.
    pub own_scope: Option<(ScopeId, Words)>,
    /// Whether the code runs at most once, so that its mutable objects may be static.
    pub runs_once: bool,
}

impl Default for Frame {
    fn default() -> Frame {
        let bindings = FxHashMap::default();
        Frame {
            bindings,
            subst: Subst::EMPTY,
            origin: Origin::default(),
            own_scope: None,
            runs_once: false,
        }
    }
}

fn pattern_keys(pat: &Pat, visit: &mut impl FnMut(Key)) {
    each_pat(pat, &mut |pat| {
        if let PatKind::Bind(var, _) = pat.kind {
            visit(Key::Var(var));
        }
    });
}

pub fn declared_keys(dec: &Dec, visit: &mut impl FnMut(Key)) {
    match dec {
        Dec::Val { pat, .. } => pattern_keys(pat, visit),
        Dec::Rec { binds, .. } => binds.iter().for_each(|bind| visit(Key::Var(bind.0))),
        Dec::Exception(exn) => visit(Key::Exn(*exn)),
        Dec::Class(_) | Dec::Function(_) | Dec::Case(..) => {}
    }
}

impl<'p> Lowerer<'p> {
    pub fn bind(&mut self, key: Key, value: Val) {
        let value = self.settle(value);
        self.frame.bindings.insert(key, value);
    }

    pub fn lookup(&mut self, key: Key) -> Val {
        let local = self.frame.bindings.get(&key).cloned().or_else(|| self.sibling(key));
        local.unwrap_or_else(|| self.global(key))
    }

    pub fn variable(&mut self, var: VarId, args: &[CoreTy]) -> Val {
        match self.lookup(Key::Var(var)) {
            Val::Scheme(scope, words) => self.instantiate(scope, words, var, args),
            value => value,
        }
    }

    pub fn declaration(&mut self, dec: &'p Dec) {
        match dec {
            Dec::Val { params, pat, exp, span } => self.value_declaration(params, pat, exp, *span),
            Dec::Rec { params, binds } => {
                self.declare_functions(params, binds.iter().map(|(var, exp)| (*var, exp)));
            }
            Dec::Exception(exn) => self.declare_exception(*exn),
            Dec::Class(_) | Dec::Function(_) | Dec::Case(..) => {}
        }
    }

    fn value_declaration(
        &mut self,
        params: &'p [TyParamId],
        pat: &'p Pat,
        exp: &'p Exp,
        span: Span,
    ) {
        self.reach(span);
        if let (PatKind::Bind(var, inner), ExpKind::Fn(_)) = (&pat.kind, &exp.kind)
            && matches!(inner.kind, PatKind::Wild)
        {
            return self.declare_functions(params, std::iter::once((*var, exp)));
        }
        if params.is_empty() || !needs_no_test(self.tables, pat) || reads_cell(pat) {
            let value = self.value(exp);
            self.match_or_raise(pat, value, ExnId::BIND, span);
        }
        if !params.is_empty() {
            self.declare_polymorphic_value(params, pat, exp);
        }
    }
}
