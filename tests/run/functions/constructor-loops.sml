(* Functions that wrap their own result in a constructor become loops that fill holes. *)
fun say s = print (s ^ "\n")
fun ints xs = say (String.concatWith " " (map Int.toString xs))

fun upto (low, high) = if low > high then [] else low :: upto (low + 1, high)
fun twice [] = [] | twice (x :: xs) = x :: ~x :: twice xs
fun merge ([], ys) = ys
  | merge (xs, []) = rev (rev xs)
  | merge (xs as x :: xs', ys as y :: ys') =
      if x < y then x :: merge (xs', ys) else if x = y then merge (xs', ys) else y :: merge (xs, ys')
val () = ints (twice (upto (1, 3)) @ merge ([1, 3, 5, 9, 11], [2, 3, 6]) @ merge ([], []))
fun repeat (x, n) = if n = 0 then [] else x :: repeat (x, n - 1)
val () = ints (repeat (7, 3))

(* Effects keep their order, and an exception abandons the cells made so far. *)
val log = ref 0
fun stamp [] = [] | stamp (x :: xs) = (log := !log * 10 + x; !log) :: stamp xs
fun late [] = [] | late (x :: xs) = let val rest = (log := x; late xs) in !log :: rest end
fun checked [] = raise Empty | checked (x :: xs) = if x = 0 then [] else x :: checked xs
val () = ints (stamp [1, 2, 3] @ late [4, 5, 6] @ checked [7, 0] @ (checked [8] handle Empty => [9]))

(* The hole may be a different field each time. *)
datatype tree = Leaf | Node of tree * int * tree
fun insert (x, Leaf) = Node (Leaf, x, Leaf)
  | insert (x, t as Node (l, y, r)) =
      if x < y then Node (insert (x, l), y, r) else if x > y then Node (l, y, insert (x, r)) else t
fun items (Leaf, rest) = rest | items (Node (l, x, r), rest) = items (l, x :: items (r, rest))
val keys = List.tabulate (5000, fn i => i * 7919 mod 5003)
val sorted = items (foldl insert Leaf keys, [])
val () = say (Bool.toString (length sorted = 5000 andalso ListPair.all op< (sorted, tl sorted)))

(* Collections strike while a long list is half made. *)
val () = ints [foldl op+ 0 (map (fn x => x + 1) (upto (1, 1000000)))]
