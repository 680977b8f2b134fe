//! What each pass saves, as counted by the interpreter, and that leaving it out loses the saving.

use emlc_ir::Binary::*;
use emlc_ir::Operand::{Code, Immediate, Int};
use emlc_ir::*;

use crate::builder::{Builder, declare, define, empty_module, shape};
use crate::interpreter::{Trace, run};
use crate::optimised;

const ROUNDS: usize = 100;
const FUEL: usize = 1_000_000;

fn program(main: impl FnOnce(&mut Builder) -> Operand) -> Module {
    let mut module = empty_module();
    let entry = module.entry;
    define(&mut module, entry, |code, _| {
        let result = code.handle(main);
        code.print(result);
        Vec::new()
    });
    module
}

/// Runs `step` on each index below `limit`, and on what it gave for the one before.
fn fold(
    code: &mut Builder,
    limit: Operand,
    first: Operand,
    step: impl FnOnce(&mut Builder, Operand, Operand) -> Operand,
) -> Operand {
    let next = |code: &mut Builder, state: &[Operand]| {
        let carried = step(code, state[0], state[1]);
        vec![code.checked(Add, state[0], Int(1)), carried]
    };
    code.repeat(&[Int(0), first], |code, state| code.binary(Less, state[0], limit), next)[1]
}

/// Adds up what `term` gives for each of `ROUNDS` indices.
fn sum(code: &mut Builder, term: impl FnOnce(&mut Builder, Operand) -> Operand) -> Operand {
    let limit = code.opaque(ROUNDS as i64);
    fold(code, limit, Int(0), |code, index, total| {
        let term = term(code, index);
        code.binary(Add, total, term)
    })
}

fn unary_function(
    code: &mut Builder,
    body: impl FnOnce(&mut Builder, FuncId, Operand) -> Vec<Operand>,
) -> FuncId {
    let id = declare(code.module, &[Ty::Int], &[Ty::Int]);
    define(code.module, id, |code, params| body(code, id, params[0]));
    id
}

fn trace(module: &Module, disabled: &[&str]) -> Trace {
    let trace = run(&optimised(module, disabled), FUEL).unwrap();
    assert_eq!(trace.printed, run(module, FUEL).unwrap().printed);
    trace
}

/// Checks that a cost is within a limit, and is not without some passes.
#[track_caller]
fn saves(module: &Module, passes: &[&str], cost: fn(&Trace) -> usize, limit: usize) {
    let (with, without) = (cost(&trace(module, &[])), cost(&trace(module, passes)));
    assert!(with <= limit && limit < without, "{with} with {passes:?}, {without} without");
}

#[test]
fn an_option_from_an_inlined_function_vanishes() {
    let module = program(|code| {
        let some = shape(code.module, 0, &[Ty::Int], false);
        let if_odd = declare(code.module, &[Ty::Int], &[Ty::Ref]);
        define(code.module, if_odd, |code, params| {
            let odd = code.binary(And, params[0], Int(1));
            code.branch(odd, |code, odd| {
                vec![if odd { code.record(some, params) } else { Immediate(0) }]
            })
        });
        sum(code, |code, index| {
            let option = code.call(if_odd, &[index])[0];
            let is_some = code.op(Ty::Int, Op::Unary(Unary::IsObject, option));
            code.branch(is_some, |code, some_| {
                vec![if some_ { code.field(option, some, 0) } else { Int(0) }]
            })[0]
        })
    });
    saves(&module, &["inline"], |trace| trace.calls, 0);
    saves(&module, &["thread"], |trace| trace.allocations, 0);
}

#[test]
fn a_record_that_a_loop_carries_is_unboxed() {
    let module = program(|code| {
        let pair = shape(code.module, 0, &[Ty::Int, Ty::Int], false);
        let (limit, first) = (code.opaque(ROUNDS as i64), code.record(pair, &[Int(0), Int(1)]));
        let last = fold(code, limit, first, |code, _, held| {
            let (a, b) = (code.field(held, pair, 0), code.field(held, pair, 1));
            let next = code.binary(Add, a, b);
            code.record(pair, &[b, next])
        });
        code.field(last, pair, 0)
    });
    saves(&module, &["unbox", "flow"], |trace| trace.allocations, 0);
}

