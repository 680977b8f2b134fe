(* test: status 1 *)
(* Output that is found to be lost only at exit still fails the program. *)
val () = TextIO.output (TextIO.openOut "/dev/full", "lost")
val () = print "done\n"
