open Prelude

exception Conflict
exception Satisfied

let rec shorten literal = function
  | [] -> []
  | l :: rest ->
      if l = literal then raise Satisfied
      else if l = -literal then shorten literal rest
      else l :: shorten literal rest

let rec assume literal = function
  | [] -> []
  | clause :: rest -> (
      match shorten literal clause with
      | exception Satisfied -> assume literal rest
      | [] -> raise Conflict
      | shorter -> shorter :: assume literal rest)

let shortest first clauses = List.fold_left (fun best c -> if List.length c < List.length best then c else best) first clauses

let rec solve clauses chosen =
  match clauses with
  | [] -> chosen
  | first :: rest -> (
      let attempt literal = solve (assume literal clauses) (literal :: chosen) in
      match shortest first rest with
      | [] -> raise Conflict
      | [ forced ] -> attempt forced
      | literal :: _ -> ( try attempt literal with Conflict -> attempt (-literal)))

let benchmark scale =
  let random = Random.make 17 in
  let literal _ =
    let variable = 1 + Random.below random 50 in
    if Random.below random 2 = 0 then variable else -variable
  in
  let problem () = List.init 215 (fun _ -> List.init 3 literal) in
  report "assigned" (sum_over scale (fun _ -> try List.length (solve (problem ()) []) with Conflict -> 0))

let () = run benchmark
