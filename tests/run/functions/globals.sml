(* A variable of the top level is constant on one path only, is tested at once, and is read later
   by a function. *)
val count = length (CommandLine.arguments ())
val readers : (unit -> bool) array = Array.array (4, fn () => false)
fun say b = print (Bool.toString b ^ " ")

val a = if count < 5 then (print "a "; count > 3) else (print "? "; true)
val () = if a then print "yes " else print "no "
val b = if count > 7 then (print "? "; true) else (print "b "; count > 3)
val () = if b then print "yes " else print "no "
val c = if count < 6 then (print "c "; false) else (print "? "; true)
val () = if c then print "yes " else print "no "
val d = if count <> 0 then (print "? "; true) else (print "d "; false)
val () = if d then print "yes " else print "no "

val () = Array.update (readers, 0, fn () => a)
val () = Array.update (readers, 1, fn () => b)
val () = Array.update (readers, 2, fn () => c)
val () = Array.update (readers, 3, fn () => d)
val () = (Array.app (fn read => say (read ())) readers; print "\n")
