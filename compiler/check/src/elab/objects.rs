//! A run of class, function and case declarations, which are mutually recursive.

use emlc_core::{CaseId, CaseInfo, ClassId, Dec, FunctionId, UnitId};
use emlc_syntax::ast::{ClassDec, ObjectDec};

use super::CaseHeader;
use crate::checker::Checker;

/// What the specifications of one signature hold, beside names.
#[derive(Default)]
pub(crate) struct Specified {
    /// Made for the first of them.
    pub unit: Option<UnitId>,
    pub classes: Vec<ClassId>,
    pub functions: Vec<FunctionId>,
    pub cases: Vec<CaseHeader>,
    /// Whether they are an interface's, and stand for real declarations.
    pub is_real: bool,
    pub hidden_cases: Vec<CaseId>,
}

impl<'a> Checker<'a> {
    pub(crate) fn object_decs(&mut self, run: &'a [ObjectDec]) {
        let unit = self.current_unit();
        let (classes, functions) = self.declare_objects(run, unit, false);
        classes.iter().for_each(|&class| self.register_class(class));
        self.tables.units[unit].functions.extend(&functions);

        let mut bodies = self.class_bodies(&classes, class_decs(run)).into_iter();
        let mut functions = functions.into_iter();
        for dec in run {
            let dec = match dec {
                ObjectDec::Class(_) => bodies.next().map(|body| Dec::Class(Box::new(body))),
                ObjectDec::Function(_) => functions.next().map(Dec::Function),
                ObjectDec::Case(dec) => self.case_dec(dec, unit),
            };
            self.decs.extend(dec);
        }
    }

    pub(crate) fn object_specs(&mut self, run: &'a [ObjectDec], specified: &mut Specified) {
        let unit = *specified.unit.get_or_insert_with(|| self.new_unit("a signature".into()));
        let (classes, functions) = self.declare_objects(run, unit, true);
        specified.classes.extend(classes);
        specified.functions.extend(functions);
        for dec in run {
            if let ObjectDec::Case(dec) = dec {
                specified.cases.extend(self.case_spec(dec));
            }
        }
    }

    /// Binds every name of the run.
    pub(crate) fn declare_objects(
        &mut self,
        run: &'a [ObjectDec],
        unit: UnitId,
        is_formal: bool,
    ) -> (Vec<ClassId>, Vec<FunctionId>) {
        let names = run.iter().filter_map(|dec| match dec {
            ObjectDec::Class(class) => Some(&class.name),
            ObjectDec::Function(function) => Some(&function.name),
            ObjectDec::Case(_) => None,
        });
        if !self.require_distinct("name", "these mutually recursive declarations", names) {
            self.tables.units[unit].is_broken = true;
        }
        let classes = self.class_headers(&class_decs(run).collect::<Vec<_>>(), unit, is_formal);
        let functions = run.iter().filter_map(|dec| match dec {
            ObjectDec::Function(function) => Some(self.function_dec(function, unit)),
            _ => None,
        });
        (classes, functions.collect())
    }

    /// The classes and interfaces that `class` names directly.
    pub(crate) fn parents(&self, class: ClassId) -> Vec<ClassId> {
        let info = &self.tables.classes[class];
        let named = info.superclass.iter().chain(&info.interfaces);
        named.filter_map(|&ty| self.tables.class_of(ty)).collect()
    }

    pub(crate) fn register_class(&mut self, class: ClassId) {
        let unit = self.tables.classes[class].unit;
        self.tables.units[unit].classes.push(class);
        for parent in self.parents(class) {
            self.note_subclass(parent);
            let parent = &mut self.tables.classes[parent];
            if !parent.is_sealed || parent.unit == unit {
                parent.children.push(class);
            }
        }
    }

    pub(crate) fn register_case(&mut self, header: CaseHeader, unit: UnitId) -> CaseId {
        let CaseHeader { function, pats, is_glue, span } = header;
        let info = CaseInfo {
            function,
            pats,
            is_glue,
            super_use: None,
            overrides: None,
            is_hidden: false,
            unit,
            span,
        };
        let case = self.tables.cases.push(info);
        self.tables.functions[function].cases.push(case);
        self.tables.units[unit].cases.push(case);
        case
    }
}

fn class_decs(run: &[ObjectDec]) -> impl Iterator<Item = &ClassDec> {
    run.iter().filter_map(|dec| match dec {
        ObjectDec::Class(class) => Some(&**class),
        _ => None,
    })
}
