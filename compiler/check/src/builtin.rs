//! The types, constructors and operators that exist before the standard library.

use std::rc::Rc;

use emlc_core::{
    ConInfo, Dec, Equality, ExnInfo, Operation, Primitive, PrimitiveTy, Singleton, Tables, Ty,
    TyConDef, TyConInfo, Types, VarId, VarInfo, Variance,
};
use emlc_infer::Operator;
use emlc_syntax::{Name, Span};

use crate::env::{Env, Scheme, Status, Structure, Target, TypeName, Value};

pub(crate) struct Builtins<'a> {
    pub bool: Ty,
    pub int: Ty,
    pub char: Ty,
    pub string: Ty,
    pub exn: Ty,
    /// In the order that `Overloads` gives.
    pub overloadable: Vec<Ty>,
    /// What the library knows as `Builtin`.
    pub structure: Structure<'a>,
    /// Stands for every value that is only specified. No program that runs mentions it.
    pub specified: VarId,
}

/// Gives also the initial environment, and the declarations that every program starts with.
pub(crate) fn declare<'a>(tables: &mut Tables) -> (Builtins<'a>, Env<'a>, Vec<Dec>) {
    let mut basis = Declarer { tables, env: Env::default(), hidden: Env::default() };
    let data = || TyConDef::Data { constructors: Vec::new(), captured: Vec::new() };
    let bool = basis.tycon("bool", "bool", None, data());
    let list = basis.tycon("list", "list", Some(Variance::Covariant), data());
    let intinf = basis.tycon("intinf", "IntInf.int", None, data());

    let mut primitive = |name, shown, variance, primitive| {
        basis.tycon(name, shown, variance, TyConDef::Primitive(primitive))
    };
    let mut scalar = |name, shown, kind| primitive(name, shown, None, kind);
    let overloadable = vec![
        scalar("int", "int", PrimitiveTy::Int(64)),
        scalar("int8", "Int8.int", PrimitiveTy::Int(8)),
        scalar("int16", "Int16.int", PrimitiveTy::Int(16)),
        scalar("int32", "Int32.int", PrimitiveTy::Int(32)),
        intinf,
        scalar("word", "word", PrimitiveTy::Word(64)),
        scalar("word8", "Word8.word", PrimitiveTy::Word(8)),
        scalar("word16", "Word16.word", PrimitiveTy::Word(16)),
        scalar("word32", "Word32.word", PrimitiveTy::Word(32)),
        scalar("real", "real", PrimitiveTy::Real(64)),
        scalar("real32", "Real32.real", PrimitiveTy::Real(32)),
        scalar("char", "char", PrimitiveTy::Char),
        scalar("string", "string", PrimitiveTy::String),
    ];
    let (int, char, string) = (overloadable[0], overloadable[11], overloadable[12]);
    let exn = scalar("exn", "exn", PrimitiveTy::Exn);
    primitive("ref", "ref", Some(Variance::Invariant), PrimitiveTy::Ref);
    primitive("array", "array", Some(Variance::Invariant), PrimitiveTy::Array);
    primitive("vector", "vector", Some(Variance::Covariant), PrimitiveTy::Vector);
    basis.env.insert("unit".into(), TypeName::new(Scheme::new(&[], Types::UNIT), Span::BUILTIN));

    basis
        .env
        .insert("Object".into(), TypeName::new(Scheme::new(&[], Types::OBJECT), Span::BUILTIN));

    let element = basis.tables.types.children(list)[0];
    let cell = basis.tables.types.tuple(&[element, list]);
    let large = basis.tables.types.tuple(&[bool, string]);
    basis.constructors("bool", &[("false", None), ("true", None)]);
    basis.constructors("list", &[("nil", None), ("::", Some(cell))]);
    basis.constructors("intinf", &[("Small", Some(int)), ("Large", Some(large))]);
    basis.reference();
    basis.operators(bool);
    basis.singletons(int, bool);
    let decs = basis.exceptions(exn);

    let Declarer { tables, env, hidden } = basis;
    let specified = VarInfo { name: "specified".into(), ty: Types::UNIT, span: Span::BUILTIN };
    let builtins = Builtins {
        bool,
        int,
        char,
        string,
        exn,
        overloadable,
        structure: Structure(Rc::new(hidden)),
        specified: tables.vars.push(specified),
    };
    (builtins, env, decs)
}

struct Declarer<'t, 'a> {
    tables: &'t mut Tables,
    env: Env<'a>,
    /// What only the library sees.
    hidden: Env<'a>,
}

