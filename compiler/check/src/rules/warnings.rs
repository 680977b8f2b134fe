//! SML's warnings for matches: `missing-rule` and `redundant-rule`.

use emlc_core::patterns::{Index, Pattern, Printer, Witness, uncovered};
use emlc_core::visit::{each_exp, each_pat};
use emlc_core::{Dec, Exp, ExpKind, Pat, PatKind, Rule, Tables, Ty, TyConDef, TyKind, Work};
use emlc_syntax::{Code, Diagnostic, Name, Span, abort};

use crate::lookup::closest;

/// A match with more rules than this is worth an index.
const FEW_RULES: usize = 12;

/// The warnings for missing and redundant rules in `decs`, whose unit has just ended.
pub fn match_warnings(tables: &Tables, decs: &[Dec]) -> Vec<Diagnostic> {
    let mut matches = Matches { tables, printer: Printer::new(tables, ""), warnings: Vec::new() };
    for dec in decs {
        if let Dec::Val { pat, exp, .. } = dec
            && is_in_structure(tables, pat)
        {
            matches.within_budget(pat.span, |it| it.binding(pat, exp.ty));
        }
        each_exp(dec, &mut |exp| matches.expression(exp));
    }
    matches.warnings.sort_by_key(|warning| warning.span);
    matches.warnings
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

struct Matches<'t> {
    tables: &'t Tables,
    printer: Printer<'t>,
    warnings: Vec<Diagnostic>,
}

