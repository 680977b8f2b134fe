//! Two match types with the same rules are the same type, whatever their names.

use emlc_core::{MatchRule, Ty, TyConId};

use crate::solver::Solver;
use crate::state::Comparison;

impl Solver<'_> {
    /// Whether two applications of match types have the same scrutinee, patterns and results.
    pub fn same_definition(&mut self, a: Ty, b: Ty) -> bool {
        let Some(pair) = self.tables.types.tycon(a).zip(self.tables.types.tycon(b)) else {
            return false;
        };
        let is_under_way = |kind| self.state.compared.contains(&(pair, kind));
        let (is_assumed, is_nested) =
            (is_under_way(Comparison::Generic), is_under_way(Comparison::Particular));
        if !is_assumed && !is_nested && self.same_rules(a, b, (pair, Comparison::Particular)) {
            return true;
        }
        (is_assumed || is_nested && self.same_everywhere(pair))
            && self.tables.types.child_pairs(a, b).all(|(a, b)| self.unify(a, b).is_ok())
    }

    fn same_everywhere(&mut self, pair: (TyConId, TyConId)) -> bool {
        let args = self.tables.param_types(&self.tables.tycons[pair.0].params);
        args.len() == self.tables.tycons[pair.1].params.len() && {
            let [a, b] = [pair.0, pair.1].map(|tycon| self.tables.types.con(tycon, &args));
            self.same_rules(a, b, (pair, Comparison::Generic))
        }
    }

    fn same_rules(&mut self, a: Ty, b: Ty, question: ((TyConId, TyConId), Comparison)) -> bool {
        let Some((x, y)) = self.definition(a).zip(self.definition(b)) else { return false };
        self.state.compared.push(question);
        let is_same = x.rules.len() == y.rules.len()
            && self.unify(x.scrutinee, y.scrutinee).is_ok()
            && x.rules.iter().zip(&y.rules).all(|(x, y)| {
                self.body_under(y, x).is_some_and(|body| self.unify(x.body, body).is_ok())
            });
        self.state.compared.pop();
        is_same
    }

    /// The body of `rule` over the binders of `model`, if they have the same pattern.
    pub fn body_under(&mut self, rule: &MatchRule, model: &MatchRule) -> Option<Ty> {
        let equality = |rule: &MatchRule| {
            Vec::from_iter(rule.binders.iter().map(|&it| self.tables.ty_params[it].equality))
        };
        if equality(rule) != equality(model) {
            return None;
        }
        let binders = self.tables.param_types(&model.binders);
        let [pattern, body] = [rule.pattern, rule.body]
            .map(|ty| self.tables.types.substitute(ty, &rule.binders, &binders));
        self.unify(pattern, model.pattern).is_ok().then_some(body)
    }
}
