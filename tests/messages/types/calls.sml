(* One mistake in a call gets one error. *)
val n = 3
val () = print "n = " ^ Int.toString n
val () = print Int.toString n
fun add x y = x + y
val a = add (1, 2)
val b : int = add 1
fun multiply (x, y) = x * y
val c = multiply 1 2
val d = map [1, 2] (fn x => x + 1)
val e = foldl (fn x => fn total => x + total) 0 [1, 2]
fun sum [] = 0 | sum (x :: xs) = x + sum xs
val f = sum [1.0, 2.0]
val g = size "a" "b" "c"
val ids = map (fn x => x)
val h = (ids [1], ids ["a"])
val x = 3
print (Int.toString x)