fn increment(code: &mut Builder, record: Operand) -> Operand {
    let old = code.op(Ty::Int, Op::Load(record, 0));
    let value = code.binary(Add, old, Int(1));
    code.effect(Op::Store { record, index: 0, value });
    code.op(Ty::Int, Op::Load(record, 0))
}

#[test]
fn a_local_cell_lives_in_registers() {
    let module = program(|code| {
        let cell = shape(code.module, 0, &[Ty::Int], true);
        let counter = code.record(cell, &[Int(0)]);
        sum(code, |code, _| increment(code, counter))
    });
    saves(&module, &["refs"], |trace| trace.reads + trace.allocations, 0);
}

#[test]
fn a_global_cell_is_static_and_is_not_read_back() {
    let module = program(|code| {
        let cell = shape(code.module, 0, &[Ty::Int], true);
        let global = code.module.globals.push(Global { name: "counter".into(), ty: Ty::Ref });
        let counter = code.record(cell, &[Int(0)]);
        code.effect(Op::SetGlobal(global, counter));
        sum(code, |code, _| increment(code, counter))
    });
    saves(&module, &["statics"], |trace| trace.allocations, 0);
    saves(&module, &["memory"], |trace| trace.reads, 1);
}

#[test]
fn a_loop_within_bounds_checks_nothing() {
    let module = program(|code| {
        let length = code.opaque(ROUNDS as i64);
        let array = code.op(Ty::Ref, Op::NewSequence(Element::I64, length));
        fold(code, length, Int(0), |code, index, _| code.get(Element::I64, array, index))
    });
    saves(&module, &["ranges"], |trace| trace.branches, ROUNDS + 2);
}

#[test]
fn a_loop_one_past_the_end_still_raises() {
    let module = program(|code| {
        let length = code.opaque(ROUNDS as i64);
        let array = code.op(Ty::Ref, Op::NewSequence(Element::I64, length));
        let limit = code.checked(Add, length, Int(1));
        fold(code, limit, Int(0), |code, index, _| code.get(Element::I64, array, index))
    });
    assert_eq!(trace(&module, &[]).printed, [3]);
}

#[test]
fn an_invariant_check_runs_once() {
    let module = program(|code| {
        let factor = code.opaque(7);
        sum(code, |code, _| code.checked(Mul, factor, factor))
    });
    saves(&module, &["peel"], |trace| trace.branches, ROUNDS + 2);
}

#[test]
fn mutual_tail_calls_become_a_loop_and_never_use_stack() {
    let module = program(|code| {
        let ids = [(); 2].map(|()| declare(code.module, &[Ty::Int], &[Ty::Int]));
        for (id, other, answer) in [(ids[0], ids[1], 1), (ids[1], ids[0], 0)] {
            define(code.module, id, |code, params| {
                let less = code.binary(Sub, params[0], Int(1));
                code.branch(params[0], |code, more| {
                    if more { code.tail_call(other, &[less]) } else { vec![Int(answer)] }
                })
            });
        }
        let count = code.opaque(ROUNDS as i64);
        code.call(ids[0], &[count])[0]
    });
    saves(&module, &["contify", "inline"], |trace| trace.calls, 0);
    assert!(pass_names().iter().all(|&name| trace(&module, &[name]).deepest <= 2));
}

#[test]
fn branching_recursion_makes_fewer_calls() {
    let module = program(|code| {
        let fibonacci = unary_function(code, |code, id, number| {
            let is_base = code.binary(Less, number, Int(2));
            code.branch(is_base, |code, is_base| {
                let mut earlier = |step| {
                    let argument = code.checked(Sub, number, Int(step));
                    code.call(id, &[argument])[0]
                };
                let terms = (!is_base).then(|| (earlier(1), earlier(2)));
                vec![terms.map_or(number, |(a, b)| code.checked(Add, a, b))]
            })
        });
        let number = code.opaque(15);
        code.call(fibonacci, &[number])[0]
    });
    saves(&module, &["recursion"], |trace| trace.calls, 600);
}

