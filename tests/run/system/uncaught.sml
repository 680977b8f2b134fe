(* test: status 1 *)
val () = OS.Process.atExit (fn () => print "action\n")
val () = TextIO.output (TextIO.stdOut, "buffered\n")
val stream = TextIO.openIn "missing"
