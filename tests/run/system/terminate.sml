(* test: status 1 *)
(* `print` flushes, even if it puts that off for a moment. Nothing else is written, and no action runs. *)
val () = OS.Process.atExit (fn () => print "action\n")
val () = app print ["one\n", "two\n", "three\n"]
val () = TextIO.output (TextIO.stdOut, "lost\n")
val () = OS.Process.terminate OS.Process.failure
