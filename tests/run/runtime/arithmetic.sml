(* Operations with a constant agree with those whose operands are known only at run time. *)
val min = ~9223372036854775808
val max = 9223372036854775807
val box = Array.array (1, 0)
fun hide n = (Array.update (box, length (CommandLine.arguments ()), n); Array.sub (box, 0))
fun next w = w * 0w6364136223846793005 + 0w1442695040888963407
fun random (0, _) = []
  | random (n, w) = Word.toIntX (Word.~>> (w, Word.fromInt (n mod 64))) :: random (n - 1, next w)
val samples = [min, min + 1, max - 1, max] @ List.tabulate (41, fn i => i - 20) @ random (2000, 0w1)

fun outcome f x = SOME (f x) handle Overflow => NONE
val failures = ref 0
val checks = ref 0
fun agree (name, k, fixed, general) =
  app (fn x =>
    ( checks := !checks + 1
    ; if outcome fixed x = outcome general (x, hide k) then ()
      else (failures := !failures + 1; print (concat [Int.toString x, name, Int.toString k, "\n"])) ))
    (samples @ List.mapPartial (fn f => outcome f k) [fn k => k, fn k => k - 1, fn k => ~k, fn k => 3 * k - 1])
fun words f (a, b) = Word.toIntX (f (Word.fromInt a, Word.fromInt b))

val quot = Int.quot
val () = app (fn (k, fixed) => agree (" quot ", k, fixed, quot))
  [ (2, fn x => quot (x, 2)), (3, fn x => quot (x, 3)), (7, fn x => quot (x, 7))
  , (~7, fn x => quot (x, ~7)), (10, fn x => quot (x, 10)), (~16, fn x => quot (x, ~16))
  , (641, fn x => quot (x, 641)), (1000003, fn x => quot (x, 1000003))
  , (4611686018427387905, fn x => quot (x, 4611686018427387905)), (max, fn x => quot (x, max))
  , (min, fn x => quot (x, min)), (~1, fn x => quot (x, ~1)) ]
val floored = Int.div
val () = app (fn (k, fixed) => agree (" floored ", k, fixed, floored))
  [ (2, fn x => floored (x, 2)), (3, fn x => floored (x, 3)), (7, fn x => floored (x, 7))
  , (~7, fn x => floored (x, ~7)), (10, fn x => floored (x, 10)), (~16, fn x => floored (x, ~16))
  , (641, fn x => floored (x, 641)), (1000003, fn x => floored (x, 1000003))
  , (4611686018427387905, fn x => floored (x, 4611686018427387905)), (max, fn x => floored (x, max))
  , (min, fn x => floored (x, min)), (~1, fn x => floored (x, ~1)) ]
val modulo = Int.mod
val () = app (fn (k, fixed) => agree (" modulo ", k, fixed, modulo))
  [ (2, fn x => modulo (x, 2)), (3, fn x => modulo (x, 3)), (7, fn x => modulo (x, 7))
  , (~7, fn x => modulo (x, ~7)), (10, fn x => modulo (x, 10)), (~16, fn x => modulo (x, ~16))
  , (641, fn x => modulo (x, 641)), (1000003, fn x => modulo (x, 1000003))
  , (4611686018427387905, fn x => modulo (x, 4611686018427387905)), (max, fn x => modulo (x, max))
  , (min, fn x => modulo (x, min)), (~1, fn x => modulo (x, ~1)) ]
val wordDiv = words Word.div
val () = app (fn (k, fixed) => agree (" wordDiv ", k, fixed, wordDiv))
  [ (2, fn x => wordDiv (x, 2)), (3, fn x => wordDiv (x, 3)), (7, fn x => wordDiv (x, 7))
  , (~7, fn x => wordDiv (x, ~7)), (10, fn x => wordDiv (x, 10)), (~16, fn x => wordDiv (x, ~16))
  , (641, fn x => wordDiv (x, 641)), (1000003, fn x => wordDiv (x, 1000003))
  , (4611686018427387905, fn x => wordDiv (x, 4611686018427387905)), (max, fn x => wordDiv (x, max))
  , (min, fn x => wordDiv (x, min)), (~1, fn x => wordDiv (x, ~1)) ]
val wordMod = words Word.mod
val () = app (fn (k, fixed) => agree (" wordMod ", k, fixed, wordMod))
  [ (2, fn x => wordMod (x, 2)), (3, fn x => wordMod (x, 3)), (7, fn x => wordMod (x, 7))
  , (~7, fn x => wordMod (x, ~7)), (10, fn x => wordMod (x, 10)), (~16, fn x => wordMod (x, ~16))
  , (641, fn x => wordMod (x, 641)), (1000003, fn x => wordMod (x, 1000003))
  , (4611686018427387905, fn x => wordMod (x, 4611686018427387905)), (max, fn x => wordMod (x, max))
  , (min, fn x => wordMod (x, min)), (~1, fn x => wordMod (x, ~1)) ]
val plus = Int.+
val () = app (fn (k, fixed) => agree (" plus ", k, fixed, plus))
  [ (1, fn x => plus (x, 1)), (~1, fn x => plus (x, ~1)), (4, fn x => plus (x, 4))
  , (max, fn x => plus (x, max)), (min, fn x => plus (x, min)) ]
val minus = Int.-
val () = app (fn (k, fixed) => agree (" minus ", k, fixed, minus))
  [ (1, fn x => minus (x, 1)), (~1, fn x => minus (x, ~1)), (4, fn x => minus (x, 4))
  , (max, fn x => minus (x, max)), (min, fn x => minus (x, min)) ]
val times = Int.*
val () = app (fn (k, fixed) => agree (" times ", k, fixed, times))
  [ (1, fn x => times (x, 1)), (~1, fn x => times (x, ~1)), (4, fn x => times (x, 4))
  , (max, fn x => times (x, max)), (min, fn x => times (x, min)) ]
val () = print (Int.toString (!failures) ^ " failures" ^ (if !checks > 100000 then "\n" else " in too few\n"))

(* Each of these overflows or just fails to. *)
fun try f (a, b) = print ((Int.toString (f (hide a, hide b)) handle Overflow => "Overflow") ^ "\n")
val () = app (try op+) [(max, 1), (max, 0), (min, ~1), (min, max)]
val () = app (try op-) [(min, 1), (0, min), (~1, min)]
val () = app (try (op * )) [(4294967296, 2147483648), (4294967296, ~2147483648), (min, ~1)]

fun dense 3 = 1 | dense 4 = 2 | dense 5 = 2 | dense 7 = 3 | dense 8 = 4 | dense 10 = 5 | dense 11 = 6
  | dense _ = 0
fun sparse ~9223372036854775808 = 1 | sparse ~1000 = 2 | sparse ~2 = 3 | sparse ~1 = 4 | sparse 0 = 5
  | sparse 1 = 6 | sparse 2 = 7 | sparse 500 = 8 | sparse 9223372036854775807 = 9 | sparse _ = 0
fun digits f list = print (concat (map (Int.toString o f o hide) list) ^ "\n")
val () = digits dense (List.tabulate (14, fn i => i - 1) @ [4294967299, ~4294967293, min, max])
val () = digits sparse [min, min + 1, ~1000, ~3, ~2, ~1, 0, 1, 2, 3, 500, 4294967296, max - 1, max]
