//! Classes at each of their instantiations: layout, construction, tags and tests.

mod captures;
mod objects;
mod switches;
mod tags;

use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};
use emlc_check::classes::ClassId;
use emlc_check::core::{ClassBody, Dec, Program};
use emlc_check::types::{Ty as CoreTy, TyKind};
use emlc_ir::{FuncId, ShapeId};
use rustc_hash::FxHashMap;

pub use captures::Instantiations;
pub use switches::{Interval, is_dense, switch_on_tag};
pub use tags::{TagRange, Tags};

use crate::dispatch::CaseRef;
use crate::lowerer::Lowerer;
use crate::types::{Mono, Subst};

/// A class or an interface with its type arguments. They decide the layout of its fields, so
/// each instance that is constructed has a tag of its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Instance(u32);
entity_impl!(Instance, "instance");

struct InstanceInfo {
    class: ClassId,
    args: Rc<[Mono]>,
    subst: Subst,
    superclass: Option<Instance>,
    /// Every proper ancestor.
    ancestors: Vec<Instance>,
    /// The word at which each of its own fields starts, and then where they end.
    offsets: Vec<usize>,
    /// Present once the program constructs it.
    constructor: Option<(FuncId, ShapeId)>,
    /// Whether the program constructs it or something below it.
    is_inhabited: bool,
    /// The cases that cannot run until it is inhabited.
    waiting: Vec<CaseRef>,
}

pub struct Classes<'p> {
    bodies: FxHashMap<ClassId, &'p ClassBody>,
    instances: PrimaryMap<Instance, InstanceInfo>,
    ids: FxHashMap<(ClassId, Rc<[Mono]>), Instance>,
    tests: Vec<switches::ClassTest>,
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
            tests: Vec::new(),
            instantiations,
            has_generic: program.tables.classes.values().any(|class| !class.params.is_empty()),
        }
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
    pub fn instance(&mut self, class: ClassId, args: &[CoreTy], subst: Subst) -> Instance {
        let key = (self.tables.classes[class].identity, self.monos.arguments(args, subst));
        if let Some(&instance) = self.classes.ids.get(&key) {
            return instance;
        }
        let info = self.describe_instance(key.0, key.1.clone());
        let instance = self.classes.instances.push(info);
        self.classes.ids.insert(key, instance);
        instance
    }

    fn describe_instance(&mut self, class: ClassId, args: Rc<[Mono]>) -> InstanceInfo {
        let tables = self.tables;
        let info = &tables.classes[class];
        let subst = self.monos.extend(Subst::EMPTY, &info.params, args.clone());
        let superclass = info.superclass.and_then(|ty| self.instance_of(ty, subst));
        let ancestors =
            info.ancestors.iter().filter_map(|above| self.instance_of(above.1, subst)).collect();
        let inherited = superclass.and_then(|above| self.classes.instances[above].offsets.last());
        let mut offsets = vec![inherited.copied().unwrap_or(0)];
        for (index, &field) in info.fields.iter().enumerate() {
            let ty = self.monos.convert(tables.fields[field].ty, subst);
            offsets.push(offsets[index] + self.monos.layout(ty).words.len());
        }
        InstanceInfo {
            class,
            args,
            subst,
            superclass,
            ancestors,
            offsets,
            constructor: None,
            is_inhabited: false,
            waiting: Vec::new(),
        }
    }

    /// The classes and interfaces that a type says its values belong to.
    fn instances_of(&mut self, ty: CoreTy, subst: Subst) -> Vec<Instance> {
        match self.tables.types.kind(ty) {
            TyKind::Intersection(parts) => {
                parts.iter().filter_map(|&part| self.instance_of(part, subst)).collect()
            }
            _ => self.instance_of(ty, subst).into_iter().collect(),
        }
    }

    /// A class or an interface that all the values of a type belong to, if it names one.
    pub fn instance_of(&mut self, ty: CoreTy, subst: Subst) -> Option<Instance> {
        match self.tables.types.kind(ty) {
            TyKind::Class(class, args) => Some(self.instance(*class, args, subst)),
            TyKind::Intersection(parts) => self.instance_of(parts[0], subst),
            _ => None,
        }
    }
}
