//! Types, kept in one arena.

use std::rc::Rc;

use emlc_syntax::Label;
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Work};
use crate::ids::{ClassId, FieldId, Ty, TyConId, TyParamId, UnknownId};
use crate::journal::Arena;

#[derive(Clone, Debug)]
pub enum TyKind {
    /// In a checked program, a type that nothing constrains: any type will do for it.
    Unknown(UnknownId),
    Param(TyParamId),
    Con(TyConId, Rc<[Ty]>),
    /// A class or an interface, perhaps as a signature shows it (see `ClassInfo::identity`).
    Class(ClassId, Rc<[Ty]>),
    /// What is below each of several classes, interfaces, fields and bounded parameters. `Object`
    /// is the intersection of none.
    Intersection(Rc<[Ty]>),
    /// The instances that have a field of this name and type. The id is a structural one.
    Field(FieldId, Ty),
    /// A class type with hidden arguments. The first child is a `Class` over the binders; each
    /// later pair is a subtype and a supertype that they satisfy.
    Exists(Rc<[TyParamId]>, Rc<[Ty]>),
    /// Fields are sorted by label. Tuples and `unit` are records.
    Record(Rc<[(Label, Ty)]>),
    Arrow(Ty, Ty),
    /// Stands in after a reported error, and agrees with every type.
    Error,
}

#[derive(Clone)]
enum Node {
    Kind(TyKind),
    /// A solved inference variable.
    Link(Ty),
}

#[derive(Clone)]
pub struct Types {
    nodes: Arena<Ty, Node>,
    /// Every walk over a type pays from it, in `children`.
    pub budget: Budget,
}

impl Default for Types {
    fn default() -> Types {
        let mut types = Types { nodes: Arena::default(), budget: Budget::new(0) };
        types.add(TyKind::Error);
        types.add(TyKind::Record(Rc::new([])));
        types.add(TyKind::Intersection(Rc::new([])));
        types
    }
}

impl Types {
    pub const ERROR: Ty = Ty(0);
    pub const UNIT: Ty = Ty(1);
    pub const OBJECT: Ty = Ty(2);

    pub fn add(&mut self, kind: TyKind) -> Ty {
        self.budget.allow_types(self.nodes.len());
        self.nodes.push(Node::Kind(kind))
    }

    /// How many types have been made. It is a fair measure of a program's size.
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// Every type that has been made, whether or not the program has it.
    pub fn all(&self) -> impl Iterator<Item = Ty> + use<> {
        self.nodes.keys()
    }

    /// The node that `ty` stands for, past solved inference variables.
    pub fn resolve(&self, mut ty: Ty) -> Ty {
        while let Node::Link(next) = self.nodes[ty] {
            ty = next;
        }
        ty
    }

    pub fn kind(&self, mut ty: Ty) -> &TyKind {
        loop {
            match &self.nodes[ty] {
                Node::Kind(kind) => return kind,
                Node::Link(next) => ty = *next,
            }
        }
    }

    /// Makes `from` stand for `to` from now on.
    pub fn link(&mut self, from: Ty, to: Ty) {
        self.nodes[from] = Node::Link(to);
    }

    /// Links every node on the way from `ty` straight to what it stands for. No link on that way
    /// may be undone later.
    pub fn shorten(&mut self, mut ty: Ty) {
        let end = self.resolve(ty);
        while let Node::Link(next) = self.nodes[ty]
            && next != end
        {
            self.nodes[ty] = Node::Link(end);
            ty = next;
        }
    }

    /// Undoes a `link`.
    pub fn unlink(&mut self, ty: Ty, kind: TyKind) {
        self.nodes[ty] = Node::Kind(kind);
    }

    pub fn unknown(&self, ty: Ty) -> Option<UnknownId> {
        match self.kind(ty) {
            TyKind::Unknown(unknown) => Some(*unknown),
            _ => None,
        }
    }

    pub fn is_class(&self, ty: Ty) -> bool {
        matches!(
            self.kind(ty),
            TyKind::Class(..) | TyKind::Intersection(_) | TyKind::Field(..) | TyKind::Exists(..)
        )
    }

    pub fn is_error(&self, ty: Ty) -> bool {
        matches!(self.kind(ty), TyKind::Error)
    }

    pub fn is_unit(&self, ty: Ty) -> bool {
        matches!(self.kind(ty), TyKind::Record(fields) if fields.is_empty())
    }

