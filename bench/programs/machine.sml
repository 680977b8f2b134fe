(* An interpreter loop: a stack machine that adds up the lengths of Collatz sequences. *)
datatype operation = Add | Multiply | Divide | Remainder | Less | Equal

datatype instruction =
  Push of int
| Load of int
| Store of int
| Binary of operation
| Jump of int
| JumpUnless of int
| Halt

datatype exp = Number of int | Variable of int | Operate of exp * operation * exp
datatype statement = Assign of int * exp | If of exp * statement list * statement list | While of exp * statement list

fun expression (Number n) = [Push n]
  | expression (Variable v) = [Load v]
  | expression (Operate (a, operation, b)) = expression a @ expression b @ [Binary operation]

(* Jumps count from the next instruction. *)
fun block statements = List.concat (map statement statements)
and statement (Assign (v, e)) = expression e @ [Store v]
  | statement (If (test, yes, no)) =
      let val (yes, no) = (block yes, block no)
      in expression test @ JumpUnless (length yes + 1) :: yes @ Jump (length no) :: no end
  | statement (While (test, body)) =
      let val (test, body) = (expression test, block body)
      in test @ JumpUnless (length body + 1) :: body @ [Jump (~(length test + length body + 2))] end

fun operate (Add, a, b) = a + b
  | operate (Multiply, a, b) = a * b
  | operate (Divide, a, b) = Int.quot (a, b)
  | operate (Remainder, a, b) = Int.rem (a, b)
  | operate (Less, a, b) = if a < b then 1 else 0
  | operate (Equal, a, b) = if a = b then 1 else 0

fun execute code =
  let
    val variables = Array.array (8, 0)
    fun step (pc, stack) =
      case (Vector.sub (code, pc), stack) of
        (Push n, _) => step (pc + 1, n :: stack)
      | (Load v, _) => step (pc + 1, Array.sub (variables, v) :: stack)
      | (Store v, x :: rest) => (Array.update (variables, v, x); step (pc + 1, rest))
      | (Binary operation, b :: a :: rest) => step (pc + 1, operate (operation, a, b) :: rest)
      | (Jump offset, _) => step (pc + 1 + offset, stack)
      | (JumpUnless offset, x :: rest) => step (if x = 0 then pc + 1 + offset else pc + 1, rest)
      | (Halt, _) => variables
      | _ => raise Fail "stack underflow"
  in
    step (0, [])
  end

fun benchmark scale =
  let
    val (start, n, steps) = (0, 1, 2)
    fun increment v = Assign (v, Operate (Variable v, Add, Number 1))
    val advance =
      If (Operate (Operate (Variable n, Remainder, Number 2), Equal, Number 0),
          [Assign (n, Operate (Variable n, Divide, Number 2))],
          [Assign (n, Operate (Variable n, Multiply, Number 3)), increment n])
    val program =
      While (Operate (Variable start, Less, Number (600 * scale)),
             [ increment start
             , Assign (n, Variable start)
             , While (Operate (Number 1, Less, Variable n), [advance, increment steps]) ])
  in
    report ("steps", Array.sub (execute (Vector.fromList (statement program @ [Halt])), steps))
  end
