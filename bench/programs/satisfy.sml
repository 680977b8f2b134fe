(* Exceptions: a backtracking solver for random 3-SAT problems. A literal is a variable's number, or its negation. *)
exception Conflict
exception Satisfied

fun shorten (_, []) = []
  | shorten (literal, l :: rest) =
      if l = literal then raise Satisfied
      else if l = ~literal then shorten (literal, rest)
      else l :: shorten (literal, rest)

fun assume (_, []) = []
  | assume (literal, clause :: rest) =
      case SOME (shorten (literal, clause)) handle Satisfied => NONE of
        NONE => assume (literal, rest)
      | SOME [] => raise Conflict
      | SOME shorter => shorter :: assume (literal, rest)

fun shortest (first, clauses) = foldl (fn (c, best) => if length c < length best then c else best) first clauses

fun solve ([], chosen) = chosen
  | solve (clauses as first :: rest, chosen) =
      let fun try literal = solve (assume (literal, clauses), literal :: chosen)
      in
        case shortest (first, rest) of
          [] => raise Conflict
        | [forced] => try forced
        | literal :: _ => try literal handle Conflict => try (~literal)
      end

fun benchmark scale =
  let
    val random = Random.new 17
    fun literal _ =
      let val variable = 1 + Random.below (random, 50)
      in if Random.below (random, 2) = 0 then variable else ~variable end
    fun problem () = List.tabulate (215, fn _ => List.tabulate (3, literal))
  in
    report ("assigned", sumOver scale (fn _ => length (solve (problem (), [])) handle Conflict => 0))
  end