    /// The two sides of a function type.
    pub fn as_arrow(&self, ty: Ty) -> Option<(Ty, Ty)> {
        match self.kind(ty) {
            TyKind::Arrow(from, to) => Some((*from, *to)),
            _ => None,
        }
    }

    /// The first `arity` curried arguments of a function type, and what is left.
    pub fn split_arguments(&self, mut ty: Ty, arity: usize) -> (Vec<Ty>, Ty) {
        let mut arguments = Vec::new();
        for _ in 0..arity {
            let (from, to) = self.as_arrow(ty).unwrap_or((Types::ERROR, Types::ERROR));
            arguments.push(from);
            ty = to;
        }
        (arguments, ty)
    }

    /// The type of each row, if `ty` is a record with exactly these labels.
    pub fn field_types<T>(&self, ty: Ty, rows: &[(Label, T)]) -> Option<Vec<Ty>> {
        let TyKind::Record(fields) = self.kind(ty) else { return None };
        let find = |label| fields.binary_search_by(|field| field.0.cmp(label)).ok();
        let types = rows.iter().map(|row| Some(fields[find(&row.0)?].1));
        if fields.len() == rows.len() { types.collect() } else { None }
    }

    pub fn element_type(&self, list: Ty) -> Option<Ty> {
        match self.kind(list) {
            TyKind::Con(TyConId::LIST, args) => Some(args[0]),
            _ => None,
        }
    }

    pub fn record_field(&self, record: Ty, label: &Label) -> Option<Ty> {
        match self.kind(record) {
            TyKind::Record(fields) => {
                Some(fields[fields.binary_search_by(|it| it.0.cmp(label)).ok()?].1)
            }
            TyKind::Error => Some(Types::ERROR),
            _ => None,
        }
    }

    pub fn tycon(&self, ty: Ty) -> Option<TyConId> {
        match self.kind(ty) {
            TyKind::Con(tycon, _) => Some(*tycon),
            _ => None,
        }
    }

    pub fn arrow(&mut self, from: Ty, to: Ty) -> Ty {
        self.add(TyKind::Arrow(from, to))
    }

    pub fn con(&mut self, tycon: TyConId, args: &[Ty]) -> Ty {
        self.add(TyKind::Con(tycon, args.into()))
    }

    pub fn class(&mut self, class: ClassId, args: &[Ty]) -> Ty {
        self.add(TyKind::Class(class, args.into()))
    }

    pub fn record(&mut self, mut fields: Vec<(Label, Ty)>) -> Ty {
        fields.sort_by(|a, b| a.0.cmp(&b.0));
        self.add(TyKind::Record(fields.into()))
    }

    /// A tuple type; of one component, that component.
    pub fn tuple(&mut self, parts: &[Ty]) -> Ty {
        if let [only] = parts {
            return *only;
        }
        let fields = parts.iter().enumerate().map(|(index, &ty)| (Label::of_index(index), ty));
        self.add(TyKind::Record(fields.collect()))
    }

    /// The types directly inside `ty`.
    pub fn children(&self, ty: Ty) -> smallvec::SmallVec<[Ty; 4]> {
        self.budget.spend(Work::Types, 1);
        match self.kind(ty) {
            TyKind::Unknown(_) | TyKind::Param(_) | TyKind::Error => Default::default(),
            TyKind::Con(_, args)
            | TyKind::Class(_, args)
            | TyKind::Intersection(args)
            | TyKind::Exists(_, args) => args[..].into(),
            TyKind::Record(fields) => fields.iter().map(|field| field.1).collect(),
            TyKind::Field(_, ty) => smallvec::smallvec![*ty],
            TyKind::Arrow(from, to) => smallvec::smallvec![*from, *to],
        }
    }

    /// The children of two types with one head, side by side.
    pub fn child_pairs(&self, a: Ty, b: Ty) -> impl Iterator<Item = (Ty, Ty)> + use<> {
        self.children(a).into_iter().zip(self.children(b))
    }

