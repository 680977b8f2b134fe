//! SML's warnings for matches: `missing-rule` and `redundant-rule`.

use emlc_core::patterns::{Fuel, Index, Pattern, TooHard, Witness, try_uncovered};
use emlc_core::visit::{each_exp, each_pat};
use emlc_core::{
    ConId, Dec, Exp, ExpKind, Pat, PatKind, Rule, Tables, Ty, TyConDef, TyKind, VarId,
};
use emlc_syntax::Span;

use crate::errors::rules::{Culprit, RuleError};
use crate::spelling::closest;

/// A match with more rules than this is worth an index.
const FEW_RULES: usize = 12;

/// The warnings for missing and redundant rules in `dec`, whose unit has just ended.
pub fn match_warnings(tables: &Tables, dec: &Dec) -> Vec<RuleError> {
    let mut warnings = Vec::new();
    if let Dec::Val { pat, exp, .. } = dec
        && is_in_structure(tables, pat)
    {
        warnings.extend(judge(tables, pat.span, |it| it.binding(pat, exp.ty)));
    }
    each_exp(dec, &mut |exp| match &exp.kind {
        ExpKind::Fn(rules) | ExpKind::Case(_, rules) => {
            warnings.extend(judge(tables, exp.span, |it| it.rules(rules, Some(exp))));
        }
        ExpKind::Handle(_, rules) => {
            warnings.extend(judge(tables, exp.span, |it| it.rules(rules, None)));
        }
        ExpKind::Let(decs, _) => {
            for dec in decs {
                if let Dec::Val { pat, exp, .. } = dec {
                    warnings.extend(judge(tables, pat.span, |it| it.binding(pat, exp.ty)));
                }
            }
        }
        _ => {}
    });
    warnings.sort_by_key(|warning| warning.span(tables));
    warnings
}

/// The Definition lets a binding at the top level fail without a warning.
fn is_in_structure(tables: &Tables, pat: &Pat) -> bool {
    let mut is_qualified = false;
    each_pat(pat, &mut |pat| {
        is_qualified |=
            matches!(pat.kind, PatKind::Bind(var, _) if tables.vars[var].name.contains('.'));
    });
    is_qualified
}

/// A match that is too hard to judge is still a legal one, so it only goes without warnings.
fn judge(
    tables: &Tables,
    span: Span,
    check: impl FnOnce(&mut MatchCheck) -> Result<(), TooHard>,
) -> Vec<RuleError> {
    let judged = Fuel::for_match(tables, span.bytes(), |fuel| {
        let mut state = MatchCheck { tables, fuel, warnings: Vec::new() };
        check(&mut state).map(|()| state.warnings)
    });
    judged.unwrap_or_default()
}

struct MatchCheck<'t> {
    tables: &'t Tables,
    fuel: &'t Fuel<'t>,
    warnings: Vec<RuleError>,
}

