(* test: status 1 *)
(* A raise in the library is blamed on the user's call, however deep the stack and whatever passes it on. *)
fun earlier () = raise Div
fun pick (list, n) = 1 + List.nth (list, n)
fun down 0 = pick (List.tabulate (5000, fn i => i), 5000)
  | down n = hd [n] + (down (n - 1) handle Div => 0)
val () = earlier () handle Div => print "handled\n"
val () = print (Int.toString (down 1000))
