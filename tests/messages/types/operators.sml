val a = 7 / 2
val b = 7.0 div 2.0
val c = 1 + 2.0
val d = "a" + "b"
val cell = ref 0
val () = cell = 5
val () = 1 = 2
val (left, right) = 1
fun same f = f = (fn x => x)
fun close (x : real list, y) = x <> y
fun member x xs = List.exists (fn y => x = y) xs
val e = member 1.0 [2.0]
fun fail () = raise "bad"
fun test (x, y) = if x + y then 1 else 2
structure Twice = struct fun double x = x + x end
val f = Twice.double 2.5
