//! Interned monomorphic types, and the substitutions that give them from core types.

use std::rc::Rc;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use emlc_core::{PrimitiveTy, Program, Tables, Ty, TyConDef, TyConId, TyKind, TyParamId, is_tuple};
use emlc_ir::Element;
use emlc_syntax::abort;
use rustc_hash::FxHashMap;

use super::datatypes::{Datatype, enumeration_element};
use super::exact::Exacts;
use super::identity::ExactId;
use super::layout::Layout;
use crate::limits::Limits;

/// A type, reduced to what bears on its representation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Mono(u32);
entity_impl!(Mono, "mono");

/// What the type parameters in scope stand for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Subst(u32);
entity_impl!(Subst, "subst");

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Each type has the representation that suits it best.
    Specialised,
    /// Every value is one word, and type arguments keep only the kind of that word. So there are
    /// finitely many instantiations, even with polymorphic recursion.
    Uniform,
    /// Every value is an object, numbers too, so one copy of a function serves all types. Those that
    /// the code depends on are described at run time.
    Described,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum MonoKind {
    /// A number or a character, with its width in an array.
    Scalar(Element),
    Record {
        fields: Rc<[Mono]>,
        is_tuple: bool,
    },
    Data(TyConId, Rc<[Mono]>),
    Arrow(Mono, Mono),
    Cell(Mono),
    Array(Mono),
    Vector(Mono),
    /// An instance of a class, an exception, or a type that the mode has erased.
    Object,
    /// Only as a type argument: its representation, and the whole of the type.
    Exact(Mono, ExactId),
}

impl Mono {
    pub const UNIT: Mono = Mono(0);
    pub const OBJECT: Mono = Mono(1);
    const BYTE: Mono = Mono(2);
    pub const STRING: Mono = Mono(3);
}

impl Subst {
    pub const EMPTY: Subst = Subst(0);
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Extension<'p> {
    parent: Subst,
    params: &'p [TyParamId],
    args: Rc<[Mono]>,
    /// If a class pattern binds the parameters, what the instances that it matches were made at.
    made_at: Option<Rc<[Mono]>>,
}

impl Extension<'_> {
    fn blank(parent: Subst) -> Self {
        Extension { parent, params: &[], args: Rc::new([]), made_at: None }
    }
}

pub struct Monos<'p> {
    pub(super) tables: &'p Tables,
    pub mode: Mode,
    pub limits: Limits,
    pub(super) exacts: Exacts,
    kinds: PrimaryMap<Mono, MonoKind>,
    depths: SecondaryMap<Mono, u32>,
    ids: FxHashMap<MonoKind, Mono>,
    substs: PrimaryMap<Subst, Extension<'p>>,
    subst_ids: FxHashMap<Extension<'p>, Subst>,
    converted: FxHashMap<(Ty, Subst), Mono>,
    /// What a class pattern has shown a parameter to be, in this substitution and those inside it.
    equations: FxHashMap<(Subst, TyParamId), Ty>,
    pub(super) layouts: SecondaryMap<Mono, Option<Rc<Layout>>>,
    pub(super) datatypes: SecondaryMap<Mono, Option<Rc<Datatype>>>,
}

impl<'p> Monos<'p> {
    pub fn new(program: &'p Program, mode: Mode) -> Self {
        let mut monos = Monos {
            tables: &program.tables,
            mode,
            limits: Limits::new(program, mode),
            exacts: Exacts::new(program, mode),
            kinds: PrimaryMap::new(),
            depths: SecondaryMap::new(),
            ids: FxHashMap::default(),
            substs: PrimaryMap::new(),
            subst_ids: FxHashMap::default(),
            converted: FxHashMap::default(),
            equations: FxHashMap::default(),
            layouts: SecondaryMap::new(),
            datatypes: SecondaryMap::new(),
        };
        monos.substs.push(Extension::blank(Subst::EMPTY));
        monos.intern(MonoKind::Record { fields: Rc::new([]), is_tuple: true });
        monos.intern(MonoKind::Object);
        monos.intern(MonoKind::Scalar(Element::U8));
        monos.intern(MonoKind::Vector(Mono::BYTE));
        monos
    }

