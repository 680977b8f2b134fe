(* What every generated program starts with. All that it computes goes into `trail`, which `try` prints. *)

val trail = ref 0w0
val state = ref 0w1
val allowance = ref 100

fun mix (a, b) = Word.xorb (a, Word.>> (a, 0w29)) * 0wx9E3779B97F4A7C15 + b

(* Where `isWasteful` is set, a collection can strike at every note, and finds a few old cells to keep. *)
val recent = ref [0w0]
fun note w = (trail := mix (!trail, w); if isWasteful then waste w else ())
and waste w =
  case !recent of
    [a, b, c] => (trail := mix (!trail, a + b + c); recent := [w])
  | some => recent := w :: some

(* A number below `n` that the optimiser cannot know. *)
fun pick n = (state := !state * 0w6364136223846793005 + 0w1442695040888963407; Word.toInt (Word.>> (!state, 0w40)) mod n)
fun any choices = List.nth (choices, pick (length choices))

(* Shared and cyclic data is digested only so far. *)
fun isAllowed () = (allowance := !allowance - 1; !allowance > 0)

fun digestText text = foldl (fn (c, sum) => mix (sum, Word.fromInt (ord c))) 0w3 (explode text)
fun digestReal r = Word.fromInt (floor (r * 1024.0)) handle Domain => 0w5 | Overflow => if r < 0.0 then 0w6 else 0w7
fun digestException e = digestText (exnName e)

(* These keep what doubles in a loop small. *)
fun clip text = if size text > 20 then substring (text, size text - 20, 20) else text
fun front list = if length list > 20 then List.take (list, 20) else list

fun churn 0 = ()
  | churn n = (note (Word.fromInt (size (implode (List.tabulate (n mod 7, fn _ => #"x"))))); churn (n - 1))

(* 2^n copies. Large ones fill the usual nursery, or bypass it. *)
fun spread (x, 0) = Vector.fromList [x]
  | spread (x, n) = let val half = spread (x, n - 1) in Vector.concat [half, half] end

fun try (0, _) = print (Word.toString (!trail) ^ "\n")
  | try (rounds, work) = (allowance := 50; note (work () handle e => digestException e); try (rounds - 1, work))
