(* Prints a line for each group of facts, and the place in the list of any that is false. *)
fun expect name facts =
  let
    fun failures (_, []) = ""
      | failures (i, fact :: rest) = (if fact then "" else " " ^ Int.toString i) ^ failures (i + 1, rest)
  in
    print (name ^ (case failures (1, facts) of "" => ": ok\n" | places => ": WRONG at" ^ places ^ "\n"))
  end

fun raises exn action = (ignore (action ()); false) handle raised => exnName raised = exnName exn

(* What `action` passes to its argument, in order. *)
fun seen action =
  let val log = ref []
  in ignore (action (fn x => log := x :: !log)); rev (!log) end

val maxInt = valOf Int.maxInt
val minInt = valOf Int.minInt

(* Scans a string, and gives what is left of it too. *)
fun scanned scan s = Option.map (fn (x, rest) => (x, implode rest)) (scan List.getItem (explode s))