    pub fn intern(&mut self, kind: MonoKind) -> Mono {
        if let Some(&mono) = self.ids.get(&kind) {
            return mono;
        }
        let depth = match &kind {
            MonoKind::Scalar(_) | MonoKind::Object => 0,
            MonoKind::Record { fields: parts, .. } | MonoKind::Data(_, parts) => self.depth(parts),
            MonoKind::Arrow(from, to) => self.depth(&[*from, *to]),
            MonoKind::Exact(erased, _) => self.depths[*erased],
            MonoKind::Cell(part) | MonoKind::Array(part) | MonoKind::Vector(part) => {
                self.depths[*part]
            }
        };
        self.limits.allow_types(self.kinds.len());
        let mono = self.kinds.push(kind.clone());
        self.depths[mono] = depth + 1;
        self.ids.insert(kind, mono);
        mono
    }

    pub fn kind(&self, mono: Mono) -> &MonoKind {
        &self.kinds[mono]
    }

    /// How deeply the deepest of these types nests.
    pub fn depth(&self, monos: &[Mono]) -> u32 {
        monos.iter().map(|&mono| self.depths[mono]).max().unwrap_or(0)
    }

    pub fn arrow(&self, mono: Mono) -> (Mono, Mono) {
        match self.kinds[mono] {
            MonoKind::Arrow(from, to) => (from, to),
            _ if self.is_opaque(mono) => (mono, mono),
            _ => unreachable!("only a function is applied"),
        }
    }

    pub fn fields(&self, mono: Mono) -> &Rc<[Mono]> {
        match &self.kinds[mono] {
            MonoKind::Record { fields, .. } => fields,
            _ => unreachable!("only a record has fields"),
        }
    }

    /// What a `ref`, an array or a vector holds.
    pub fn content(&self, mono: Mono) -> Mono {
        match self.kinds[mono] {
            MonoKind::Cell(part) | MonoKind::Array(part) | MonoKind::Vector(part) => part,
            _ if self.is_opaque(mono) => mono,
            _ => unreachable!("only a container has a content"),
        }
    }

    /// `parent`, and `params` standing for `args`, which come from `arguments`.
    pub fn extend(&mut self, parent: Subst, params: &'p [TyParamId], args: Rc<[Mono]>) -> Subst {
        if params.is_empty() {
            return parent;
        }
        self.intern_subst(Extension { parent, params, args, made_at: None })
    }

    /// As `extend`, for what a pattern captures from the instances that were made at `made_at`.
    pub fn extend_by_captures(
        &mut self,
        parent: Subst,
        (params, args): (&'p [TyParamId], Rc<[Mono]>),
        made_at: Rc<[Mono]>,
    ) -> Subst {
        self.intern_subst(Extension { parent, params, args, made_at: Some(made_at) })
    }

    /// The class's arguments that `capture` was read from.
    pub fn made_at(&self, capture: TyParamId, subst: Subst) -> Option<Rc<[Mono]>> {
        self.extensions(subst).find(|it| it.params.contains(&capture))?.made_at.clone()
    }

    pub fn params_in_scope(&self, subst: Subst) -> impl Iterator<Item = TyParamId> {
        self.extensions(subst).flat_map(|it| it.params.iter().copied())
    }

    /// The innermost comes first.
    fn extensions(&self, subst: Subst) -> impl Iterator<Item = &Extension<'p>> {
        let chain = std::iter::successors(Some(subst), |&it| Some(self.substs[it].parent));
        chain.take_while(|&it| it != Subst::EMPTY).map(|it| &self.substs[it])
    }

    fn intern_subst(&mut self, extension: Extension<'p>) -> Subst {
        let entry = self.subst_ids.entry(extension);
        *entry.or_insert_with_key(|extension| self.substs.push(extension.clone()))
    }

