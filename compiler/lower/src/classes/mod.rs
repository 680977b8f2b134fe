//! Classes at each of their instantiations: layout, construction, tags and tests.

mod captures;
mod narrow;
mod objects;
mod structural;
mod switches;
mod tags;
mod unused;

use std::ops::Range;
use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};
use emlc_core::{ClassBody, ClassId, Dec, FieldId, Program, Ty as CoreTy, TyKind};
use emlc_ir::{FuncId, ShapeId, Ty};
use rustc_hash::FxHashMap;

use crate::dispatch::CaseRef;
use crate::lowerer::Lowerer;
use crate::types::{Mono, Subst};

pub use captures::{Capture, Instantiations};
pub use switches::{Interval, is_dense, switch_on_tag};
pub use tags::{TagRange, Tags, overlaps};

/// A class or an interface with its type arguments. They decide the layout of its fields, so
/// each instance that is constructed has a tag of its own. The fields that `with` adds make
/// another instance, just below the class's. All the instances of a class with parameters lie
/// below its *family*, which only tests use.
///
/// An upcast can change an argument at a `+` or a `-`, so a type's instance has those widened. If
/// their exact types matter, objects belong to a *narrow* instance below it, which keeps them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Instance(u32);
entity_impl!(Instance, "instance");

/// Where a field lies in an object.
#[derive(Clone)]
struct Slot {
    field: FieldId,
    words: Range<usize>,
}

#[derive(Clone)]
struct InstanceInfo {
    class: ClassId,
    args: Rc<[Mono]>,
    subst: Subst,
    is_narrow: bool,
    /// Where it stands in the order of tags.
    parent: Option<Instance>,
    /// The one whose constructor its own runs.
    superclass: Option<Instance>,
    /// Every proper ancestor, and then the families that it belongs to.
    ancestors: Vec<Instance>,
    /// All its fields, the inherited ones first, and their words.
    slots: Vec<Slot>,
    words: Vec<Ty>,
    /// Present once the program constructs it.
    shape: Option<ShapeId>,
    constructor: Option<FuncId>,
    /// Whether the program constructs it or something below it.
    is_inhabited: bool,
    /// The cases that cannot run until it is inhabited.
    waiting: Vec<CaseRef>,
}

impl InstanceInfo {
    fn new(class: ClassId, args: Rc<[Mono]>, subst: Subst) -> InstanceInfo {
        InstanceInfo {
            class,
            args,
            subst,
            is_narrow: false,
            parent: None,
            superclass: None,
            ancestors: Vec::new(),
            slots: Vec::new(),
            words: Vec::new(),
            shape: None,
            constructor: None,
            is_inhabited: false,
            waiting: Vec::new(),
        }
    }

    fn slot(&self, field: FieldId) -> Option<Range<usize>> {
        self.slots.iter().find(|slot| slot.field == field).map(|slot| slot.words.clone())
    }

    fn add_field(&mut self, field: FieldId, words: &[Ty]) {
        self.slots.push(Slot { field, words: self.words.len()..self.words.len() + words.len() });
        self.words.extend(words);
    }
}

pub struct Classes<'p> {
    bodies: FxHashMap<ClassId, &'p ClassBody>,
    instances: PrimaryMap<Instance, InstanceInfo>,
    ids: FxHashMap<(ClassId, Rc<[Mono]>), Instance>,
    narrow_ids: FxHashMap<(ClassId, Rc<[Mono]>), Instance>,
    families: FxHashMap<ClassId, Instance>,
    extensions: FxHashMap<(Instance, structural::Added), Instance>,
    tests: Vec<switches::ClassTest>,
    reads: Vec<structural::Read>,
    pub instantiations: Instantiations,
    /// Whether any class has parameters, without which patterns teach nothing about types.
    has_generic: bool,
}

