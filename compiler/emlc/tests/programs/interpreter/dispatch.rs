//! Best match, as in figure 9 of the EML paper: of the cases that match, the one that is at least
//! as specific as all the others.

use emlc_core::{CaseId, ClassId, Exp, FieldId, FunctionId, Pat, PatKind, Ty};

use super::Interpreter;
use super::environment::{Env, Key, Meaning};
use super::expressions::Next;
use super::value::{Function, Value};

impl<'p> Interpreter<'p> {
    pub fn dispatch(&self, id: FunctionId, types: &Env<'p>, values: Vec<Value<'p>>) -> Next<'p> {
        self.run_best(id, |_| true, types, values)
    }

    pub fn run_overridden(
        &self,
        case: CaseId,
        types: &Env<'p>,
        values: Vec<Value<'p>>,
    ) -> Next<'p> {
        let cases = &self.tables.cases;
        let is_overridden = |other: CaseId| {
            let counts = cases[case].is_glue || !cases[other].is_glue;
            counts && self.is_as_specific(case, other) && !self.is_as_specific(other, case)
        };
        self.run_best(cases[case].function, is_overridden, types, values)
    }

    fn run_best(
        &self,
        function: FunctionId,
        may_run: impl Fn(CaseId) -> bool,
        types: &Env<'p>,
        values: Vec<Value<'p>>,
    ) -> Next<'p> {
        let applicable = |&(case, body): &(CaseId, &'p Exp)| {
            let info = &self.tables.cases[case];
            let pats = (info.function == function && may_run(case)).then_some(&info.pats)?;
            Some((case, body, self.match_all(pats, &values, types)?))
        };
        let matching: Vec<_> = self.cases.iter().filter_map(applicable).collect();
        let is_best = |case| matching.iter().all(|other| self.is_as_specific(case, other.0));
        let best: Vec<_> = matching.iter().filter(|candidate| is_best(candidate.0)).collect();
        let [&(case, body, ref env)] = best[..] else {
            panic!("{} best cases of {}", best.len(), self.tables.functions[function].name)
        };
        let (overridden, mut env) = (Function::Super(case, types.clone(), values), env.clone());
        env.bind(Key::Super, Meaning::Value(overridden.into()));
        Next::Evaluate(body, env)
    }

    fn is_as_specific(&self, case: CaseId, other: CaseId) -> bool {
        let [pats, others] = [case, other].map(|case| &self.tables.cases[case].pats);
        pats.iter().zip(others).all(|(pat, other)| self.implies(Some(pat), pat.ty, other))
    }

    /// Whether `general` matches every value of type `ty` that `special` does. `None` is `_`.
    fn implies(&self, special: Option<&Pat>, ty: Ty, general: &Pat) -> bool {
        let part = |special: Option<&Pat>, general: &Pat| {
            self.implies(special, special.map_or(general.ty, |pat| pat.ty), general)
        };
        match (special.map(|pat| &pat.kind), &general.kind) {
            (Some(PatKind::Wild), _) => self.implies(None, ty, general),
            (Some(PatKind::Bind(_, special)), _) => self.implies(Some(special), ty, general),
            (_, PatKind::Bind(_, general)) => self.implies(special, ty, general),
            (_, PatKind::Wild) => true,
            (Some(PatKind::Const(left)), PatKind::Const(right)) => left == right,
            (Some(PatKind::Record(fields)), PatKind::Record(wanted)) => {
                wanted.iter().all(|(label, general)| part(named(fields, label), general))
            }
            (None, PatKind::Record(wanted)) => wanted.iter().all(|field| part(None, &field.1)),
            (Some(PatKind::Con(con, argument)), PatKind::Con(wanted, inner)) => {
                con == wanted && inner.iter().all(|general| part(argument.as_deref(), general))
            }
            (None, PatKind::Con(wanted, inner)) => {
                self.tables.siblings(*wanted).len() == 1 && inner.iter().all(|it| part(None, it))
            }
            (special, PatKind::Class(wanted)) => {
                let above = self.tables.upper_closure(ty).into_iter();
                let mut known: Vec<_> = above.filter_map(|ty| self.tables.class_of(ty)).collect();
                let mut fields = &[][..];
                if let Some(PatKind::Class(test)) = special {
                    known.insert(0, test.class);
                    fields = &test.fields;
                }
                let field_implies = |(field, general): &(FieldId, Pat)| match named(fields, field) {
                    Some(special) => part(Some(special), general),
                    None => {
                        let declared = known.iter().find_map(|&it| self.field_type(it, *field));
                        declared
                            .into_iter()
                            .chain([general.ty])
                            .any(|ty| self.implies(None, ty, general))
                    }
                };
                known.iter().any(|&class| self.tables.is_subclass(class, wanted.class))
                    && wanted.fields.iter().all(field_implies)
            }
            _ => false,
        }
    }

    /// A subclass may have restated the field at a narrower type.
    fn field_type(&self, class: ClassId, field: FieldId) -> Option<Ty> {
        let mut own = self.tables.classes[class].fields.iter().map(|&it| &self.tables.fields[it]);
        let found = own.find(|info| info.identity == field).map(|info| info.ty);
        found.or_else(|| self.field_type(self.tables.superclass_of(class)?, field))
    }
}

fn named<'a, K: PartialEq>(fields: &'a [(K, Pat)], key: &K) -> Option<&'a Pat> {
    fields.iter().find(|field| field.0 == *key).map(|field| &field.1)
}
