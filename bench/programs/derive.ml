open Prelude

type term =
  | Const of int
  | Var of string
  | Sum of term * term
  | Product of term * term
  | Power of term * int
  | Sin of term
  | Cos of term

let rec derive x = function
  | Const _ -> Const 0
  | Var y -> Const (if String.equal x y then 1 else 0)
  | Sum (a, b) -> Sum (derive x a, derive x b)
  | Product (a, b) -> Sum (Product (derive x a, b), Product (a, derive x b))
  | Power (a, n) -> Product (Product (Const n, Power (a, n - 1)), derive x a)
  | Sin a -> Product (Cos a, derive x a)
  | Cos a -> Product (Const (-1), Product (Sin a, derive x a))

let rec sum a b =
  match (a, b) with
  | Const m, Const n -> Const (m + n)
  | Const 0, b -> b
  | a, Const 0 -> a
  | Sum (a, b), c -> sum a (sum b c)
  | a, b -> Sum (a, b)

let rec product a b =
  match (a, b) with
  | Const m, Const n -> Const (m * n)
  | Const 0, _ -> Const 0
  | Const 1, b -> b
  | a, Const n -> product (Const n) a
  | Const m, Product (Const n, b) -> product (Const (m * n)) b
  | Product (a, b), c -> product a (product b c)
  | a, b -> Product (a, b)

let rec simplify = function
  | Sum (a, b) -> sum (simplify a) (simplify b)
  | Product (a, b) -> product (simplify a) (simplify b)
  | Power (_, 0) -> Const 1
  | Power (a, 1) -> simplify a
  | Power (a, n) -> Power (simplify a, n)
  | Sin a -> Sin (simplify a)
  | Cos a -> Cos (simplify a)
  | leaf -> leaf

let rec nodes = function
  | Sum (a, b) | Product (a, b) -> 1 + nodes a + nodes b
  | Power (a, _) | Sin a | Cos a -> 1 + nodes a
  | _ -> 1

let formula k =
  let x, y = (Var "x", Var "y") in
  Product (Sin (Sum (Power (x, 2 + (k mod 3)), Product (Const k, y))), Power (Sum (Cos (Product (x, y)), x), 3))

let derivative k = List.fold_left (fun term x -> simplify (derive x term)) (formula k) [ "x"; "y"; "x"; "x"; "y"; "x" ]
let () = run (fun scale -> report "nodes" (sum_over (4 * scale) (fun k -> nodes (derivative k))))