impl<'p> Classes<'p> {
    pub fn new(program: &'p Program, instantiations: Instantiations) -> Self {
        let body = |dec: &'p Dec| match dec {
            Dec::Class(body) => Some((body.class, &**body)),
            _ => None,
        };
        Classes {
            bodies: program.decs.iter().filter_map(body).collect(),
            instances: PrimaryMap::new(),
            ids: FxHashMap::default(),
            narrow_ids: FxHashMap::default(),
            families: FxHashMap::default(),
            extensions: FxHashMap::default(),
            tests: Vec::new(),
            reads: Vec::new(),
            instantiations,
            has_generic: program.tables.classes.values().any(|class| !class.params.is_empty()),
        }
    }

    /// The classes and interfaces of the running program.
    pub fn declared(&self) -> impl Iterator<Item = ClassId> {
        self.bodies.keys().copied()
    }

    pub fn class(&self, instance: Instance) -> ClassId {
        self.instances[instance].class
    }

    pub fn arguments(&self, instance: Instance) -> &[Mono] {
        &self.instances[instance].args
    }

    pub fn ancestors(&self, instance: Instance) -> &[Instance] {
        &self.instances[instance].ancestors
    }

    fn family(&mut self, class: ClassId) -> Instance {
        let blank = || InstanceInfo::new(class, Rc::new([]), Subst::EMPTY);
        *self.families.entry(class).or_insert_with(|| self.instances.push(blank()))
    }

    pub fn is_family(&self, instance: Instance) -> bool {
        self.families.get(&self.class(instance)) == Some(&instance)
    }

    /// Whether it may share objects with an instance that is neither above nor below it.
    pub fn cuts_across(&self, instance: Instance) -> bool {
        self.instances[instance].is_narrow || self.is_family(instance)
    }

    /// The instance and its ancestors.
    fn lineage(&self, instance: Instance) -> impl Iterator<Item = Instance> {
        std::iter::once(instance).chain(self.ancestors(instance).iter().copied())
    }

    fn as_ancestor(&self, instance: Instance, class: ClassId) -> Option<Instance> {
        self.lineage(instance).find(|&above| self.class(above) == class)
    }

    pub fn is_inhabited(&self, instance: Instance) -> bool {
        self.instances[instance].is_inhabited
    }

    pub fn wake_when_inhabited(&mut self, instance: Instance, case: CaseRef) {
        self.instances[instance].waiting.push(case);
    }
}

impl Lowerer<'_> {
    /// The instance that a type stands for.
    pub fn instance(&mut self, class: ClassId, args: &[CoreTy], subst: Subst) -> Instance {
        let class = self.tables.classes[class].identity;
        let args = self.monos.arguments(&self.tables.classes[class].params, args, subst);
        self.instance_at(class, args)
    }

    fn instance_at(&mut self, class: ClassId, args: Rc<[Mono]>) -> Instance {
        let key = (class, args);
        if let Some(&instance) = self.classes.ids.get(&key) {
            return instance;
        }
        let mut info = self.describe_instance(key.0, key.1.clone());
        if !self.monos.can_widen(&self.tables.classes[class].params) {
            self.add_narrow_ancestors(&mut info);
        }
        let instance = self.classes.instances.push(info);
        self.classes.ids.insert(key, instance);
        instance
    }

    fn describe_instance(&mut self, class: ClassId, args: Rc<[Mono]>) -> InstanceInfo {
        let tables = self.tables;
        let info = &tables.classes[class];
        let subst = self.monos.extend(Subst::EMPTY, &info.params, args.clone());
        let mut instance = InstanceInfo::new(class, args, subst);
        instance.superclass = info.superclass.and_then(|ty| self.instance_of(ty, subst));
        instance.parent = instance.superclass;
        instance.words.extend(self.first_words());
        if let Some(above) = instance.superclass.map(|above| &self.classes.instances[above]) {
            (instance.slots, instance.words) = (above.slots.clone(), above.words.clone());
        }
        instance
            .ancestors
            .extend(info.ancestors.iter().filter_map(|it| self.instance_of(it.1, subst)));
        let lineage = info.ancestors.iter().map(|above| above.0).chain([class]);
        let generic = lineage.filter(|&above| !tables.classes[above].params.is_empty());
        instance.ancestors.extend(generic.map(|above| self.classes.family(above)));
        for &field in info.fields.iter().filter(|&&field| tables.fields[field].identity == field) {
            let ty = self.monos.convert(tables.fields[field].ty, subst);
            instance.add_field(field, &self.monos.words(ty));
        }
        instance
    }

    fn instances_among(&mut self, types: &[CoreTy], subst: Subst) -> Vec<Instance> {
        let instance = |&ty: &CoreTy| match self.monos.view().types.kind(ty).clone() {
            TyKind::Class(class, args) => Some(self.instance(class, &args, subst)),
            _ => None,
        };
        types.iter().filter_map(instance).collect()
    }

    /// The classes and interfaces of a type's values, once the patterns around have matched.
    fn layout_instances(&mut self, ty: CoreTy, subst: Subst) -> Vec<Instance> {
        let mut bounds = self.monos.upper_bounds(ty, subst);
        let reduced = self.monos.head(self.monos.unfold(ty, subst), subst);
        if !bounds.contains(&reduced) {
            bounds.extend(self.monos.view().upper_closure(reduced));
        }
        self.instances_among(&bounds, subst)
    }

    /// The most that a type says of its values' class. It narrows tests, so it must not rely on
    /// the equations that those tests are to prove.
    pub fn instance_of(&mut self, ty: CoreTy, subst: Subst) -> Option<Instance> {
        let ty = self.monos.head(ty, subst);
        let bounds = self.monos.view().upper_closure(ty);
        self.instances_among(&bounds, subst).into_iter().max_by_key(|&instance| {
            let info = &self.tables.classes[self.classes.class(instance)];
            (!info.is_interface, info.ancestors.len())
        })
    }
}
