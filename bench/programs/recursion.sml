(* Deep recursion: list functions that are not tail recursive, on long lists, and Ackermann's function. *)
fun generate (_, 0) = []
  | generate (random, n) = Random.below (random, 1000000) :: generate (random, n - 1)

fun split (x :: y :: rest) = let val (xs, ys) = split rest in (x :: xs, y :: ys) end
  | split short = (short, [])

fun merge ([], ys) = ys
  | merge (xs, []) = xs
  | merge (x :: xs, y :: ys) = if x <= y then x :: merge (xs, y :: ys) else y :: merge (x :: xs, ys)

fun sort (list as _ :: _ :: _) = let val (xs, ys) = split list in merge (sort xs, sort ys) end
  | sort short = short

fun checksum [] = 0
  | checksum (x :: xs) = (x + 3 * checksum xs) mod 1000003

fun ackermann (0, n) = n + 1
  | ackermann (m, 0) = ackermann (m - 1, 1)
  | ackermann (m, n) = ackermann (m - 1, ackermann (m, n - 1))

fun benchmark scale =
  ( report ("sorted", checksum (sort (generate (Random.new 19, 3000 * scale))))
  ; report ("ackermann", ackermann (2, 50 * scale)) )
