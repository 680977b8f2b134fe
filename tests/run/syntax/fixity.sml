fun say text = print (text ^ "\n")
fun joined sign (a, b) = "(" ^ a ^ sign ^ b ^ ")"
val l = joined "l" and r = joined "r" and h = joined "h" and z = joined "z"

infix 4 l
infixr 5 r
infix 9 h
infix z
val () = say ("a" l "b" l "c")
val () = say ("a" r "b" r "c")
val () = say ("a" z "b" l "c" h "d" r "e" r "f" l "g" z "h")
val () = say (op l ("a", "b") h (op r) ("c", "d"))

(* A fixity ends with its let or its struct, and is not opened. *)
val () = say (let nonfix l in l ("a", "b") end l "c")
structure S = struct val s = joined "s" infix s val inside = "a" s "b" end
open S
val () = say (s (inside, "c"))

(* local hides the fixities of its first part only. *)
val p = joined "p" and q = joined "q"
local infix p nonfix l in infix q val both = l ("a" p "b", "c" q "d") end
val () = say (p (both, "e" q "f") l "g")

(* The three forms of a clause. *)
infix 3 ++ << >>
fun [] ++ ys = ys
  | (x :: xs) ++ ys = x :: (xs ++ ys)
fun (f << g) x = f (g x)
fun op >> (f, g) x : string = g (f x)
val () = (say << concat) (["a"] ++ ["b", "c"])
val () = say ((Int.toString >> (fn s => s ^ "!")) 4)

infixr 5 :::
datatype 'a chain = Stop | ::: of 'a * 'a chain
fun second (_ ::: rest as x ::: _) = x
  | second (op ::: (x, _)) = x
  | second Stop = "none"
val () = say (second ("a" ::: "b" ::: Stop) ^ second ("c" ::: Stop))
val () = say (Bool.toString (op = (1, 1) = (2 = 2)) ^ Int.toString (foldl (op * ) 1 [2, 3, 4]))
