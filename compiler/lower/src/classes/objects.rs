//! Constructors and fields. An object holds its superclass's fields first.

use std::mem;

use emlc_check::classes::FieldId;
use emlc_check::types::Ty as CoreTy;
use emlc_ir::{Exit, FuncId, Op, Operand, Shape, Ty};

use super::Instance;
use crate::lowerer::Lowerer;
use crate::types::{Family, Mono};
use crate::value::{Val, Words};
use crate::variables::Key;

impl Lowerer<'_> {
    /// The function that constructs an instance, and the type of its argument.
    pub fn class_constructor(&mut self, instance: Instance) -> (FuncId, Mono) {
        let info = &self.classes.instances[instance];
        let class = &self.tables.classes[info.class];
        let ty = self.monos.convert(class.argument, info.subst);
        if let Some((id, _)) = info.constructor {
            return (id, ty);
        }
        self.growth.note(Family::Class(info.class), self.monos.depth(&info.args));
        let params = self.monos.argument_words(ty);
        let id = self.declare(class.name.to_string(), &params, &[Ty::Ref]);
        // The fields are filled in with the body, and the tag when all the classes are known.
        let shape =
            self.output.module.shapes.push(Shape { tag: 0, fields: vec![], mutable: false });
        self.classes.instances[instance].constructor = Some((id, shape));
        self.write_later(id, move |this, params| {
            let argument = this.receive(&params, ty);
            let words = this.initialise(instance, argument);
            this.output.module.shapes[shape].fields = this.code.types_of(&words);
            let object = this.allocate(shape, words);
            this.code.exit(Exit::Return(vec![object]));
        });
        self.inhabit(instance);
        (id, ty)
    }

    fn inhabit(&mut self, instance: Instance) {
        let mut woken = Vec::new();
        for above in self.classes.lineage(instance).collect::<Vec<_>>() {
            let info = &mut self.classes.instances[above];
            info.is_inhabited = true;
            woken.append(&mut info.waiting);
        }
        woken.into_iter().for_each(|case| self.wake_case(case));
    }

    /// Evaluates all the fields of an instance.
    fn initialise(&mut self, instance: Instance, argument: Val) -> Words {
        let info = &self.classes.instances[instance];
        let (class, superclass) = (info.class, info.superclass);
        let body = self.classes.bodies[&class];
        let outer = mem::replace(&mut self.frame.subst, info.subst);
        let values = match body.params.len() {
            0 | 1 => vec![argument],
            _ => {
                let ty = self.mono(self.tables.classes[class].argument);
                self.fields(&argument, ty)
            }
        };
        body.params.iter().zip(values).for_each(|(&var, value)| self.bind(Key::Var(var), value));

        let mut words = Words::new();
        if let (Some(superclass), Some(exp)) = (superclass, &body.super_argument) {
            let argument = self.value(exp);
            words = self.initialise(superclass, argument);
        }
        for exp in &body.initialisers {
            let value = self.value(exp);
            words.extend(self.words(value));
        }
        self.frame.subst = outer;
        words
    }

    /// Reads a field of an object whose static type is `ty`.
    pub fn select_class_field(&mut self, object: Operand, ty: CoreTy, field: FieldId) -> Val {
        let class = self.tables.fields[field].class;
        let known = self.instances_of(ty, self.frame.subst);
        let owner = known.into_iter().find_map(|known| self.classes.as_ancestor(known, class));
        let owner = owner.unwrap_or_else(|| self.instance(class, &[], self.frame.subst));
        self.class_field(object, owner, field)
    }

    /// Reads a field of an object that is at or below `instance`.
    pub fn class_field(&mut self, object: Operand, instance: Instance, field: FieldId) -> Val {
        let info = &self.tables.fields[field];
        let owner = self.classes.as_ancestor(instance, info.class).expect("it has the field");
        let owner = &self.classes.instances[owner];
        let own = &self.tables.classes[info.class].fields;
        let index = own.iter().position(|&other| other == field).expect("it has the field");
        let start = owner.offsets[index] as u32;
        let ty = self.monos.convert(info.ty, owner.subst);
        let read = |(index, ty)| self.code.op(ty, Op::Field(object, index, None));
        Val::Words((start..).zip(self.monos.words(ty)).map(read).collect())
    }
}
