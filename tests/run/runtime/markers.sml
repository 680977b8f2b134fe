(* test: env EML_NURSERY=1K EML_MAX_STACK=3776K; skip tiny-nursery *)
(* Every level of the recursion collects. This stack's mapping has almost no room to spare for markers. *)
val latest = ref [0]

fun descend 0 = 0
  | descend n = (latest := List.tabulate (50, fn i => i + n); length (!latest) + descend (n - 1))

val () = print (Int.toString (descend 30000) ^ "\n")
