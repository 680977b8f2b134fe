val limit : int
fun double : int -> int
fun double x = 2 * x
val moved = {origin with x = 1}
fun area r =
  val pi = 3.14
  in pi * r * r end
