structure Numbers : ORDERED = Ordered
fun id x = x

(* Its types double at each step, which only inference without subtyping takes in its stride. *)
val n = id id id id id id id id id id id id id id id id id id id id id id id id id id id id id id Numbers.least
val () = print (Show.show n ^ "\n")
