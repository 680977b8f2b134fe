//! The verifier names what is wrong with an ill-formed module.

use emlc_ir::Operand::{Immediate, Int};
use emlc_ir::*;

use crate::builder::{Builder, declare, define, empty_module};

#[track_caller]
fn rejects(expected: &str, body: impl FnOnce(&mut Builder) -> Vec<Operand>) {
    let mut module = empty_module();
    let id = declare(&mut module, &[], &[Ty::Int]);
    define(&mut module, id, |code, _| body(code));
    let message = verify(&module).expect_err("it is ill formed").message;
    assert!(message.contains(expected), "{message}");
}

#[test]
fn an_operand_of_the_wrong_type() {
    rejects("expected [Int, Int] but found [Int, Ref]", |code| {
        vec![code.binary(Binary::Add, Int(1), Immediate(0))]
    });
}

#[test]
fn a_call_with_too_few_arguments() {
    rejects("expected [Ref] but found []", |code| {
        let callee = declare(code.module, &[Ty::Ref], &[Ty::Int]);
        code.call(callee, &[])
    });
}

#[test]
fn a_tail_call_with_other_results() {
    rejects("gives [Ref], not [Int]", |code| {
        let callee = declare(code.module, &[], &[Ty::Ref]);
        code.tail_call(callee, &[])
    });
}

#[test]
fn a_use_that_its_definition_does_not_dominate() {
    rejects("dominates this use", |code| {
        let mut defined = Vec::new();
        code.branch(Int(1), |code, _| {
            defined = vec![code.opaque(0)];
            Vec::new()
        });
        defined
    });
}
