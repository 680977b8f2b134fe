//! Reducing match types, and the operations on literal types, at run time.

use emlc_core::{ClassId, MatchType, Operation, TyConDef, TyConId, Variance};
use emlc_ir::{Binary, Block, Call, Callee, Exit, Operand, Ty};

use super::LITERAL;
use super::forms::{Aspect, Form};
use super::relations::Sight;
use crate::lowerer::Lowerer;
use crate::types::{Head, class_tested_by_tag};
use crate::value::Words;

impl Lowerer<'_> {
    pub(super) fn reduce_description(&mut self, tycon: TyConId, args: Words) -> Operand {
        let id = self.descriptions.reducers.get(&tycon).copied().unwrap_or_else(|| {
            let name = format!("type.{}", self.tables.tycons[tycon].name);
            let id = self.declare(name, &vec![Ty::Ref; args.len()], &[Ty::Ref]);
            self.descriptions.reducers.insert(tycon, id);
            self.write_later(id, move |this, args| this.write_reducer(tycon, args));
            id
        });
        let call = Call { callee: Callee::Direct(id), args: args.into_vec(), site: None };
        self.code.call(call, &[Ty::Ref])[0]
    }

    fn write_reducer(&mut self, tycon: TyConId, args: Words) {
        let info = &self.tables.tycons[tycon];
        let stuck = self.code.new_block();
        self.bind_descriptions(&info.params, &args);
        match &info.def {
            TyConDef::Match(definition) => self.try_rules(definition, stuck),
            &TyConDef::Computed(operation) => self.compute(operation, [args[0], args[1]], stuck),
            _ => unreachable!("only a match type or an operation reduces"),
        }
        self.code.start(stuck);
        let model = self.monos.applied_to_own(tycon);
        let unreduced = self.describe_like(model, args);
        self.code.exit(Exit::Return(vec![unreduced]));
    }

    /// A rule is passed over just where a `typecase` could not take it.
    fn try_rules(&mut self, definition: &MatchType, stuck: Block) {
        let scrutinee = self.describe(definition.scrutinee);
        for rule in &definition.rules {
            let unmatched = self.code.new_block();
            self.match_description(scrutinee, rule.pattern, &rule.binders, unmatched);
            self.require_class_bounds(rule.pattern, &rule.binders, stuck);
            let result = self.describe(rule.body);
            self.code.exit(Exit::Return(vec![result]));
            self.code.start(unmatched);
            if let Some(class) = class_tested_by_tag(self.tables, rule.pattern, &rule.binders) {
                let next = self.code.new_block();
                self.require_instance(scrutinee, next);
                self.require_same_arguments(scrutinee, class, next);
                self.view(scrutinee, Aspect::Excludes(class), Sight::ThroughBounds, stuck);
                self.code.jump(next, &[]);
                self.code.start(next);
            }
        }
        self.code.jump(stuck, &[]);
    }

    /// Leaves for `disjoint` if the type has an ancestor of `class` at arguments that `class` cannot
    /// give it.
    fn require_same_arguments(&mut self, scrutinee: Operand, class: ClassId, disjoint: Block) {
        let tables = self.tables;
        let info = &tables.classes[class];
        for &(ancestor, ty) in
            info.ancestors.iter().filter(|it| !tables.classes[it.0].params.is_empty())
        {
            let (args, next) = (tables.types.children(ty), self.code.new_block());
            let form = Form::Plain(Head::Class(ancestor));
            let seen = self.view(scrutinee, Aspect::Form(form), Sight::Exact, next);
            for (index, part) in self.child_descriptions(seen, args.len()).into_iter().enumerate() {
                let is_computed = tables.types.any(args[index], |it, _| tables.is_computed(it));
                if tables.variance(ty, index) == Variance::Invariant && !is_computed {
                    self.match_description(part, args[index], &info.params, disjoint);
                }
            }
            self.code.jump(next, &[]);
            self.code.start(next);
        }
    }

    fn compute(&mut self, operation: Operation, args: [Operand; 2], stuck: Block) {
        let bases = [TyConId::INT, TyConId::BOOL];
        for base in bases.into_iter().take(if operation == Operation::Eq { 2 } else { 1 }) {
            let other = self.code.new_block();
            let values = args.map(|arg| {
                let literal =
                    self.view(arg, Aspect::Form(Form::Literal(base)), Sight::Exact, other);
                self.property(literal, LITERAL)
            });
            let value = self.operate(operation, values, stuck);
            let is_truth = matches!(operation, Operation::Eq | Operation::Less);
            let result = self.describe_literal(bases[usize::from(is_truth)], value);
            self.code.exit(Exit::Return(vec![result]));
            self.code.start(other);
        }
        self.code.jump(stuck, &[]);
    }

    fn operate(&mut self, operation: Operation, [a, b]: [Operand; 2], stuck: Block) -> Operand {
        let (operator, overflows) = match operation {
            Operation::Eq => (Binary::Eq, None),
            Operation::Less => (Binary::Less, None),
            Operation::Add => (Binary::Add, Some(Binary::AddOverflows)),
            Operation::Sub => (Binary::Sub, Some(Binary::SubOverflows)),
            Operation::Mul => (Binary::Mul, Some(Binary::MulOverflows)),
            Operation::Div | Operation::Mod => {
                return self.divide_literals(operation, [a, b], stuck);
            }
        };
        if let Some(test) = overflows {
            let overflows = self.code.binary(test, a, b);
            self.code.leave_if(overflows, stuck);
        }
        self.code.binary(operator, a, b)
    }

    /// The machine cannot divide the least integer by -1, so that divisor goes its own way.
    fn divide_literals(
        &mut self,
        operation: Operation,
        [a, b]: [Operand; 2],
        stuck: Block,
    ) -> Operand {
        self.code.require(b, stuck);
        let (join, ordinary) = (self.code.function.add_block(&[Ty::Int]), self.code.new_block());
        let is_minus_one = self.code.with_constant(Binary::Eq, b, -1);
        self.code.require(is_minus_one, ordinary);
        let (operator, by_minus_one) = match operation {
            Operation::Div => (Binary::Div, self.operate(Operation::Mul, [a, b], stuck)),
            _ => (Binary::Mod, Operand::Int(0)),
        };
        self.code.jump(join, &[by_minus_one]);
        self.code.start(ordinary);
        let result = self.code.binary(operator, a, b);
        self.code.jump(join, &[result]);
        self.code.start(join)[0]
    }
}
