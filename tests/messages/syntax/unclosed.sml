fun first x =
  let val y = x + 1
  in y * 2

fun second x = (x + 1

val greeting = "hello
val third = let val z = 1 z + 1 end

structure Outer = struct
  fun inner x =
    let val y = x in y
  val after = 1
end

val fourth = [1, 2)
val fifth = 1 + 2)
(* a comment (* with another in it *)
val lost = 0