impl MatchCheck<'_> {
    fn uncovered(
        &self,
        wanted: &Pattern,
        covering: &[&Pattern],
    ) -> Result<Option<Witness>, TooHard> {
        try_uncovered(self.tables, self.fuel, wanted, covering)
    }

    /// What `patterns` leave of the `possible` values. Most matches cover all without knowing those.
    fn gap(
        &self,
        patterns: &[&Pattern],
        possible: impl FnOnce() -> Result<Pattern, TooHard>,
    ) -> Result<Option<Witness>, TooHard> {
        match self.uncovered(&Pattern::Any, patterns)? {
            Some(_) => self.uncovered(&possible()?, patterns),
            None => Ok(None),
        }
    }

    /// The values that a `case` or a `fn` of `arity` arguments may be given.
    fn subjects(&self, whole: &Exp, arity: usize) -> Result<Pattern, TooHard> {
        let types = &self.tables.types;
        let subjects: Vec<Ty> = match &whole.kind {
            ExpKind::Case(subject, _) => vec![subject.ty],
            _ => std::iter::successors(types.as_arrow(whole.ty), |it| types.as_arrow(it.1))
                .take(arity)
                .map(|it| it.0)
                .collect(),
        };
        let known = subjects.into_iter().map(|ty| Pattern::of_type(self.tables, self.fuel, ty));
        let all = known.chain(std::iter::repeat(Ok(Pattern::Any))).take(arity);
        Ok(Pattern::arguments(all.collect::<Result<_, _>>()?))
    }

    fn binding(&mut self, pat: &Pat, ty: Ty) -> Result<(), TooHard> {
        let Some(pattern) = Pattern::of(self.tables, pat) else { return Ok(()) };
        let possible = || Pattern::of_type(self.tables, self.fuel, ty);
        if let Some(witness) = self.gap(&[&pattern], possible)? {
            self.warnings.push(RuleError::RefutableBinding { span: pat.span, witness });
        }
        Ok(())
    }

    /// Checks a match, and that it is exhaustive if it has a `whole` to report that at.
    fn rules(&mut self, rules: &[Rule], whole: Option<&Exp>) -> Result<(), TooHard> {
        let patterns = rules.iter().map(|rule| Pattern::of_row(self.tables, &rule.pats));
        let Some(patterns) = patterns.collect::<Option<Vec<_>>>() else { return Ok(()) };
        if let [only] = &patterns[..]
            && only.node().is_some_and(|node| node.parts.is_empty())
        {
            return Ok(());
        }
        self.redundancy(rules, &patterns)?;
        let Some(whole) = whole else { return Ok(()) };
        let arity = rules.first().map_or(0, |rule| rule.pats.len());
        let possible = || self.subjects(whole, arity);
        if let Some(witness) = self.gap(&Vec::from_iter(&patterns), possible)? {
            self.warnings.push(RuleError::MissingRule { span: whole.span, witness });
        }
        Ok(())
    }

    fn redundancy(&mut self, rules: &[Rule], patterns: &[Pattern]) -> Result<(), TooHard> {
        let tables = self.tables;
        let mut index = (rules.len() > FEW_RULES).then(Index::default);
        for (at, pattern) in patterns.iter().enumerate() {
            let earlier = match &index {
                Some(index) => index.covering(tables, pattern),
                None => (0..at).collect(),
            };
            let covering: Vec<_> = earlier.iter().map(|&rule| &patterns[rule]).collect();
            if self.uncovered(pattern, &covering)?.is_none() {
                let first =
                    earlier.iter().find(|&&rule| pattern.is_within(&patterns[rule], tables));
                self.warnings.push(RuleError::RedundantRule {
                    span: head(&rules[at]),
                    matches_nothing: self.uncovered(pattern, &[])?.is_none(),
                    culprit: first.map(|&rule| culprit(tables, &rules[rule])),
                });
            } else if let Some(index) = &mut index {
                index.insert(tables, pattern, at);
            }
        }
        Ok(())
    }
}

fn culprit(tables: &Tables, rule: &Rule) -> Culprit {
    let mut misspelling = None;
    for pat in &rule.pats {
        each_pat(pat, &mut |pat| {
            misspelling = misspelling.or_else(|| intended_constructor(tables, pat))
        });
    }
    Culprit { span: head(rule), misspelling }
}

/// A constructor that is misspelt, or not in scope, is a variable and matches everything.
fn intended_constructor(tables: &Tables, pat: &Pat) -> Option<(VarId, ConId)> {
    let PatKind::Bind(var, inner) = &pat.kind else { return None };
    let (PatKind::Wild, TyKind::Con(tycon, _)) = (&inner.kind, tables.types.kind(pat.ty)) else {
        return None;
    };
    let TyConDef::Data { constructors, .. } = &tables.tycons[*tycon].def else { return None };
    let written = &tables.vars[*var].name;
    let named = |name| constructors.iter().copied().find(|&con| &tables.cons[con].name == name);
    let names = constructors.iter().map(|&con| &tables.cons[con].name);
    Some((*var, named(written).or_else(|| named(closest(written, names)?))?))
}

fn head(rule: &Rule) -> Span {
    rule.pats.iter().map(|pat| pat.span).reduce(Span::to).unwrap_or(rule.body.span)
}