    /// A type like `ty`, with other children.
    pub fn with_children(&mut self, ty: Ty, children: &[Ty]) -> Ty {
        let kind = match self.kind(ty) {
            TyKind::Unknown(_) | TyKind::Param(_) | TyKind::Error => return ty,
            TyKind::Con(tycon, _) => TyKind::Con(*tycon, children.into()),
            TyKind::Class(class, _) => TyKind::Class(*class, children.into()),
            TyKind::Intersection(_) => TyKind::Intersection(children.into()),
            TyKind::Record(fields) => TyKind::Record(
                fields.iter().zip(children).map(|(field, &ty)| (field.0.clone(), ty)).collect(),
            ),
            TyKind::Exists(binders, _) => TyKind::Exists(binders.clone(), children.into()),
            TyKind::Field(field, _) => TyKind::Field(*field, children[0]),
            TyKind::Arrow(..) => TyKind::Arrow(children[0], children[1]),
        };
        self.add(kind)
    }

    /// Rebuilds `ty` from its leaves up, letting `replace` swap each node. What does not change is
    /// shared, and a node that is reached twice is rebuilt once.
    pub fn rewrite(&mut self, ty: Ty, replace: &mut impl FnMut(&mut Types, Ty) -> Ty) -> Ty {
        self.rewrite_shared(ty, replace, &mut FxHashMap::default(), &mut 0)
    }

    fn rewrite_shared(
        &mut self,
        ty: Ty,
        replace: &mut impl FnMut(&mut Types, Ty) -> Ty,
        done: &mut FxHashMap<Ty, Ty>,
        visits: &mut u32,
    ) -> Ty {
        let ty = self.resolve(ty);
        let mut children = self.children(ty);
        if children.is_empty() {
            return replace(self, ty);
        }
        // Most types are too small for a table to pay.
        *visits += 1;
        let remember = *visits > 32;
        if remember && let Some(&result) = done.get(&ty) {
            return result;
        }
        let mut changed = false;
        for child in &mut children {
            let new = self.rewrite_shared(*child, replace, done, visits);
            changed |= new != self.resolve(*child);
            *child = new;
        }
        let rebuilt = if changed { self.with_children(ty, &children) } else { ty };
        let result = replace(self, rebuilt);
        if remember {
            done.insert(ty, result);
        }
        result
    }

    pub fn substitute(&mut self, ty: Ty, params: &[TyParamId], args: &[Ty]) -> Ty {
        if params.is_empty() {
            return ty;
        }
        let index: Option<FxHashMap<_, _>> =
            (params.len() > 32).then(|| params.iter().zip(0..).collect());
        let position = |param| match &index {
            Some(index) => index.get(&param).copied(),
            None => params.iter().position(|&it| it == param),
        };
        self.rewrite(ty, &mut |types, ty| match types.kind(ty) {
            &TyKind::Param(param) => position(param).map_or(ty, |i| args[i]),
            _ => ty,
        })
    }

    /// Whether `test` holds of `ty` or of any type inside it. Nodes come from left to right.
    pub fn any(&self, ty: Ty, mut test: impl FnMut(Ty, &TyKind) -> bool) -> bool {
        let mut stack: smallvec::SmallVec<[Ty; 16]> = smallvec::smallvec![ty];
        let mut seen = rustc_hash::FxHashSet::default();
        let mut visits = 0;
        while let Some(ty) = stack.pop() {
            let ty = self.resolve(ty);
            visits += 1;
            if visits > 64 && !seen.insert(ty) {
                continue;
            }
            if test(ty, self.kind(ty)) {
                return true;
            }
            stack.extend(self.children(ty).into_iter().rev());
        }
        false
    }

    /// Calls `visit` on `ty` and on every type inside it, each at least once.
    pub fn walk(&self, ty: Ty, mut visit: impl FnMut(Ty, &TyKind)) {
        self.any(ty, |ty, kind| {
            visit(ty, kind);
            false
        });
    }

    /// The unknowns in `ty`, from left to right, each at least once.
    pub fn unknowns_in(&self, ty: Ty) -> Vec<Ty> {
        let mut found = Vec::new();
        self.walk(ty, |part, kind| {
            found.extend(matches!(kind, TyKind::Unknown(_)).then_some(part))
        });
        found
    }

    pub fn has_unknown(&self, ty: Ty) -> bool {
        self.any(ty, |_, kind| matches!(kind, TyKind::Unknown(_)))
    }

    pub fn has_error(&self, ty: Ty) -> bool {
        self.any(ty, |_, kind| matches!(kind, TyKind::Error))
    }
}

/// Whether a record with these sorted labels is written as a tuple.
pub fn is_tuple<T>(fields: &[(Label, T)]) -> bool {
    fields.len() != 1 && fields.iter().enumerate().all(|(i, field)| field.0 == Label::of_index(i))
}

crate::journal!(Types: nodes);
