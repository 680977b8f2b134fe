val table = Table.new 10
fun both (EMPTY, EMPTY) = true | both _ = false
val wrong = 1 ^ "" (*! type-mismatch *)
val Small = 1
val sum = Small + 1
