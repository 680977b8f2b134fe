//! The types, constructors and operators that exist before the standard library.

use std::rc::Rc;

use emlc_core::{
    ConInfo, Dec, Equality, ExnInfo, Operation, Primitive, PrimitiveTy, Singleton, Tables, Ty,
    TyConDef, TyConInfo, Types, VarId, VarInfo, Variance,
};
use emlc_infer::Operator;
use emlc_syntax::{Name, Span};

use super::entries::{Scheme, Status, Target, TypeName, Value};
use super::env::{Env, Module, Structure};

pub struct Builtins {
    pub bool: Ty,
    pub int: Ty,
    pub char: Ty,
    pub string: Ty,
    pub exn: Ty,
    /// In the order that `Overloads` gives.
    pub overloadable: Vec<Ty>,
    /// What the library knows as `Builtin`.
    pub structure: Structure,
    /// Stands for every value that is only specified. No program that runs mentions it.
    pub specified: VarId,
}

/// Gives also the initial environment, and the declarations that every program starts with.
pub fn declare_builtins(tables: &mut Tables) -> (Builtins, Env, Vec<Dec>) {
    let mut basis = Declarer { tables, env: Env::default(), hidden: Env::default() };
    let data = || TyConDef::Data { constructors: Vec::new() };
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
    let specified = VarInfo {
        name: "specified".into(),
        is_qualified: false,
        ty: Types::UNIT,
        span: Span::BUILTIN,
    };
    let builtins = Builtins {
        bool,
        int,
        char,
        string,
        exn,
        overloadable,
        structure: Structure { module: Module::new(hidden), span: Span::BUILTIN },
        specified: tables.vars.push(specified),
    };
    (builtins, env, decs)
}

struct Declarer<'t> {
    tables: &'t mut Tables,
    env: Env,
    /// What only the library sees.
    hidden: Env,
}

impl Declarer<'_> {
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
        let info = TyConInfo::new(shown.into(), params, equality, def, Span::BUILTIN);
        self.tables.tycons.push(TyConInfo { variances: Vec::from_iter(variance), ..info });
        ty
    }

    fn constructors(&mut self, datatype: &str, all: &[(&str, Option<Ty>)]) {
        let env = if self.env.has::<TypeName>(datatype) { &mut self.env } else { &mut self.hidden };
        let scheme = declared(env, datatype);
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
        env.insert(
            datatype.into(),
            TypeName { constructors: values.into(), ..TypeName::new(scheme, Span::BUILTIN) },
        );
    }

    fn reference(&mut self) {
        let scheme = declared(&self.env, "ref");
        let name = TypeName::new(scheme.clone(), Span::BUILTIN);
        let content = self.tables.ty_params[scheme.params[0]].ty;
        let scheme = Scheme { ty: self.tables.types.arrow(content, scheme.ty), ..scheme };
        let target = Target::Primitive(Primitive::RefNew);
        let value = Value::new(scheme, Status::Constructor, target, Span::BUILTIN);
        self.env.insert("ref".into(), value.clone());
        self.env.insert(
            "ref".into(),
            TypeName { constructors: Rc::new([("ref".into(), value)]), ..name },
        );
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
            let (shown, def) = (format!("Type.{name}").into(), TyConDef::Computed(operation));
            let info = TyConInfo::new(shown, params.into(), Equality::Never, def, Span::BUILTIN);
            let bound =
                Some(if matches!(operation, Operation::Eq | Operation::Less) { bool } else { int });
            let tycon = self.tables.tycons.push(TyConInfo { bound, ..info });
            let ty = self.tables.types.con(tycon, &self.tables.param_types(&params));
            operations.insert(name.into(), TypeName::new(Scheme::new(&params, ty), Span::BUILTIN));
        }
        self.env.insert(
            "Type".into(),
            Structure { module: Module::new(operations), span: Span::BUILTIN },
        );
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

fn declared(env: &Env, name: &str) -> Scheme {
    env.known::<TypeName>(name).expect("a type is declared before its constructors").scheme.clone()
}
