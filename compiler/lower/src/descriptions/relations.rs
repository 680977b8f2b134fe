//! Subtyping between descriptions: the `view` and `admits` code of each form.

use emlc_core::{ClassId, Ty as CoreTy, TyKind, TyParamId, Variance};
use emlc_ir::{Binary, Block, Call, Callee, Exit, Operand, Ty, Unary};

use super::forms::{Aspect, Form, free_variables};
use super::{ADMITS, FORM, LITERAL, VIEW};
use crate::lowerer::Lowerer;
use crate::types::{Head, Subst};
use crate::value::Words;

/// Whether a view may look through an existential or a bound. What a rule binds may not be read
/// there, as the value's own type could give something else.
#[derive(Clone, Copy)]
pub enum Sight {
    Exact,
    ThroughBounds,
}

impl Lowerer<'_> {
    fn call_property(&mut self, index: u32, args: Vec<Operand>, result: Ty) -> Operand {
        let callee = match self.property(args[0], index) {
            Operand::Code(known) => Callee::Direct(known),
            code => Callee::Indirect(code),
        };
        self.code.call(Call { callee, args, site: None }, &[result])[0]
    }

    /// The type or a supertype that has the aspect. If there is none, leaves for `failure`.
    pub(super) fn view(
        &mut self,
        of: Operand,
        aspect: Aspect,
        sight: Sight,
        failure: Block,
    ) -> Operand {
        let aspect = Operand::Int(self.aspect_number(aspect));
        let seen = self.call_property(VIEW, vec![of, aspect, Operand::Int(sight as i64)], Ty::Ref);
        let is_found = self.code.unary(Unary::IsObject, seen);
        self.code.require(is_found, failure);
        seen
    }

    pub(super) fn require_subtype(&mut self, sub: Operand, sup: Operand, failure: Block) {
        let is_below = self.call_property(ADMITS, vec![sup, sub, Operand::Int(0)], Ty::Int);
        self.code.require(is_below, failure);
    }

    /// Asking for subtyping both ways at every level would take exponential time.
    fn require_equal(&mut self, sides: [Operand; 2], failure: Block) {
        let [a, b] = sides.map(|side| self.property(side, FORM));
        let [unlike, done] = [(); 2].map(|()| self.code.new_block());
        let is_same_form = self.code.binary(Binary::Eq, a, b);
        self.code.require(is_same_form, unlike);
        let is_equal =
            self.call_property(ADMITS, vec![sides[0], sides[1], Operand::Int(1)], Ty::Int);
        self.code.branch(is_equal, done, failure);
        self.code.start(unlike);
        self.require_mutual_subtypes(sides, failure);
        self.code.jump(done, &[]);
        self.code.start(done);
    }

    fn require_mutual_subtypes(&mut self, [a, b]: [Operand; 2], failure: Block) {
        self.require_subtype(a, b, failure);
        self.require_subtype(b, a, failure);
    }

    pub fn require_instance(&mut self, description: Operand, failure: Block) {
        self.view(description, Aspect::Instance, Sight::ThroughBounds, failure);
    }

    fn returning(&mut self, result: Operand) -> Block {
        self.code.aside(|code| code.exit(Exit::Return(vec![result])))
    }

    pub(super) fn write_view(&mut self, form: &Form, model: CoreTy, params: &[Operand]) {
        let (own, aspect, sight) = (params[0], params[1], params[2]);
        let [found, missing] = [own, Operand::Immediate(0)].map(|result| self.returning(result));
        let aspects = self.own_aspects(form, model).into_iter();
        let arms = aspects.map(|aspect| (self.aspect_number(aspect), found)).collect();
        let elsewhere = self.code.new_block();
        self.code.switch(aspect, arms, Some(elsewhere));
        self.code.start(elsewhere);
        if !matches!(form, Form::Plain(Head::Class(_) | Head::Intersection(_))) {
            self.code.require(sight, missing);
        }
        let search = |this: &mut Self, above| {
            let seen = this.call_property(VIEW, vec![above, aspect, sight], Ty::Ref);
            let (is_found, done) = (this.code.unary(Unary::IsObject, seen), this.returning(seen));
            this.code.leave_if(is_found, done);
        };
        if let Form::Plain(Head::Intersection(count)) = *form {
            self.child_descriptions(own, count).into_iter().for_each(|part| search(self, part));
        }
        for ty in self.open_supertypes(form, model, own) {
            let above = self.describe(ty);
            search(self, above);
        }
        self.code.jump(missing, &[]);
    }

    fn own_aspects(&self, form: &Form, model: CoreTy) -> Vec<Aspect> {
        let mut aspects = vec![Aspect::Form(form.clone())];
        if self.monos.view().types.is_class(model) && !matches!(form, Form::Hidden(..)) {
            aspects.push(Aspect::Instance);
        }
        if let Form::Plain(Head::Class(class)) = *form {
            let tested = self.monos.matched_classes().iter().copied();
            aspects
                .extend(tested.filter(|&it| !self.share_objects(class, it)).map(Aspect::Excludes));
        }
        aspects
    }

    fn share_objects(&self, a: ClassId, b: ClassId) -> bool {
        let tables = self.tables;
        let is_concrete = |class| !tables.classes[class].is_abstract;
        (self.classes.declared())
            .any(|it| is_concrete(it) && tables.is_subclass(it, a) && tables.is_subclass(it, b))
    }

    /// The types just above `own`. This binds the variables that they mention.
    fn open_supertypes(&mut self, form: &Form, model: CoreTy, own: Operand) -> Vec<CoreTy> {
        match *form {
            Form::Literal(_) => vec![model],
            Form::Plain(Head::Con(tycon)) => {
                let info = &self.tables.tycons[tycon];
                if info.bound.is_some() {
                    self.bind_children(&info.params, own);
                }
                info.bound.into_iter().collect()
            }
            Form::Plain(Head::Class(class)) => {
                let info = &self.tables.classes[class];
                self.bind_children(&info.params, own);
                let fields = self.monos.structural_supertypes(class);
                fields
                    .into_iter()
                    .chain(info.superclass)
                    .chain(info.interfaces.iter().copied())
                    .collect()
            }
            Form::Plain(_) => Vec::new(),
            Form::Exists(exists) => vec![self.unpack(exists, own)],
            Form::Hidden(exists, binder) => {
                self.unpack(exists, own);
                self.hidden_bounds(exists, binder, Variance::Covariant)
            }
        }
    }

    pub(super) fn bind_children(&mut self, params: &[TyParamId], own: Operand) -> Words {
        let children = self.child_descriptions(own, params.len());
        self.bind_descriptions(params, &children);
        children
    }

    fn existential_parts(&self, exists: CoreTy) -> (Vec<TyParamId>, Vec<CoreTy>) {
        match self.monos.view().types.kind(exists) {
            TyKind::Exists(binders, parts) => (binders.to_vec(), parts.to_vec()),
            _ => unreachable!("the form is that of an existential"),
        }
    }

    /// Binds an existential's variables, free and hidden, and gives its class.
    fn unpack(&mut self, exists: CoreTy, own: Operand) -> CoreTy {
        let children = self.bind_children(&free_variables(self.monos.view(), exists), own);
        let (binders, parts) = self.existential_parts(exists);
        for binder in binders {
            let hidden =
                self.new_description(Form::Hidden(exists, binder), exists, children.clone());
            self.bind_descriptions(&[binder], &[hidden]);
        }
        parts[0]
    }

    /// The upper bounds of a binder, or with `Contravariant` its lower bounds.
    fn hidden_bounds(&mut self, exists: CoreTy, binder: TyParamId, side: Variance) -> Vec<CoreTy> {
        let parts = self.existential_parts(exists).1;
        let written = parts[1..].chunks(2).map(|pair| [pair[0], pair[1]]);
        let pairs = written.chain(self.monos.class_bounds(parts[0]));
        let tables = self.monos.view();
        let is_binder = |ty| matches!(*tables.types.kind(ty), TyKind::Param(it) if it == binder);
        let oriented =
            pairs.map(|[a, b]| if side == Variance::Covariant { [a, b] } else { [b, a] });
        oriented.filter(|pair| is_binder(pair[0])).map(|pair| pair[1]).collect()
    }

    pub(super) fn write_admits(&mut self, form: &Form, model: CoreTy, params: &[Operand]) {
        let (own, other) = (params[0], params[1]);
        let [no, yes] = [0, 1].map(|truth| self.returning(Operand::Int(truth)));
        let is_same = self.code.binary(Binary::Same, own, other);
        self.code.leave_if(is_same, yes);
        let wants_subtype = self.code.new_block();
        self.code.require(params[2], wants_subtype);
        match form {
            Form::Plain(head) if !matches!(head, Head::Intersection(_)) => {
                self.relate_children(model, [other, own], Variance::Invariant, no);
            }
            _ => self.require_mutual_subtypes([other, own], no),
        }
        self.code.jump(yes, &[]);

        self.code.start(wants_subtype);
        let same_form = |this: &mut Self| {
            this.view(other, Aspect::Form(form.clone()), Sight::ThroughBounds, no)
        };
        match *form {
            Form::Plain(Head::Intersection(count)) => {
                self.require_instance(other, no);
                for part in self.child_descriptions(own, count) {
                    self.require_subtype(other, part, no);
                }
            }
            Form::Plain(_) => {
                let seen = same_form(self);
                self.relate_children(model, [seen, own], Variance::Covariant, no);
            }
            Form::Literal(_) => {
                let [a, b] = [same_form(self), own].map(|it| self.property(it, LITERAL));
                let is_equal = self.code.binary(Binary::Eq, a, b);
                self.code.require(is_equal, no);
            }
            Form::Exists(exists) => self.require_packable(exists, [other, own], no),
            Form::Hidden(exists, binder) => {
                self.unpack(exists, own);
                for lower in self.hidden_bounds(exists, binder, Variance::Contravariant) {
                    let (lower, next) = (self.describe(lower), self.code.new_block());
                    self.require_subtype(other, lower, next);
                    self.code.jump(yes, &[]);
                    self.code.start(next);
                }
                same_form(self);
            }
        }
        self.code.jump(yes, &[]);
    }

    fn relate_children(
        &mut self,
        model: CoreTy,
        sides: [Operand; 2],
        outer: Variance,
        failure: Block,
    ) {
        let count = self.monos.view().types.children(model).len();
        let [subs, sups] = sides.map(|side| self.child_descriptions(side, count));
        for (index, (sub, sup)) in subs.into_iter().zip(sups).enumerate() {
            match outer.then(self.monos.view().variance(model, index)) {
                Variance::Covariant => self.require_subtype(sub, sup, failure),
                Variance::Contravariant => self.require_subtype(sup, sub, failure),
                Variance::Invariant => self.require_equal([sub, sup], failure),
            }
        }
    }

    /// Finds what the binders would have to hide, and checks their bounds.
    fn require_packable(&mut self, exists: CoreTy, [sub, own]: [Operand; 2], failure: Block) {
        self.bind_children(&free_variables(self.monos.view(), exists), own);
        let (binders, parts) = self.existential_parts(exists);
        let class = self.monos.reduce(parts[0], Subst::EMPTY);
        let form = Form::Plain(Head::of(self.monos.view(), class));
        let seen = self.view(sub, Aspect::Form(form), Sight::ThroughBounds, failure);
        self.match_description(seen, class, &binders, failure);
        for pair in parts[1..].chunks(2) {
            let [lower, upper] = [pair[0], pair[1]].map(|ty| self.describe(ty));
            self.require_subtype(lower, upper, failure);
        }
    }
}
