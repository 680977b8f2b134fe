val greeting = “hello”
val x = 1
val wide = "日本語é" val café = 1
val text = "a\qb \300 \12"
val c = #"é"
val two = "one
  two"
val f : int → int = fn x => x
