//! A run of class, function and case declarations, which are mutually recursive.

use emlc_core::{ClassId, Dec, FunctionId, Tables, UnitId, UnitInfo};
use emlc_syntax::ast::{ClassDec, ObjectDec};
use emlc_syntax::{Name, Sources};

use crate::context::Context;
use crate::elaborate::reader::Reading;
use crate::elaborate::terms::Terms;
use crate::errors::modules::UnitKind;
use crate::errors::names::Among;
use crate::state::file::Lesson;
use crate::wording::units::describe_unit;

impl Terms<'_> {
    pub fn object_decs(&mut self, run: &[ObjectDec], unit: UnitId) -> Vec<Dec> {
        let (classes, functions) = self.declare_objects(run, unit, false);
        classes.iter().for_each(|&class| self.register_class(class));
        self.tables.units[unit].functions.extend(&functions);
        let mut bodies = self.class_bodies(&classes, class_decs(run)).into_iter();
        let mut functions = functions.into_iter();
        let elaborate = |dec: &ObjectDec| match dec {
            ObjectDec::Class(_) => bodies.next().map(|body| Dec::Class(Box::new(body))),
            ObjectDec::Function(_) => functions.next().map(Dec::Function),
            ObjectDec::Case(dec) => self.case_dec(dec, unit),
        };
        run.iter().filter_map(elaborate).collect()
    }

    /// Binds every name of the run.
    pub fn declare_objects(
        &mut self,
        run: &[ObjectDec],
        unit: UnitId,
        is_formal: bool,
    ) -> (Vec<ClassId>, Vec<FunctionId>) {
        let names = run.iter().filter_map(|dec| match dec {
            ObjectDec::Class(class) => Some(&class.name),
            ObjectDec::Function(function) => Some(&function.name),
            ObjectDec::Case(_) => None,
        });
        if !self.require_distinct(Among::Objects, names) {
            self.tables.units[unit].is_broken = true;
        }
        let decs: Vec<&ClassDec> = class_decs(run).collect();
        let classes = self.reader().class_headers(&decs, unit, is_formal);
        classes
            .iter()
            .zip(decs)
            .for_each(|(&class, dec)| self.typer().require_sound_parameters(class, dec));
        let mut from_the_top = classes.clone();
        from_the_top.sort_by_key(|&class| self.tables.classes[class].ancestors.len());
        from_the_top.into_iter().for_each(|class| self.typer().restate_fields(class));
        let functions = run.iter().filter_map(|dec| match dec {
            ObjectDec::Function(function) => Some(self.reader().function_dec(function, unit)),
            _ => None,
        });
        (classes, functions.collect())
    }

    pub fn register_class(&mut self, class: ClassId) {
        let unit = self.tables.classes[class].unit;
        self.tables.units[unit].classes.push(class);
        for parent in self.tables.parents(class) {
            let info = &self.tables.classes[parent];
            if info.is_sealed && info.unit != unit {
                continue;
            }
            if self.inference.relied_on.contains_key(&parent) {
                self.hindsight
                    .lessons
                    .push((info.span, Lesson::Subclasses(info.children.len() + 1)));
            }
            self.tables.classes[parent].children.push(class);
        }
    }
}

fn class_decs(run: &[ObjectDec]) -> impl Iterator<Item = &ClassDec> {
    run.iter().filter_map(|dec| match dec {
        ObjectDec::Class(class) => Some(&**class),
        _ => None,
    })
}

pub fn new_unit(tables: &mut Tables, kind: &UnitKind, prefix: &Name, sources: &Sources) -> UnitId {
    let (classes, functions, cases) = Default::default();
    tables.units.push(UnitInfo {
        description: describe_unit(kind, prefix, sources),
        prefix: prefix.clone(),
        continues: None,
        cut_by: None,
        classes,
        functions,
        cases,
        is_broken: false,
    })
}
