//! The cases of each instantiation of an extensible function, and their code.

use std::collections::BTreeMap;

use emlc_core::{CaseId, FunctionId, Pat, PatKind, Ty as CoreTy};
use emlc_ir::{Callee, FuncId, Operand, Ty};
use emlc_syntax::Label;
use rustc_hash::FxHashMap;

use super::{Case, CaseRef, Generic, GenericId, Position};
use crate::classes::Instance;
use crate::expression::Dest;
use crate::functions::Position as CallPosition;
use crate::lowerer::Lowerer;
use crate::matching::{Arm, is_implied, is_taught, needs_no_test};
use crate::types::{Family, Mono, MonoKind, Subst};
use crate::value::{Target, Val};
use crate::variables::Key;

/// An argument's number, and the path of a position in it.
type Place<'p> = (usize, Vec<(&'p Label, usize)>);

/// The class tests of all the cases at one place.
struct Tested {
    known: Option<Instance>,
    /// By the index of the case.
    classes: Vec<(usize, Instance)>,
}

/// Where the search of one case's patterns has got to.
struct Survey<'p, 'a> {
    case: usize,
    subst: Subst,
    place: Place<'p>,
    tested: &'a mut BTreeMap<Place<'p>, Tested>,
}

impl<'p> Lowerer<'p> {
    pub fn generic(&mut self, function: FunctionId, args: &[CoreTy]) -> GenericId {
        let key = (
            function,
            self.monos.arguments(&self.tables.functions[function].params, args, self.frame.subst),
        );
        if let Some(&id) = self.dispatch.ids.get(&key) {
            return id;
        }
        self.growth.note(
            Family::Function(function),
            self.monos.depth(&key.1),
            &mut self.monos.limits,
        );
        let info = &self.tables.functions[function];
        let subst = self.monos.extend(Subst::EMPTY, &info.params, key.1.clone());
        let arguments: Vec<_> =
            info.arguments.iter().map(|&ty| self.monos.convert(ty, subst)).collect();
        let result = self.monos.convert(info.result, subst);
        let (positions, cases) = self.instantiate_cases(function, subst);
        let mut copies: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (index, case) in cases.iter().enumerate() {
            copies.entry(case.id).or_default().push(index);
        }
        let count = cases.len();
        let descriptions = vec![Ty::Ref; self.described(&info.params).len()];
        let id = self.dispatch.generics.push(Generic {
            function,
            type_args: key.1.clone(),
            params: arguments
                .iter()
                .flat_map(|&ty| self.monos.argument_words(ty))
                .chain(descriptions)
                .collect(),
            results: self.monos.words(result),
            arguments,
            result,
            positions,
            cases,
            copies,
            calls: Vec::new(),
        });
        self.dispatch.ids.insert(key, id);
        (0..count).for_each(|index| self.wake_case(CaseRef(id, index)));
        id
    }

    fn instantiate_cases(
        &mut self,
        function: FunctionId,
        subst: Subst,
    ) -> (Vec<Position<'p>>, Vec<Case<'p>>) {
        let mut cases = Vec::new();
        let mut tested = BTreeMap::new();
        for &(id, body) in self.dispatch.declared.get(&function).cloned().unwrap_or_default().iter()
        {
            let pats = &self.tables.cases[id].pats;
            for subst in self.pattern_instantiations(pats, subst) {
                let mut is_plain = true;
                for (argument, pat) in pats.iter().enumerate() {
                    let (case, place) = (cases.len(), (argument, Vec::new()));
                    is_plain &=
                        self.survey(pat, &mut Survey { case, subst, place, tested: &mut tested });
                }
                cases.push(Case { id, subst, body, classes: Vec::new(), is_plain, code: None });
            }
        }
        // The position that most cases test goes first, as it leaves the fewest for the rest.
        let mut tested: Vec<_> = tested.into_iter().collect();
        tested.sort_by_key(|(_, tests)| std::cmp::Reverse(tests.classes.len()));
        cases.iter_mut().for_each(|case| case.classes = vec![None; tested.len()]);
        let mut positions = Vec::new();
        for ((argument, path), Tested { known, classes }) in tested {
            for (case, class) in classes {
                cases[case].classes[positions.len()] = Some(class);
            }
            positions.push(Position { argument, path, known });
        }
        (positions, cases)
    }

