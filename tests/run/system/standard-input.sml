val count = valOf (TextIO.scanStream (Int.scan StringCvt.DEC) TextIO.stdIn)
val _ = TextIO.inputLine TextIO.stdIn

fun echo n =
  case TextIO.inputLine TextIO.stdIn of
    SOME line => (print (Int.toString n ^ ": " ^ line); echo (n - 1))
  | NONE => print (Bool.toString (TextIO.endOfStream TextIO.stdIn) ^ "\n")

val () = echo count
