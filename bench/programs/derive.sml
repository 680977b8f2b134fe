(* Symbolic algebra: repeated differentiation, with simplification after each step. *)
datatype term =
  Const of int
| Var of string
| Sum of term * term
| Product of term * term
| Power of term * int
| Sin of term
| Cos of term

fun derive x term =
  case term of
    Const _ => Const 0
  | Var y => Const (if x = y then 1 else 0)
  | Sum (a, b) => Sum (derive x a, derive x b)
  | Product (a, b) => Sum (Product (derive x a, b), Product (a, derive x b))
  | Power (a, n) => Product (Product (Const n, Power (a, n - 1)), derive x a)
  | Sin a => Product (Cos a, derive x a)
  | Cos a => Product (Const ~1, Product (Sin a, derive x a))

fun sum (Const m, Const n) = Const (m + n)
  | sum (Const 0, b) = b
  | sum (a, Const 0) = a
  | sum (Sum (a, b), c) = sum (a, sum (b, c))
  | sum (a, b) = Sum (a, b)

fun product (Const m, Const n) = Const (m * n)
  | product (Const 0, _) = Const 0
  | product (Const 1, b) = b
  | product (a, Const n) = product (Const n, a)
  | product (Const m, Product (Const n, b)) = product (Const (m * n), b)
  | product (Product (a, b), c) = product (a, product (b, c))
  | product (a, b) = Product (a, b)

fun simplify (Sum (a, b)) = sum (simplify a, simplify b)
  | simplify (Product (a, b)) = product (simplify a, simplify b)
  | simplify (Power (_, 0)) = Const 1
  | simplify (Power (a, 1)) = simplify a
  | simplify (Power (a, n)) = Power (simplify a, n)
  | simplify (Sin a) = Sin (simplify a)
  | simplify (Cos a) = Cos (simplify a)
  | simplify leaf = leaf

fun nodes (Sum (a, b)) = 1 + nodes a + nodes b
  | nodes (Product (a, b)) = 1 + nodes a + nodes b
  | nodes (Power (a, _)) = 1 + nodes a
  | nodes (Sin a) = 1 + nodes a
  | nodes (Cos a) = 1 + nodes a
  | nodes _ = 1

fun formula k =
  let val (x, y) = (Var "x", Var "y")
  in Product (Sin (Sum (Power (x, 2 + k mod 3), Product (Const k, y))), Power (Sum (Cos (Product (x, y)), x), 3)) end

fun benchmark scale =
  let fun derivative k = foldl (fn (x, term) => simplify (derive x term)) (formula k) ["x", "y", "x", "x", "y", "x"]
  in report ("nodes", sumOver (4 * scale) (nodes o derivative)) end