    /// Notes a pattern's outermost class tests, and says whether it has no other tests.
    fn survey(&mut self, pat: &'p Pat, survey: &mut Survey<'p, '_>) -> bool {
        let tables = self.tables;
        match &pat.kind {
            _ if is_taught(tables, pat) => needs_no_test(tables, pat),
            PatKind::Bind(_, inner) => self.survey(inner, survey),
            PatKind::Record(fields) => fields.iter().fold(true, |is_plain, (label, field)| {
                survey.place.1.push((label, self.monos.field_index(pat.ty, label, survey.subst)));
                let is_plain = self.survey(field, survey) && is_plain;
                survey.place.1.pop();
                is_plain
            }),
            PatKind::Class(class) => {
                if !is_implied(tables, pat, class) {
                    let instance = self.tested_instance(class, survey.subst);
                    let known = self.instance_of(pat.ty, survey.subst);
                    let entry = survey.tested.entry(survey.place.clone());
                    let tested = entry.or_insert(Tested { known, classes: Vec::new() });
                    tested.classes.push((survey.case, instance));
                    tested.known = tested.known.filter(|_| tested.known == known);
                }
                class.fields.iter().all(|field| needs_no_test(tables, &field.1))
            }
            _ => needs_no_test(tables, pat),
        }
    }

    /// Compiles a case if objects of all its classes can exist, and otherwise waits until they can.
    pub fn wake_case(&mut self, case: CaseRef) {
        let classes = &self.dispatch.generics[case.0].cases[case.1].classes;
        match classes.iter().flatten().find(|&&class| !self.classes.is_inhabited(class)) {
            Some(&missing) => self.classes.wake_when_inhabited(missing, case),
            None => _ = self.case_code(case),
        }
    }

    pub(super) fn declare_like(&mut self, id: GenericId, suffix: &str) -> FuncId {
        let generic = &self.dispatch.generics[id];
        let name = format!("{}.{suffix}", self.tables.functions[generic.function].name);
        let (params, results) = (generic.params.clone(), generic.results.clone());
        self.declare(name, &params, &results)
    }

    pub(super) fn case_code(&mut self, CaseRef(id, index): CaseRef) -> FuncId {
        let Case { id: case, subst, body, code, .. } = self.dispatch.generics[id].cases[index];
        if let Some(code) = code {
            return code;
        }
        let info = &self.tables.cases[case];
        let line =
            self.output.sources.get(info.span.file).map_or(0, |file| file.line(info.span.start));
        let code = self.declare_like(id, &format!("case{line}"));
        self.dispatch.generics[id].cases[index].code = Some(code);
        self.write_later(code, move |this, params| {
            this.reach(info.span);
            this.frame.subst = subst;
            this.receive_descriptions(&this.tables.functions[info.function].params, &params);
            let values = this.receive_arguments(id, &params);
            this.bind_patterns(&info.pats, &values);
            if let Some(overridden) = info.overrides {
                let result = this.dispatch.generics[id].result;
                let ty = this.monos.intern(MonoKind::Arrow(Mono::UNIT, result));
                this.bind(Key::Super, Val::function(Target::Super(id, overridden), ty, params));
            }
            this.deliver_expression(body, Dest::Return);
        });
        code
    }

    pub(super) fn receive_arguments(&mut self, id: GenericId, mut params: &[Operand]) -> Vec<Val> {
        let arguments = self.dispatch.generics[id].arguments.clone();
        let receive = |ty| {
            let words;
            (words, params) = params.split_at(self.monos.argument_words(ty).len());
            self.receive(words, ty)
        };
        arguments.into_iter().map(receive).collect()
    }

    /// What `super` calls in order to run this case.
    pub fn overridden_code(&mut self, id: GenericId, case: CaseId) -> FuncId {
        match self.dispatch.generics[id].copies.get(&case).map_or(&[][..], |copies| copies) {
            &[only] => self.case_code(CaseRef(id, only)),
            copies => self.chooser(id, copies.to_vec(), false),
        }
    }

    /// A function that runs the first of these cases that matches. With `is_dispatched`, the
    /// classes at all the positions are known to match.
    pub(super) fn chooser(
        &mut self,
        id: GenericId,
        cases: Vec<usize>,
        is_dispatched: bool,
    ) -> FuncId {
        let chooser = self.declare_like(id, "match");
        self.write_later(chooser, move |this, params| {
            let values = this.receive_arguments(id, &params);
            let arm = |&index: &usize| {
                let case = &this.dispatch.generics[id].cases[index];
                let pats = &this.tables.cases[case.id].pats[..];
                Arm { pats, subst: case.subst, target: this.code.new_block() }
            };
            let arms: Vec<_> = cases.iter().map(arm).collect();
            let impossible = this.code.new_block();
            this.choose_arm(&values, &arms, impossible, is_dispatched);
            for (arm, index) in arms.iter().zip(cases) {
                this.code.start(arm.target);
                let code = this.case_code(CaseRef(id, index));
                this.forward(id, Callee::Direct(code), &params);
            }
        });
        chooser
    }

    /// Hands the parameters of one of a function's dispatchers on to another, or to a case.
    pub(super) fn forward(&mut self, id: GenericId, callee: Callee, params: &[Operand]) {
        self.call(callee, params.into(), self.dispatch.generics[id].result, CallPosition::TAIL);
    }
}