#[test]
fn a_list_that_recursion_builds_is_built_by_a_loop() {
    let module = program(|code| {
        let cell = shape(code.module, 0, &[Ty::Int, Ty::Ref], false);
        let count_down = declare(code.module, &[Ty::Int], &[Ty::Ref]);
        define(code.module, count_down, |code, params| {
            code.branch(params[0], |code, more| {
                if !more {
                    return vec![Immediate(0)];
                }
                let less = code.binary(Sub, params[0], Int(1));
                let rest = code.call(count_down, &[less])[0];
                vec![code.record(cell, &[params[0], rest])]
            })
        });
        let length = code.opaque(ROUNDS as i64);
        let list = code.call(count_down, &[length])[0];
        let limit = code.binary(Sub, length, Int(1));
        let last = fold(code, limit, list, |code, _, rest| code.field(rest, cell, 1));
        code.field(last, cell, 0)
    });
    saves(&module, &["cons"], |trace| trace.calls, 1);
}

/// A function that recurses without end of inlining, and applies its closure at each depth.
fn apply_recursively(code: &mut Builder, closure: Operand) -> Operand {
    let id = declare(code.module, &[Ty::Ref, Ty::Int], &[Ty::Int]);
    define(code.module, id, |code, params| {
        code.branch(params[1], |code, more| {
            if !more {
                return vec![Int(0)];
            }
            let less = code.binary(Sub, params[1], Int(1));
            let inner = code.call(id, &[params[0], less])[0];
            vec![code.apply(params[0], inner)]
        })
    });
    let depth = code.opaque(ROUNDS as i64);
    code.call(id, &[closure, depth])[0]
}

#[test]
fn a_closure_with_one_possible_code_is_called_directly_and_loses_unread_fields() {
    let module = program(|code| {
        let layout = shape(code.module, 0, &[Ty::Int; 3], false);
        let adder = declare(code.module, &[Ty::Ref, Ty::Int], &[Ty::Int]);
        define(code.module, adder, |code, params| {
            let step = code.field(params[0], layout, 2);
            vec![code.binary(Add, params[1], step)]
        });
        let step = code.opaque(3);
        let closure = code.record(layout, &[Code(adder), step, step]);
        apply_recursively(code, closure)
    });
    saves(&module, &["flow"], |trace| trace.indirect_calls, 0);
    assert_eq!(optimised(&module, &[]).shapes.values().map(|it| it.fields.len()).max(), Some(1));
}

#[test]
fn constant_and_unused_parameters_go() {
    let module = program(|code| {
        let id = declare(code.module, &[Ty::Int; 3], &[Ty::Int; 2]);
        define(code.module, id, |code, params| {
            vec![code.binary(Add, params[0], params[1]), params[0]]
        });
        sum(code, |code, index| code.call(id, &[index, Int(5), index])[0])
    });
    let module = optimised(&module, &["inline"]);
    let callee = module.functions.values().last().unwrap();
    assert_eq!((callee.params().len(), callee.results.len()), (1, 1));
}

#[test]
fn a_call_that_cannot_raise_loses_its_handler() {
    let module = program(|code| {
        let quiet = unary_function(code, |code, _, number| vec![code.binary(Xor, number, Int(1))]);
        sum(code, |code, index| code.call(quiet, &[index])[0])
    });
    let has_handler = |disabled| optimised(&module, disabled).to_string().contains("handle");
    assert!(!has_handler(&["inline"][..]) && has_handler(&["inline", "effects"]));
}

