(* test: status 1 *)
val () = OS.Process.atExit (fn () => print "action\n")
val () = TextIO.output (TextIO.stdOut, "buffered\n")
val _ = TextIO.StreamIO.getWriter (TextIO.getOutstream TextIO.stdErr)
val stream = TextIO.openIn "missing"
