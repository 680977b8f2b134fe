//! The instances that keep the exact arguments for marked parameters, as objects were made.

use std::rc::Rc;

use emlc_core::{ClassId, Ty as CoreTy};

use super::{Instance, InstanceInfo};
use crate::lowerer::Lowerer;
use crate::types::{Mono, Subst};

impl Lowerer<'_> {
    /// The instance that a constructor makes.
    pub fn made_instance(&mut self, class: ClassId, args: &[CoreTy], subst: Subst) -> Instance {
        let class = self.tables.classes[class].identity;
        let args = self.monos.whole_arguments(&self.tables.classes[class].params, args, subst);
        self.instance_made_at(class, args)
    }

    pub(super) fn instance_made_at(&mut self, class: ClassId, args: Rc<[Mono]>) -> Instance {
        let params = &self.tables.classes[class].params;
        if !self.monos.can_widen(params) {
            return self.instance_at(class, args);
        } else if let Some(&instance) = self.classes.narrow_ids.get(&(class, args.clone())) {
            return instance;
        }
        let widened = self.monos.widen_arguments(params, args.clone());
        let wide = self.instance_at(class, widened);
        let mut info = self.describe_instance(class, args.clone());
        (info.is_narrow, info.parent) = (true, Some(wide));
        info.ancestors.insert(0, wide);
        self.add_narrow_ancestors(&mut info);
        let instance = self.classes.instances.push(info);
        self.classes.narrow_ids.insert((class, args), instance);
        instance
    }

    /// `info` has no widened argument, so it knows what its ancestors are made at.
    pub(super) fn add_narrow_ancestors(&mut self, info: &mut InstanceInfo) {
        let tables = self.tables;
        for &(ancestor, ty) in &tables.classes[info.class].ancestors {
            if self.monos.can_widen(&tables.classes[ancestor].params) {
                let narrow = self.made_instance(ancestor, &tables.types.children(ty), info.subst);
                info.ancestors.push(narrow);
                if tables.superclass_of(info.class) == Some(ancestor) {
                    info.superclass = Some(narrow);
                }
            }
        }
    }
}
