(* The operators of a type work in a program that never names its structure. *)
val () = expect "Unnamed types"
  [Int.fromLarge (Int.toLarge maxInt * 4 div 8) = maxInt div 2, Word.toLargeInt (~ 0w1) > Int.toLarge maxInt,
   Byte.charToByte #"\255" + 0w2 = 0w1]
