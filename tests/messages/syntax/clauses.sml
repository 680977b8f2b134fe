fun length [] = 0
  | lenght (_ :: rest) = 1 + length rest
fun get NONE = 0
  | get SOME x = x
fun head x :: _ = x
fun constant = 42
fun describe 0 = case 1 of 1 => "one" | _ => "other"
  | describe _ = "many"
val add x y = x + y