impl Matches<'_> {
    fn expression(&mut self, exp: &Exp) {
        match &exp.kind {
            ExpKind::Fn(rules) | ExpKind::Case(_, rules) => {
                self.within_budget(exp.span, |it| it.rules(rules, Some(exp)))
            }
            ExpKind::Handle(_, rules) => self.within_budget(exp.span, |it| it.rules(rules, None)),
            ExpKind::Let(decs, _) => {
                for dec in decs {
                    if let Dec::Val { pat, exp, .. } = dec {
                        self.within_budget(pat.span, |it| it.binding(pat, exp.ty));
                    }
                }
            }
            _ => {}
        }
    }

    /// A match that is too hard to judge is still a legal one, so it only goes without warnings.
    fn within_budget(&mut self, span: Span, judge: impl FnOnce(&mut Self)) {
        let earlier = self.tables.types.budget.grant(Work::Patterns, span.bytes());
        abort::within_limits(|| judge(self)).ok();
        self.tables.types.budget.restore(earlier);
    }

    /// What `patterns` leave of the `possible` values. Most matches cover all without knowing those.
    fn gap(&self, patterns: &[&Pattern], possible: impl FnOnce() -> Pattern) -> Option<Witness> {
        uncovered(self.tables, &Pattern::Any, patterns)?;
        uncovered(self.tables, &possible(), patterns)
    }

    /// The values that a `case` or a `fn` of `arity` arguments may be given.
    fn subjects(&self, whole: &Exp, arity: usize) -> Pattern {
        let types = &self.tables.types;
        let subjects: Vec<Ty> = match &whole.kind {
            ExpKind::Case(subject, _) => vec![subject.ty],
            _ => std::iter::successors(types.as_arrow(whole.ty), |it| types.as_arrow(it.1))
                .take(arity)
                .map(|it| it.0)
                .collect(),
        };
        let known = subjects.into_iter().map(|ty| Pattern::of_type(self.tables, ty));
        Pattern::arguments(known.chain(std::iter::repeat(Pattern::Any)).take(arity).collect())
    }

    fn binding(&mut self, pat: &Pat, ty: Ty) {
        let Some(pattern) = Pattern::of(self.tables, pat) else { return };
        if let Some(witness) = self.gap(&[&pattern], || Pattern::of_type(self.tables, ty)) {
            let warning = self.missing(pat.span, "this binding does not match", &witness);
            self.warnings
                .push(warning.label("raises `Bind` for it").help("use `case`, with a rule for it"));
        }
    }

    /// Checks a match, and that it is exhaustive if it has a `whole` to report that at.
    fn rules(&mut self, rules: &[Rule], whole: Option<&Exp>) {
        let patterns = rules.iter().map(|rule| Pattern::of_row(self.tables, &rule.pats));
        let Some(patterns) = patterns.collect::<Option<Vec<_>>>() else { return };
        if let [only] = &patterns[..]
            && only.node().is_some_and(|node| node.parts.is_empty())
        {
            return;
        }
        self.redundancy(rules, &patterns);
        let Some(whole) = whole else { return };
        let arity = rules.first().map_or(0, |rule| rule.pats.len());
        if let Some(witness) = self.gap(&Vec::from_iter(&patterns), || self.subjects(whole, arity))
        {
            let help = format!("add a rule for `{}`", self.printer.pattern(&witness.shape));
            let warning = self.missing(whole.span, "no rule matches", &witness);
            self.warnings.push(warning.label("raises `Match` for it").help(help));
        }
    }

    fn missing(&self, span: Span, complaint: &str, witness: &Witness) -> Diagnostic {
        let message = match self.printer.witness(witness).as_str() {
            "`_`" => format!("{complaint} some values"),
            value => format!("{complaint} {value}"),
        };
        Diagnostic::new(Code::MissingRule, span, message)
    }

    fn redundancy(&mut self, rules: &[Rule], patterns: &[Pattern]) {
        let tables = self.tables;
        let mut index = (rules.len() > FEW_RULES).then(Index::default);
        for (at, pattern) in patterns.iter().enumerate() {
            let earlier = match &index {
                Some(index) => index.covering(tables, pattern),
                None => (0..at).collect(),
            };
            let covering: Vec<_> = earlier.iter().map(|&rule| &patterns[rule]).collect();
            if uncovered(tables, pattern, &covering).is_none() {
                let culprit =
                    earlier.iter().find(|&&rule| pattern.is_within(&patterns[rule], tables));
                self.redundant(&rules[at], pattern, culprit.map(|&rule| &rules[rule]));
            } else if let Some(index) = &mut index {
                index.insert(tables, pattern, at);
            }
        }
    }

    fn redundant(&mut self, rule: &Rule, pattern: &Pattern, culprit: Option<&Rule>) {
        let label = match uncovered(self.tables, pattern, &[]) {
            Some(_) => "the rules before it match all that it does",
            None => "no value of this type matches it",
        };
        let mut warning =
            Diagnostic::new(Code::RedundantRule, head(rule), "this rule is never used")
                .label(label);
        if let Some(culprit) = culprit {
            warning = warning.related(head(culprit), "this rule comes first");
            warning.help = self.misspelt_constructor(culprit);
        }
        self.warnings.push(warning);
    }

    /// A constructor that is misspelt, or not in scope, is a variable and matches everything.
    fn misspelt_constructor(&self, rule: &Rule) -> Option<String> {
        let mut suspects = Vec::new();
        for pat in &rule.pats {
            each_pat(pat, &mut |pat| suspects.extend(self.intended_constructor(pat)));
        }
        let (written, meant) = suspects.first()?;
        let advice = match written == meant {
            true => "the constructor of that name is not in scope here".into(),
            false => format!("did you mean `{meant}`?"),
        };
        Some(format!("`{written}` is a variable, so it matches everything: {advice}"))
    }

    fn intended_constructor(&self, pat: &Pat) -> Option<(&Name, &Name)> {
        let tables = self.tables;
        let PatKind::Bind(var, inner) = &pat.kind else { return None };
        let (PatKind::Wild, TyKind::Con(tycon, _)) = (&inner.kind, tables.types.kind(pat.ty))
        else {
            return None;
        };
        let TyConDef::Data { constructors, .. } = &tables.tycons[*tycon].def else { return None };
        let written = &tables.vars[*var].name;
        let names = || constructors.iter().map(|&con| &tables.cons[con].name);
        Some((
            written,
            names().find(|&name| name == written).or_else(|| closest(written, names()))?,
        ))
    }
}

fn head(rule: &Rule) -> Span {
    rule.pats.iter().map(|pat| pat.span).reduce(Span::to).unwrap_or(rule.body.span)
}
