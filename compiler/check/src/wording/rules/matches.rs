//! `missing-rule` and `redundant-rule`.

use emlc_core::patterns::Witness;
use emlc_syntax::Diagnostic;

use super::writer::Writer;
use crate::errors::rules::Culprit;

impl Writer<'_> {
    pub fn missing_rule(&self, witness: &Witness) -> Diagnostic {
        self.unmatched("no rule matches", witness)
            .label("raises `Match` for it")
            .help(format!("add a rule for `{}`", self.printer.pattern(&witness.shape)))
    }

    pub fn refutable_binding(&self, witness: &Witness) -> Diagnostic {
        self.unmatched("this binding does not match", witness)
            .label("raises `Bind` for it")
            .help("use `case`, with a rule for it")
    }

    fn unmatched(&self, complaint: &str, witness: &Witness) -> Diagnostic {
        self.start(match self.printer.witness(witness).as_str() {
            "`_`" => format!("{complaint} some values"),
            value => format!("{complaint} {value}"),
        })
    }

    pub fn redundant_rule(&self, matches_nothing: bool, culprit: Option<Culprit>) -> Diagnostic {
        let warning = self.start("this rule is never used").label(match matches_nothing {
            true => "no value of this type matches it",
            false => "the rules before it match all that it does",
        });
        let Some(culprit) = culprit else { return warning };
        let warning = warning.related(culprit.span, "this rule comes first");
        let Some((var, con)) = culprit.misspelling else { return warning };
        let (written, meant) = (&self.tables.vars[var].name, &self.tables.cons[con].name);
        let advice = match written == meant {
            true => "the constructor of that name is not in scope here".into(),
            false => format!("did you mean `{meant}`?"),
        };
        warning.help(format!("`{written}` is a variable, so it matches everything: {advice}"))
    }
}
