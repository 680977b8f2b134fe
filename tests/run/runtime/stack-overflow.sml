(* test: status 1; env EML_MAX_STACK=4M *)
fun endless n = [n] :: endless (n + 1)
val () = TextIO.output (TextIO.stdOut, "still buffered")
val () = print (Int.toString (length (endless 0))) handle _ => print "caught"
