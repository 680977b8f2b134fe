(* test: env EML_MAX_STACK=256K *)
(* Tail calls take no stack, whatever their arguments and results, and however they are made. *)
fun show (name, n) = print (name ^ " " ^ Int.toString n ^ "\n")

fun few (0, list) = length list
  | few (n, list) = many (n - 1, 1, [2], 3.0, 4, [5], 6.0, 7, [8], 9.0, 10, [11], 12.0, 13, [n], list)
and many (n, a, b, c, d, e, f, g, h, i, j, k, l, m, p, list) =
  if a + hd b + floor c + d + hd e + floor f + g + hd h + floor i + j + hd k + floor l + m <> 91 then ~1
  else if n mod 1000 = 0 then few (n, p :: list)
  else some (n, hd p, a, d, g, j, m, hd b, hd e, list)
and some (n, p, a, d, g, j, m, b, e, list) =
  if p = n + 1 andalso a + d + g + j + m + b + e = 42 then few (n, list) else ~2
val () = show ("mutual", few (1000000, []) + few (10, []) + some (5, 6, 42, 0, 0, 0, 0, 0, 0, []))

type state = int * int list * int * real * int * int list * int * int * int * int * real * int
val steps : (state -> state) array = Array.array (2, fn state => state)
fun step which (state as (n, a, b, c, d, e, f, g, h, i, j, k)) =
  if n = 0 then state
  else Array.sub (steps, which) (n - 1, e, d + 1, j, f, [hd a + 1], g, h, i, k, c + 1.0, b)
val () = Array.modifyi (fn (i, _) => step (1 - i)) steps
val (_, a, b, c, d, e, f, g, h, i, j, k) = step 0 (1000003, [1], 2, 3.0, 4, [5], 6, 7, 8, 9, 10.0, 11)
val () = app (fn n => show ("indirect", n)) [hd a, b, floor c, d, hd e, f, g, h, i, floor j, k]

fun count (0, return) = return 0
  | count (n, return) = count (n - 1, fn total => return (total + n))
val () = show ("continuations", count (1000000, fn total => total))

exception Again of int
fun retry n = (if n = 0 then 0 else raise Again (n - 1)) handle Again rest => retry rest
val () = show ("from a handler", retry 1000000)

(* More values outlive these calls than there are registers, and paths disagree on their places. *)
val hidden = ref (fn n => [n + 0])
val () = hidden := (fn n => [n, n])
fun crowded n =
  let
    val (a, b, c, d, e, f) = ([n], [n + 1], real n, n * 3, n * 5, [n + 2])
    val g = if n mod 2 = 0 then !hidden n else a
    val (h, i, j, k) = (n * 7, [hd g], real n * 0.5, n * 11)
    val l = if n mod 3 = 0 then !hidden (hd b) else if n mod 3 = 1 then !hidden (hd i) @ f else b
    fun loop (0, m) = m | loop (r, m) = loop (r - 1, if r = 2 then !hidden (hd m + d) else [hd m + k])
    val m = loop (n mod 5, l)
  in
    hd a + hd b + floor (c + j) + d + e + hd f + length g + h + hd i + k + length l + hd m
  end
fun total (0, sum) = sum | total (n, sum) = total (n - 1, sum + crowded n)
val () = show ("crowded", total (30000, 0))