impl<'a> Declarer<'_, 'a> {
    /// Declares a type with one parameter of this variance, or with none. Users know it as `shown`.
    fn tycon(&mut self, name: &str, shown: &str, variance: Option<Variance>, def: TyConDef) -> Ty {
        let params = Vec::from_iter(variance.map(|_| self.tables.new_param("".into(), false)));
        let equality = match def {
            TyConDef::Primitive(PrimitiveTy::Real(_) | PrimitiveTy::Exn) => Equality::Never,
            TyConDef::Primitive(PrimitiveTy::Ref | PrimitiveTy::Array) => Equality::Always,
            _ => Equality::IfArguments,
        };
        let args = self.tables.param_types(&params);
        let ty = self.tables.types.con(self.tables.tycons.next_key(), &args);
        let env = if name == shown { &mut self.env } else { &mut self.hidden };
        env.insert(name.into(), TypeName::new(Scheme::new(&params, ty), Span::BUILTIN));
        let (name, variances, span) = (shown.into(), Vec::from_iter(variance), Span::BUILTIN);
        self.tables.tycons.push(TyConInfo {
            name,
            params,
            variances,
            equality,
            def,
            bound: None,
            span,
        });
        ty
    }

    fn constructors(&mut self, datatype: &str, all: &[(&str, Option<Ty>)]) {
        let env =
            if self.env.types.contains_key(datatype) { &mut self.env } else { &mut self.hidden };
        let scheme = env.types[datatype].scheme.clone();
        let tycon = self.tables.types.tycon(scheme.ty).expect("a datatype has a type constructor");
        let mut values = Vec::new();
        for (&(name, argument), index) in all.iter().zip(0..) {
            let con = self.tables.cons.push(ConInfo { name: name.into(), tycon, index, argument });
            if let TyConDef::Data { constructors, .. } = &mut self.tables.tycons[tycon].def {
                constructors.push(con);
            }
            let ty = argument.map_or(scheme.ty, |from| self.tables.types.arrow(from, scheme.ty));
            let scheme = Scheme { ty, ..scheme.clone() };
            let value = Value::new(scheme, Status::Constructor, Target::Con(con), Span::BUILTIN);
            env.insert(name.into(), value.clone());
            values.push((Name::from(name), value));
        }
        env.types[datatype].constructors = values.into();
    }

    fn reference(&mut self) {
        let scheme = self.env.types["ref"].scheme.clone();
        let content = self.tables.ty_params[scheme.params[0]].ty;
        let scheme = Scheme { ty: self.tables.types.arrow(content, scheme.ty), ..scheme };
        let target = Target::Primitive(Primitive::RefNew);
        let value = Value::new(scheme, Status::Constructor, target, Span::BUILTIN);
        self.env.insert("ref".into(), value.clone());
        self.env.types["ref"].constructors = Rc::new([("ref".into(), value)]);
    }

    fn operators(&mut self, bool: Ty) {
        let equalities = [("=", Primitive::Equal), ("<>", Primitive::NotEqual)];
        for (name, primitive) in equalities {
            self.operator(name, Target::Primitive(primitive), 2, Some(bool));
        }
        for operator in (0..Operator::ALL.len() as u8).map(Operator) {
            let arity = if operator.is_unary() { 1 } else { 2 };
            let result = operator.is_comparison().then_some(bool);
            self.operator(operator.name(), Target::Overloaded(operator), arity, result);
        }
    }

    /// Without a `result`, it gives what it takes.
    fn operator(&mut self, name: &str, target: Target, arity: usize, result: Option<Ty>) {
        let param = self.tables.new_param("".into(), matches!(target, Target::Primitive(_)));
        let operand = self.tables.ty_params[param].ty;
        let operands = self.tables.types.tuple(&vec![operand; arity]);
        let ty = self.tables.types.arrow(operands, result.unwrap_or(operand));
        let value = Value::new(Scheme::new(&[param], ty), Status::Plain, target, Span::BUILTIN);
        self.env.insert(name.into(), value);
    }

    /// The types `true` and `false`, and the structure `Type`.
    fn singletons(&mut self, int: Ty, bool: Ty) {
        for truth in [false, true] {
            let scheme = Scheme::new(&[], self.tables.singleton(Singleton::Bool(truth)));
            self.env.insert(truth.to_string().into(), TypeName::new(scheme, Span::BUILTIN));
        }
        let mut operations = Env::default();
        for operation in [
            Operation::Add,
            Operation::Sub,
            Operation::Mul,
            Operation::Div,
            Operation::Mod,
            Operation::Eq,
            Operation::Less,
        ] {
            let name = format!("{operation:?}").to_lowercase();
            let params = [(); 2].map(|()| self.tables.new_param("".into(), false));
            let tycon = self.tables.tycons.push(TyConInfo {
                name: format!("Type.{name}").into(),
                params: params.into(),
                variances: vec![Variance::Invariant; 2],
                equality: Equality::Never,
                def: TyConDef::Computed(operation),
                bound: Some(if matches!(operation, Operation::Eq | Operation::Less) {
                    bool
                } else {
                    int
                }),
                span: Span::BUILTIN,
            });
            let ty = self.tables.types.con(tycon, &self.tables.param_types(&params));
            operations.insert(name.into(), TypeName::new(Scheme::new(&params, ty), Span::BUILTIN));
        }
        self.env.insert("Type".into(), Structure(Rc::new(operations)));
    }

    fn exceptions(&mut self, exn: Ty) -> Vec<Dec> {
        let declare = |name: &str| {
            let id = self.tables.exns.push(ExnInfo { name: name.into(), argument: None });
            let scheme = Scheme::new(&[], exn);
            let value = Value::new(scheme, Status::Exception, Target::Exn(id), Span::BUILTIN);
            self.env.insert(name.into(), value);
            Dec::Exception(id)
        };
        ["Match", "Bind", "Overflow", "Div", "Subscript", "Size"].map(declare).into()
    }
}