    /// `parent`, and the knowledge that `param` is the type `known`.
    pub(super) fn equate(&mut self, parent: Subst, param: TyParamId, known: Ty) -> Subst {
        let subst = self.substs.push(Extension::blank(parent));
        self.equations.insert((subst, param), known);
        subst
    }

    /// The latest equation for a parameter.
    pub(super) fn equation(&self, param: TyParamId, mut subst: Subst) -> Option<Ty> {
        while subst != Subst::EMPTY && !self.substs[subst].params.contains(&param) {
            if let Some(&known) = self.equations.get(&(subst, param)) {
                return Some(known);
            }
            subst = self.substs[subst].parent;
        }
        None
    }

    pub(super) fn lookup(&self, param: TyParamId, subst: Subst) -> Option<Mono> {
        self.extensions(subst)
            .find_map(|it| Some(it.args[it.params.iter().position(|&other| other == param)?]))
    }

    /// The argument for a parameter. If it is not bound, any type that suits its bounds will do.
    pub fn param(&mut self, param: TyParamId, subst: Subst) -> Mono {
        self.lookup(param, subst).unwrap_or_else(|| {
            let tables = self.view();
            let mut above = tables.upper_closure(tables.ty_params[param].ty).into_iter();
            let bound = above.find(|&ty| !matches!(tables.types.kind(ty), TyKind::Param(_)));
            let mono = bound.map_or(Mono::UNIT, |bound| self.convert(bound, subst));
            self.erase(mono)
        })
    }

    /// Whether a parameter's argument is represented as its bounds are, as a subtype's must be.
    pub fn suits_bounds(&mut self, param: TyParamId, subst: Subst) -> bool {
        let tables = self.tables;
        let info = &tables.ty_params[param];
        let own = self.convert(info.ty, subst);
        info.upper.iter().chain(&info.lower).all(|bound| match *tables.types.kind(bound.ty) {
            TyKind::Param(other) if self.lookup(other, subst).is_none() => true,
            _ => {
                let bound = self.convert(bound.ty, subst);
                self.erase(bound) == own
            }
        })
    }

    /// An argument without its exact type.
    pub fn represented(&self, argument: Mono) -> Mono {
        match self.kinds[argument] {
            MonoKind::Exact(erased, _) => erased,
            _ => argument,
        }
    }

    /// Converts the type arguments of an instantiation, keeping what no upcast can change.
    pub fn arguments(&mut self, params: &[TyParamId], args: &[Ty], subst: Subst) -> Rc<[Mono]> {
        let whole = self.whole_arguments(params, args, subst);
        self.widen_arguments(params, whole)
    }

    /// Converts the type arguments that an object is made with.
    pub fn whole_arguments(
        &mut self,
        params: &[TyParamId],
        args: &[Ty],
        subst: Subst,
    ) -> Rc<[Mono]> {
        let convert = |(&param, &ty)| {
            let mono = self.convert(ty, subst);
            let erased = self.erase(mono);
            self.with_exact_type(erased, param, ty, subst)
        };
        params.iter().zip(args).map(convert).collect()
    }

    fn erase(&mut self, mono: Mono) -> Mono {
        match (self.mode, self.number_element(mono)) {
            (Mode::Specialised, _) => mono,
            (Mode::Uniform, Some(element)) => self.intern(MonoKind::Scalar(element)),
            _ => Mono::OBJECT,
        }
    }

    /// How sequences store a number, a character or an enumeration.
    pub fn number_element(&self, mono: Mono) -> Option<Element> {
        match self.kinds[mono] {
            MonoKind::Scalar(element) => Some(element),
            MonoKind::Data(tycon, _) => enumeration_element(self.tables, tycon),
            _ => None,
        }
    }

