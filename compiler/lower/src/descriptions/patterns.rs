//! Matching a description against the pattern of a rule.

use emlc_core::{Ty as CoreTy, TyKind, TyParamId};
use emlc_ir::{Block, Operand};

use super::HAS_EQUALITY;
use super::forms::{Aspect, Form};
use super::relations::Sight;
use crate::lowerer::Lowerer;
use crate::types::{Head, Subst};
use crate::value::Words;

/// What has been found for each binder.
type Found = Vec<(TyParamId, Option<Operand>)>;

impl Lowerer<'_> {
    /// Binds `binders` so that the type is below `pattern`, and gives them. If nothing does that,
    /// leaves for `failure`.
    pub fn match_description(
        &mut self,
        subject: Operand,
        pattern: CoreTy,
        binders: &[TyParamId],
        failure: Block,
    ) -> Words {
        let pattern = self.monos.reduce(pattern, Subst::EMPTY);
        let parts = self.read_binders(subject, pattern, binders, failure);
        self.bind_descriptions(binders, &parts);
        self.require_equalities(binders, &parts, failure);
        let whole = self.describe_normal(pattern);
        if whole != subject {
            self.require_subtype(subject, whole, failure);
        }
        parts
    }

    /// Leaves for `failure` if a binder asks for equality, and its part has none.
    pub fn require_equalities(&mut self, binders: &[TyParamId], parts: &[Operand], failure: Block) {
        for (&binder, &part) in binders.iter().zip(parts) {
            if self.tables.ty_params[binder].equality {
                let has_equality = self.property(part, HAS_EQUALITY);
                self.code.require(has_equality, failure);
            }
        }
    }

    /// The parts of a type that stand where the binders first do in `pattern`, a normal form.
    pub(super) fn read_binders(
        &mut self,
        subject: Operand,
        pattern: CoreTy,
        binders: &[TyParamId],
        failure: Block,
    ) -> Words {
        let mut found = binders.iter().map(|&binder| (binder, None)).collect();
        self.find_binders(subject, pattern, &mut found, failure);
        found.into_iter().map(|it| it.1.unwrap_or_else(|| self.blank_description())).collect()
    }

    fn find_binders(
        &mut self,
        subject: Operand,
        pattern: CoreTy,
        found: &mut Found,
        failure: Block,
    ) {
        let tables = self.monos.view();
        let Some(entry) =
            found.iter_mut().find(|it| it.1.is_none() && tables.mentions(pattern, it.0))
        else {
            return;
        };
        let children = tables.types.children(pattern);
        let parts = match tables.types.kind(pattern) {
            TyKind::Param(_) => return entry.1 = Some(subject),
            TyKind::Exists(..) => return,
            TyKind::Intersection(_) => Words::from_elem(subject, children.len()),
            _ => {
                let form = Form::Plain(Head::of(tables, pattern));
                let seen = self.view(subject, Aspect::Form(form), Sight::Exact, failure);
                self.child_descriptions(seen, children.len())
            }
        };
        for (part, child) in parts.into_iter().zip(children) {
            self.find_binders(part, child, found, failure);
        }
    }
}
