(* Checks that look removable, one step from where they would be, still fire. *)
val zero = length (CommandLine.arguments ())
val (most, least) = (valOf Int.maxInt, valOf Int.minInt)

fun try (name, f) =
  print (name ^ ": " ^ (Int.toString (f ()) handle e => exnName e) ^ "\n")

val numbers = Array.tabulate (zero + 5, fn i => i + 1)
fun at i = Array.sub (numbers, i)
fun sum (first, goesOn, step) =
  let fun loop (i, total) = if goesOn i then loop (i + step, total + at i) else total
  in loop (first, 0) end

val () = app try
  [ ("up", fn () => sum (0, fn i => i < Array.length numbers, 1))
  , ("up to the length", fn () => sum (0, fn i => i <= Array.length numbers, 1))
  , ("up from below", fn () => sum (zero - 1, fn i => i < Array.length numbers, 1))
  , ("over the limit", fn () => sum (0, fn i => i <> Array.length numbers, 2))
  , ("down", fn () => sum (Array.length numbers - 1, fn i => i >= 0, ~1))
  , ("down from the length", fn () => sum (Array.length numbers, fn i => i >= 0, ~1))
  , ("down past zero", fn () => sum (Array.length numbers - 1, fn i => i >= ~1, ~1))
  , ("mod", fn () => at ((zero - 7) mod Array.length numbers))
  , ("rem", fn () => at (Int.rem (zero - 7, Array.length numbers)))
  , ("wrapped", fn () => at (Word.toIntX (Word.fromInt (most + zero) + 0w1))) ]

fun count (first, goesOn) =
  let fun loop (i, n) = if goesOn i then loop (i + 1, n + 1) else n
  in loop (first, 0) end

val () = app try
  [ ("below the most", fn () => count (most - 3 + zero, fn i => i < most))
  , ("to the most", fn () => count (most - 3 + zero, fn i => i <= most))
  , ("past a limit", fn () => count (most - 3 + zero, fn i => i <> zero))
  , ("difference", fn () => let val (a, b) = (most + zero, zero - 1) in if b < a then a - b else 0 end)
  , ("negation", fn () => let val n = least + zero in if n < 0 then ~n else n end)
  , ("quotient", fn () => (least + zero) div (zero - 1))
  , ("unused", fn () => (ignore (most + zero + 1); 0))
  , ("floored", fn () => (zero - 7) div 4 * 100 + (zero - 7) mod 4)
  , ("truncated", fn () => Int.quot (zero - 7, 4) * 100 + Int.rem (zero - 7, 4)) ]

(* Narrow words keep the masks that a shift or a comparison needs. *)
val high = Word32.fromInt zero - 0w1
val () = app try
  [ ("shifted sum", fn () => Word32.toInt (Word32.>> (high + 0w3, 0w1)))
  , ("compared product", fn () => if high * high < 0w2 then 1 else 0) ]

(* Reads are not remembered past a write under another name. *)
fun aliased (a, b) = (a := 1; b := 2; !a)
val cells = Vector.tabulate (zero + 2, fn _ => ref 0)
val () = app try
  [ ("same cell", fn () => aliased (Vector.sub (cells, 0), Vector.sub (cells, zero)))
  , ("other cell", fn () => aliased (Vector.sub (cells, 1), Vector.sub (cells, zero)))
  , ("same element", fn () => (Array.update (numbers, 0, 8); Array.update (numbers, zero, 9); at 0)) ]

(* Folded reals agree with computed ones. *)
val folded =
  [ 1.0 / 3.0, 1.0 / 8.0, ~ (1.0 - 1.0), Math.sqrt 2.0, Real.realRound 2.5
  , Real.realFloor ~0.5, Real.realTrunc ~0.5, 1E308 * 10.0, 3E~308 / 1024.0 ]
val one = real zero + 1.0
val computed =
  [ one / 3.0, one / 8.0, ~ (one - one), Math.sqrt (one + one), Real.realRound (2.5 * one)
  , Real.realFloor (~0.5 * one), Real.realTrunc (~0.5 * one), 1E308 * one * 10.0, 3E~308 * one / 1024.0 ]
fun same (a, b) = Real.== (a, b) andalso Real.signBit a = Real.signBit b
val () = try ("reals", fn () => length (List.filter same (ListPair.zip (folded, computed))))
