fun one (SOME x) = x
fun two _ = 1
  | two _ = 2 (*! redundant-rule *)