/// Makes a record in every round, for a call in the first.
fn passes_a_record_once() -> Module {
    program(|code| {
        let boxed = shape(code.module, 0, &[Ty::Int], false);
        let unbox = declare(code.module, &[Ty::Ref], &[Ty::Int]);
        define(code.module, unbox, |code, params| vec![code.field(params[0], boxed, 0)]);
        sum(code, |code, index| {
            let record = code.record(boxed, &[index]);
            code.branch(
                index,
                |code, later| if later { vec![index] } else { code.call(unbox, &[record]) },
            )[0]
        })
    })
}

#[test]
fn a_record_that_the_callee_takes_apart_is_never_made() {
    assert_eq!(trace(&passes_a_record_once(), &["inline"]).allocations, 0);
}

#[test]
fn a_record_is_made_only_in_the_branch_that_needs_it() {
    let module = passes_a_record_once();
    assert_eq!(trace(&module, &["inline", "arguments"]).allocations, 1);
    assert_eq!(trace(&module, &["inline", "arguments", "sink"]).allocations, ROUNDS);
}

#[test]
fn a_cell_is_not_made_again_in_a_cycle_with_two_entries() {
    let module = program(|code| {
        let cell = shape(code.module, 0, &[Ty::Int], true);
        let count = declare(code.module, &[Ty::Ref], &[Ty::Int]);
        define(code.module, count, |code, params| vec![increment(code, params[0])]);
        let [ping, pong, done] = [(); 3].map(|()| code.new_block());
        let (counter, choice) = (code.record(cell, &[Int(0)]), code.opaque(1));
        code.finish(Exit::Branch(choice, ping, pong));
        code.enter(ping);
        code.print(Int(0));
        code.finish(Exit::Jump(pong, Vec::new()));
        code.enter(pong);
        let total = code.call(count, &[counter])[0];
        let more = code.binary(Less, total, Int(2));
        code.finish(Exit::Branch(more, ping, done));
        code.enter(done);
        total
    });
    assert_eq!(trace(&module, &["inline"]).printed, [0, 0, 2]);
}

#[test]
fn long_straight_code_keeps_few_values_alive() {
    let module = program(|code| {
        let cons = shape(code.module, 0, &[Ty::Int, Ty::Ref], false);
        let first = code.opaque(0);
        let mut list = Immediate(0);
        for step in (1..1000).chain(1..1000) {
            let element = code.checked(Add, first, Int(step));
            list = code.record(cons, &[element, list]);
        }
        let is_cons = |code: &mut Builder, state: &[Operand]| {
            code.op(Ty::Int, Op::Unary(Unary::IsObject, state[0]))
        };
        code.repeat(&[list], is_cons, |code, state| {
            let element = code.field(state[0], cons, 0);
            code.print(element);
            vec![code.field(state[0], cons, 1)]
        });
        Int(0)
    });
    let module = optimised(&module, &[]);
    let function = &module.functions[module.entry];
    let cfg = analysis::Cfg::new(function);
    let liveness = analysis::Liveness::new(function, &cfg);
    assert!(cfg.order().iter().all(|&block| liveness.live_in(block).len() < 300));
}

#[test]
fn a_short_loop_is_written_out() {
    let module = program(|code| {
        let first = code.opaque(3);
        fold(code, Int(4), first, |code, index, held| code.binary(Xor, held, index))
    });
    saves(&module, &["unroll"], |trace| trace.branches, 0);
}

#[test]
fn only_the_last_mask_of_narrow_arithmetic_stays() {
    let module = program(|code| {
        let factor = code.opaque(1_000_003);
        (0..3).fold(factor, |held, _| {
            let product = code.binary(Mul, held, factor);
            code.binary(And, product, Int(255))
        })
    });
    trace(&module, &[]);
    assert_eq!(optimised(&module, &[]).to_string().matches("= and ").count(), 1);
}

#[test]
fn a_choice_between_numbers_needs_no_branch() {
    let module = program(|code| {
        sum(code, |code, index| {
            let odd = code.binary(And, index, Int(1));
            code.branch(odd, |_, odd| vec![if odd { index } else { Int(7) }])[0]
        })
    });
    saves(&module, &["select"], |trace| trace.branches, ROUNDS + 1);
}
