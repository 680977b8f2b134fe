//! Constructors and fields. An object holds its superclass's fields first.

use std::mem;

use emlc_core::{FieldId, Ty as CoreTy};
use emlc_ir::{Exit, FuncId, Op, Operand, Shape, ShapeId, Ty};

use super::Instance;
use crate::lowerer::Lowerer;
use crate::types::{Family, Mode, Mono};
use crate::value::{Val, Words};
use crate::variables::Key;

impl Lowerer<'_> {
    /// The function that constructs an instance, and the type of its argument.
    pub fn class_constructor(&mut self, instance: Instance) -> (FuncId, Mono) {
        let info = &self.classes.instances[instance];
        let class = &self.tables.classes[info.class];
        let ty = self.monos.convert(class.argument, info.subst);
        if let Some(id) = info.constructor {
            return (id, ty);
        }
        self.growth.note(
            Family::Class(info.class),
            self.monos.depth(&info.args),
            &mut self.monos.limits,
        );
        let mut params = self.monos.argument_words(ty);
        let count = params.len();
        params.extend(self.first_words());
        let id = self.declare(class.name.to_string(), &params, &[Ty::Ref]);
        self.classes.instances[instance].constructor = Some(id);
        let shape = self.object_shape(instance);
        self.write_later(id, move |this, params| {
            let argument = this.receive(&params[..count], ty);
            let words = this.initialise(instance, argument, params[count..].into());
            let object = this.allocate(shape, words);
            this.code.exit(Exit::Return(vec![object]));
        });
        (id, ty)
    }

    /// The shape of an instance that is constructed. It gets its tag when all of those are known.
    pub(super) fn object_shape(&mut self, instance: Instance) -> ShapeId {
        let info = &mut self.classes.instances[instance];
        if let Some(shape) = info.shape {
            return shape;
        }
        let shape = Shape { tag: 0, fields: info.words.clone(), mutable: false };
        let shape = *info.shape.insert(self.output.module.shapes.push(shape));
        self.inhabit(instance);
        shape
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

    /// What every object holds before its fields.
    pub(super) fn first_words(&self) -> Option<Ty> {
        (self.monos.mode == Mode::Described).then_some(Ty::Ref)
    }

    /// Evaluates all the fields of an instance, and adds them to its first `words`.
    fn initialise(&mut self, instance: Instance, argument: Val, mut words: Words) -> Words {
        let info = &self.classes.instances[instance];
        let (class, superclass) = (info.class, info.superclass);
        let body = self.classes.bodies[&class];
        let outer = mem::replace(&mut self.frame.subst, info.subst);
        self.bind_class_parameters(class, &words);
        let values = match body.params.len() {
            0 | 1 => vec![argument],
            _ => {
                let ty = self.mono(self.tables.classes[class].argument);
                self.fields(&argument, ty)
            }
        };
        body.params.iter().zip(values).for_each(|(&var, value)| self.bind(Key::Var(var), value));

        if let (Some(superclass), Some(exp)) = (superclass, &body.super_argument) {
            let argument = self.value(exp);
            words = self.initialise(superclass, argument, words);
        }
        for (&field, exp) in self.tables.classes[class].fields.iter().zip(&body.initialisers) {
            let value = self.value(exp);
            self.set_field(&mut words, instance, field, value);
        }
        self.frame.subst = outer;
        words
    }

    /// Overwrites a field among an object's words, or adds it if it is the next.
    pub(super) fn set_field(
        &mut self,
        words: &mut Words,
        instance: Instance,
        field: FieldId,
        value: Val,
    ) {
        let slot = self.classes.instances[instance].slot(self.tables.fields[field].identity);
        let slot = slot.expect("the instance has the field");
        words.resize(words.len().max(slot.end), Operand::Int(0));
        if !self.monos.limits.is_abandoned() {
            words[slot].copy_from_slice(&self.words(value));
        }
    }

    /// Reads a field of the type `ty` from an object whose static type is `holder`.
    pub fn select_class_field(
        &mut self,
        object: Operand,
        holder: CoreTy,
        field: FieldId,
        ty: CoreTy,
    ) -> Val {
        let subst = self.frame.subst;
        let Some(class) = self.tables.fields[field].class else {
            let known = self.instance_of(holder, subst);
            return self.structural_field(object, known, field, ty);
        };
        let known = self.layout_instances(holder, subst);
        let owner = known.into_iter().find_map(|known| self.classes.as_ancestor(known, class));
        let owner = owner.unwrap_or_else(|| self.instance(class, &[], subst));
        self.class_field(object, owner, field, ty)
    }

    /// Reads a field of the type `ty` from an object that is at or below `instance`.
    pub fn class_field(
        &mut self,
        object: Operand,
        instance: Instance,
        field: FieldId,
        ty: CoreTy,
    ) -> Val {
        let info = &self.classes.instances[instance];
        let Some(slot) = info.slot(field) else {
            return self.structural_field(object, Some(instance), field, ty);
        };
        let read = |at: usize| self.code.op(info.words[at], Op::Field(object, at as u32, None));
        Val::Words(slot.map(read).collect())
    }
}
