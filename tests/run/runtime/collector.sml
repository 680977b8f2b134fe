(* Data of every kind survives collections, wherever the only reference to it is. *)
fun show (name, n) = print (name ^ " " ^ Int.toString n ^ "\n")
fun upTo n = List.tabulate (n, fn i => i + 1)
val sum = foldl op+ 0
fun times (n, f) = let fun go i = if i < n then (f i; go (i + 1)) else () in go 0 end
val sink : int list ref = ref []
fun churn () = times (400, fn _ => sink := upTo 500)

(* Old cells that point at young data, again and again. *)
val cells = Vector.tabulate (50, fn _ => ref NONE)
val () = churn ()
val () = times (100000, fn i => Vector.sub (cells, i mod 50) := (if i mod 7 = 0 then NONE else SOME [i, i]))
val () = churn ()
val () = show ("cells", Vector.foldl (fn (cell, n) => n + sum (getOpt (!cell, []))) 0 cells)

(* Small, middling and large arrays, filled with one young value and then with many. *)
fun fill length =
  let
    val array = Array.array (length, [length])
    val () = churn ()
    val () = times (length div 2, fn i => Array.update (array, 2 * i, [i, 1]))
    val copy = Array.array (length, [])
    val () = Array.copy {src = array, dst = copy, di = 0}
    val () = Array.modify (fn _ => []) array
  in
    churn ();
    show ("array " ^ Int.toString length, Array.foldl (fn (list, n) => n + sum list) 0 copy)
  end
val () = app fill [0, 1, 255, 256, 257, 5000, 16384, 400000]

(* Stores that allocate nothing, far more than the barrier's log holds. *)
val shuffled = Array.array (30000, [])
val () = churn ()
val () = Array.update (shuffled, 0, upTo 4)
val () = times (1000001, fn i =>
  ( Array.update (shuffled, (i + 1) mod 30000, Array.sub (shuffled, i mod 30000))
  ; Array.update (shuffled, i mod 30000, []) ))
val () = churn ()
val () = show ("moved", sum (Array.sub (shuffled, 10001)))

(* A record too wide for its header to describe, whose numbers might pass for addresses. *)
fun wide n =
  ( [n], 36507221000, 1.5, [n, 1], "a" ^ Int.toString n, n, ref n, 36507222000, [n, 2], 2.5, SOME n
  , n + 1, [n, 3], 65536, [n, 4], fn () => n )
val records = ref (List.tabulate (3000, wide))
val () = churn ()
val () = show ("wide", sum (map (fn (a, b, c, d, e, f, g, h, i, j, k, l, m, n, p, q) =>
  sum (a @ d @ i @ m @ p) + (h - b) + floor (c + j) + size e + f + !g + valOf k + l + n + q ()) (!records)))

(* Sharing and cycles are kept. *)
datatype ring = Ring of int * ring option ref
val first = Ring (0, ref NONE)
val Ring (_, last) = foldl (fn (i, Ring (_, next)) =>
  let val ring = Ring (i, ref NONE) in next := SOME ring; ring end) first (upTo 999)
val () = last := SOME first
val () = churn ()
fun walk (0, Ring (n, _)) = n | walk (steps, Ring (_, next)) = walk (steps - 1, valOf (!next))
val () = show ("ring", walk (123456, first))

(* A tree that is deep on its left, and strings of every length around the limits. *)
datatype tree = Leaf | Node of tree * int list
val comb = foldl (fn (i, tree) => Node (tree, [i])) Leaf (upTo 300000)
val strings = map (fn n => CharVector.tabulate (n, fn i => chr ((i + n) mod 256)))
  (upTo 20 @ [2047, 2048, 2049, 262136, 262137])
val () = times (300, fn i => ignore (Array.array (40000 + i, 0.0)))
val () = churn ()
fun teeth (Leaf, n) = n | teeth (Node (tree, list), n) = teeth (tree, n + sum list)
val () = show ("comb", teeth (comb, 0))
val () = show ("strings", sum (map (CharVector.foldl (fn (c, n) => n + ord c) 0) strings))

(* Integers, reals and references that a loop keeps in registers while it allocates. *)
fun mixed (0, a, b, c, x, y, z, p, q, r) = a + b + c + floor (x + y + z) + hd p + hd q + hd r
  | mixed (n, a, b, c, x, y, z, p, q, r) =
      mixed (n - 1, b + 1, c, a, y + 0.5, z, x, q, r, [hd p + 1, a])
val () = show ("mixed", mixed (1000000, 1, 2, 3, 1.0, 2.0, 3.0, [1], [2], [3]))
