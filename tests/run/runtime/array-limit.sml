(* test: status 1; env EML_MAX_HEAP=16M *)
fun garbage 0 = "still buffered" | garbage n = garbage (n - Array.sub (Array.array (1200000, 1), n))
val () = TextIO.output (TextIO.stdOut, garbage 20)
val () = print (Int.toString (Array.sub (Array.array (100000000000, 1), 5)))
