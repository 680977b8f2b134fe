open Prelude

let return x _ at = Some (x, at)
let ( >>= ) p f text at = match p text at with None -> None | Some (x, next) -> f x text next
let either p q text at = match p text at with None -> q text at | success -> success
let satisfy test text at = if at < String.length text && test text.[at] then Some (text.[at], at + 1) else None
let symbol (c : char) = satisfy (fun d -> d = c)

let rec many p = either (some p) (return [])
and some p = p >>= fun x -> many p >>= fun xs -> return (x :: xs)

let chain operand operator =
  let rec rest x = either (operator >>= fun f -> operand >>= fun y -> rest (f x y)) (return x) in
  operand >>= rest

let operator c f = symbol c >>= fun _ -> return (fun x y -> f x y mod 10007)

let number =
  some (satisfy (fun c -> '0' <= c && c <= '9')) >>= fun digits ->
  return (List.fold_left (fun n d -> (10 * n) + Char.code d - Char.code '0') 0 digits)

let additive = either (operator '+' ( + )) (operator '-' (fun x y -> x + 10007 - y))
let multiplicative = operator '*' ( * )

let rec expression text at = chain term additive text at
and term text at = chain factor multiplicative text at
and factor text at = either number (symbol '(' >>= fun _ -> expression >>= fun x -> symbol ')' >>= fun _ -> return x) text at

let rec generate random depth =
  if depth = 0 then string_of_int (Random.below random 10000)
  else
    let left = generate random (depth - 1) in
    let right = generate random (depth - 1) in
    match Random.below random 3 with
    | 0 -> "(" ^ left ^ "+" ^ right ^ ")"
    | 1 -> "(" ^ left ^ "-" ^ right ^ ")"
    | _ -> left ^ "*" ^ right

let benchmark scale =
  let random = Random.make 11 in
  let texts = Array.init 16 (fun _ -> generate random 8) in
  let value i = match expression texts.(i mod 16) 0 with Some (x, _) -> x | None -> failwith "no parse" in
  report "sum" (sum_over (60 * scale) value)

let () = run benchmark
