//! How descriptions reach the code that needs them. In the other modes there are none.
//!
//! A function takes one for each of its described parameters, and captures those around it. An
//! object's first word describes its own class, from which patterns read what they capture.

use emlc_core::{ClassId, Exp, Primitive, Ty as CoreTy, TyParamId};
use emlc_ir::{Op, Operand, Ty};

use crate::classes::Capture;
use crate::lowerer::Lowerer;
use crate::types::{Mode, Subst};
use crate::value::Words;
use crate::variables::Key;

impl Lowerer<'_> {
    /// Those of `params` that are described.
    pub fn described(&self, params: &[TyParamId]) -> Vec<TyParamId> {
        params.iter().copied().filter(|&param| self.monos.is_described(param)).collect()
    }

    /// The words that go with an instantiation. No `args` means the one at hand.
    pub fn describe_arguments(&mut self, params: &[TyParamId], args: &[CoreTy]) -> Words {
        let mut words = Words::new();
        for (index, &param) in params.iter().enumerate() {
            if self.monos.is_described(param) {
                let own = self.tables.ty_params[param].ty;
                words.push(self.describe(args.get(index).copied().unwrap_or(own)));
            }
        }
        words
    }

    /// Binds the words from `describe_arguments`, which end `words`, and gives those before them.
    pub fn receive_descriptions(&mut self, params: &[TyParamId], words: &[Operand]) -> Words {
        let described = self.described(params);
        let (others, descriptions) = words.split_at(words.len() - described.len());
        self.bind_descriptions(&described, descriptions);
        others.into()
    }

    /// The descriptions that a function declared here captures, sorted.
    pub fn descriptions_in_scope(&self) -> Vec<Key> {
        if self.monos.mode != Mode::Described {
            return Vec::new();
        }
        let params = self.monos.params_in_scope(self.frame.subst);
        let mut keys: Vec<_> =
            params.filter(|&it| self.monos.is_described(it)).map(Key::Type).collect();
        keys.retain(|key| self.frame.bindings.contains_key(key));
        keys.sort_unstable();
        keys.dedup();
        keys
    }

    /// The words that an object of `class` at `args` starts with.
    pub fn describe_object(&mut self, class: ClassId, args: &[CoreTy]) -> Words {
        if self.monos.mode != Mode::Described {
            return Words::new();
        }
        let class = self.tables.classes[class].identity;
        let params = &self.tables.classes[class].params;
        let argument = |(&param, &arg)| match self.monos.is_described(param) {
            true => self.describe(arg),
            false => self.blank_description(),
        };
        let children = params.iter().zip(args).map(argument).collect();
        let model = self.monos.class_type(class, args);
        Words::from_elem(self.describe_like(model, children), 1)
    }

    /// Binds a class's parameters, given the words from `describe_object` for it or a subclass.
    pub fn bind_class_parameters(&mut self, class: ClassId, first_words: &[Operand]) {
        let params = &self.tables.classes[class].params;
        if !self.described(params).is_empty() {
            let args = self.tables.param_types(params);
            let parts = self
                .read_arguments(first_words[0], Capture { class, args: &args, captures: params });
            self.bind_descriptions(params, &parts);
        }
    }

    /// Binds and gives what a test captures from an object that has passed it.
    pub fn bind_captures(&mut self, object: Operand, test: Capture) -> Words {
        let description = self.code.op(Ty::Ref, Op::Field(object, 0, None));
        let parts = self.read_arguments(description, test);
        self.bind_descriptions(test.captures, &parts);
        parts
    }

    fn read_arguments(&mut self, description: Operand, test: Capture) -> Words {
        let pattern = self.monos.class_type(test.class, test.args);
        let pattern = self.monos.reduce(pattern, Subst::EMPTY);
        let join = self.code.function.add_block(&vec![Ty::Ref; test.captures.len()]);
        // An argument at a `-` may be too wide to have the part that is captured. Then any will do.
        let blanks = vec![self.blank_description(); test.captures.len()];
        let too_wide = self.code.aside(|code| code.jump(join, &blanks));
        let parts = self.read_binders(description, pattern, test.captures, too_wide);
        self.code.jump(join, &parts);
        self.code.start(join)
    }

    /// What a primitive captures: the type of the elements that it touches, if it touches any.
    pub fn describe_elements(&mut self, primitive: Primitive, exp: &Exp) -> Words {
        if self.monos.mode != Mode::Described {
            return Words::new();
        }
        let normal = self.monos.reduce(exp.ty, Subst::EMPTY);
        let types = &self.monos.view().types;
        let Some((from, to)) = types.as_arrow(normal) else { return Words::new() };
        let element = match primitive {
            Primitive::ArrayNew => types.children(to)[0],
            Primitive::SeqSub | Primitive::SeqSubUnchecked => to,
            Primitive::ArrayUpdate | Primitive::ArrayUpdateUnchecked => types.children(from)[2],
            Primitive::SeqCopy => types.children(types.children(from)[2])[0],
            _ => return Words::new(),
        };
        Words::from_elem(self.describe_normal(element), 1)
    }
}
