(* test: status 1 *)
(* A handler that does not match keeps the line that first raised the exception. *)
fun pick (xs, i) =
  Vector.sub (xs, i)
fun guarded i = pick (Vector.fromList [1, 2], i) handle Div => 0
val () = app (fn i => print (Int.toString (guarded i handle Overflow => 0))) [0, 1, 2]
