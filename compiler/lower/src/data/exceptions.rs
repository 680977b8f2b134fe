//! Exceptions.
//!
//! Each evaluation of a declaration makes an identity: a mutable record that holds the name. An
//! exception is a record of its identity and the words of its argument.

use emlc_core::{ExnId, PrimitiveTy, Ty as CoreTy, TyConDef, TyKind};
use emlc_ir::{Block, Op, Operand, Shape, ShapeId, SiteId, Ty};
use emlc_syntax::Span;
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use crate::lowerer::Lowerer;
use crate::value::{Target, Val, Words};
use crate::variables::Key;

/// A function's blocks that raise a built-in exception, by the site and the handler.
pub type RaiseBlocks = FxHashMap<(ExnId, Option<SiteId>, Option<Block>), Block>;

/// The tag of an exception whose argument is a string. The others have zero.
const TEXT_TAG: u32 = 1;

impl Lowerer<'_> {
    pub fn declare_exception(&mut self, exn: ExnId) {
        let name = self.output.string(self.tables.exns[exn].name.as_bytes());
        let shape = self.output.shape(None, Shape { tag: 0, fields: vec![Ty::Ref], mutable: true });
        let identity = self.allocate(shape, smallvec![name]);
        self.bind(Key::Exn(exn), Val::word(identity));
    }

    pub fn declared_identity(&mut self, exn: ExnId) -> Operand {
        let identity = self.lookup(Key::Exn(exn));
        self.word(identity)
    }

    pub fn identity_of(&mut self, exception: Operand) -> Operand {
        self.code.op(Ty::Ref, Op::Field(exception, 0, None))
    }

    pub fn exception_constructor(&mut self, exn: ExnId, ty: CoreTy) -> Val {
        let identity = smallvec![self.declared_identity(exn)];
        match self.tables.exns[exn].argument {
            Some(_) => Val::function(Target::Exception(exn), self.mono(ty), identity),
            None => Val::word(self.new_exception(exn, identity)),
        }
    }

    /// `words` are the identity and the argument.
    pub fn new_exception(&mut self, exn: ExnId, words: Words) -> Operand {
        let shape = self.exception_shape(exn, self.code.types_of(&words));
        self.allocate(shape, words)
    }

    fn exception_shape(&mut self, exn: ExnId, fields: Vec<Ty>) -> ShapeId {
        let has_text = self.tables.exns[exn].argument.is_some_and(|ty| self.is_string(ty));
        let tag = if has_text { TEXT_TAG } else { 0 };
        self.output.shape(None, Shape { tag, fields, mutable: false })
    }

    fn is_string(&self, ty: CoreTy) -> bool {
        let TyKind::Con(tycon, _) = self.tables.types.kind(ty) else { return false };
        matches!(self.tables.tycons[*tycon].def, TyConDef::Primitive(PrimitiveTy::String))
    }

    pub fn exception_argument(&mut self, exception: Operand, exn: ExnId, ty: CoreTy) -> Val {
        let ty = self.mono(ty);
        let fields: Vec<_> = std::iter::once(Ty::Ref).chain(self.monos.words(ty)).collect();
        let range = 1..fields.len();
        let shape = self.exception_shape(exn, fields);
        Val::Words(self.read_fields(exception, shape, range))
    }

    pub fn exception_name(&mut self, exception: Operand) -> Operand {
        let identity = self.identity_of(exception);
        self.code.op(Ty::Ref, Op::Load(identity, 0))
    }

    pub fn exception_text(&mut self, exception: Operand) -> Operand {
        let join = self.code.function.add_block(&[Ty::Ref]);
        let empty = self.output.string(b"");
        let without = self.code.aside(|code| code.jump(join, &[empty]));
        let has_text = self.code.op(Ty::Int, Op::Tag(exception));
        self.code.require(has_text, without);
        let text = self.code.op(Ty::Ref, Op::Field(exception, 1, None));
        self.code.jump(join, &[text]);
        self.code.start(join)[0]
    }

    /// A block that raises a built-in exception.
    pub fn raise_block(&mut self, exn: ExnId, span: Span) -> Block {
        let site = self.output.site(span);
        let key = (exn, site, self.code.handler);
        if let Some(&block) = self.raise_blocks.get(&key) {
            return block;
        }
        let identity = self.declared_identity(exn);
        let exception = self.new_exception(exn, smallvec![identity]);
        let block = self.code.aside(|code| {
            code.effect(Op::MarkRaise(site));
            code.raise(exception);
        });
        self.raise_blocks.insert(key, block);
        block
    }

    pub fn raise_if(&mut self, condition: Operand, exn: ExnId, span: Span) {
        let block = self.raise_block(exn, span);
        self.code.leave_if(condition, block);
    }

    pub fn raise_unless(&mut self, condition: Operand, exn: ExnId, span: Span) {
        let block = self.raise_block(exn, span);
        self.code.require(condition, block);
    }
}
