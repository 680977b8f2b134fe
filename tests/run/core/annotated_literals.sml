(* A literal keeps its meaning under any number of annotations, in expressions and in patterns. *)
val big = ((100000000000000000000 : IntInf.int) : LargeInt.int)
fun name (0 : IntInf.int) = "zero"
  | name ((100000000000000000000 : IntInf.int) : IntInf.int) = "big"
  | name _ = "other"
val () = print (String.concatWith " " (map name [(0 : IntInf.int), big, big + 1]) ^ "\n")
val () = print (Bool.toString ((3 : IntInf.int) < 4) ^ "\n")
val () = print (Bool.toString (Real32.== ((0.1 : Real32.real), Real32.fromLarge IEEEReal.TO_NEAREST 0.1)) ^ "\n")