    pub fn convert(&mut self, ty: Ty, subst: Subst) -> Mono {
        let ty = if self.mode == Mode::Specialised { ty } else { self.unfold(ty, subst) };
        let ty = self.view().types.resolve(ty);
        if let Some(&mono) = self.converted.get(&(ty, subst)) {
            return mono;
        }
        abort::check_stack();
        let mono = match self.view().types.kind(ty).clone() {
            TyKind::Unknown(_) | TyKind::Error => return Mono::UNIT,
            TyKind::Param(param) => {
                let argument = self.param(param, subst);
                return self.represented(argument);
            }
            TyKind::Class(..)
            | TyKind::Intersection(_)
            | TyKind::Field(..)
            | TyKind::Exists(..) => {
                return Mono::OBJECT;
            }
            TyKind::Con(tycon, args) => self.convert_application(ty, tycon, &args, subst),
            TyKind::Record(labelled) => {
                let fields = labelled.iter().map(|field| self.convert(field.1, subst)).collect();
                self.intern(MonoKind::Record { fields, is_tuple: is_tuple(&labelled) })
            }
            TyKind::Arrow(from, to) => {
                let kind = MonoKind::Arrow(self.convert(from, subst), self.convert(to, subst));
                self.intern(kind)
            }
        };
        self.converted.insert((ty, subst), mono);
        mono
    }

    fn convert_application(&mut self, ty: Ty, tycon: TyConId, args: &[Ty], subst: Subst) -> Mono {
        let Some(info) = self.tables.tycons.get(tycon) else {
            let bound = self.view().tycons[tycon].bound.expect("reduction makes only singletons");
            return self.convert(bound, subst);
        };
        let kind = match (&info.def, info.bound) {
            (TyConDef::Primitive(primitive), _) => {
                let content = args.first().map(|&arg| self.convert(arg, subst));
                primitive_kind(*primitive, content.unwrap_or(Mono::BYTE))
            }
            (TyConDef::Data { .. }, _) => {
                MonoKind::Data(tycon, self.arguments(&info.params, args, subst))
            }
            // A type is represented as its bound is, since subtyping relates the two.
            (&TyConDef::Abstract { hides: Some(inner) }, _) | (_, Some(inner)) => {
                let convert = |(&param, &arg)| {
                    // Abstract types can double at each level, and this code will be thrown away.
                    if self.limits.is_runaway(self.kinds.len()) {
                        return Mono::OBJECT;
                    }
                    let mono = self.convert(arg, subst);
                    self.with_exact_type(mono, param, arg, subst)
                };
                let args = info.params.iter().zip(args).map(convert).collect();
                let subst = self.extend(subst, &info.params, args);
                return self.convert(inner, subst);
            }
            (TyConDef::Match(_), _) if self.exacts.gives_objects(tycon) => return Mono::OBJECT,
            _ if !self.exacts.needs_reduction(tycon) => return Mono::UNIT,
            _ => {
                let reduced = self.reduce(ty, subst);
                let is_stuck = self.view().types.tycon(reduced).is_some_and(|head| {
                    self.view().is_computed(reduced) && self.exacts.needs_reduction(head)
                });
                let stuck = if self.mode == Mode::Described { Mono::OBJECT } else { Mono::UNIT };
                return if is_stuck { stuck } else { self.convert(reduced, subst) };
            }
        };
        self.intern(kind)
    }
}

fn primitive_kind(primitive: PrimitiveTy, content: Mono) -> MonoKind {
    let element = match primitive {
        PrimitiveTy::Int(8) => Element::I8,
        PrimitiveTy::Int(16) => Element::I16,
        PrimitiveTy::Int(32) => Element::I32,
        PrimitiveTy::Word(8) | PrimitiveTy::Char => Element::U8,
        PrimitiveTy::Word(16) => Element::U16,
        PrimitiveTy::Word(32) => Element::U32,
        PrimitiveTy::Int(_) | PrimitiveTy::Word(_) => Element::I64,
        PrimitiveTy::Real(32) => Element::F32,
        PrimitiveTy::Real(_) => Element::F64,
        PrimitiveTy::Exn => return MonoKind::Object,
        PrimitiveTy::Ref => return MonoKind::Cell(content),
        PrimitiveTy::Array => return MonoKind::Array(content),
        PrimitiveTy::String | PrimitiveTy::Vector => return MonoKind::Vector(content),
    };
    MonoKind::Scalar(element)
}
