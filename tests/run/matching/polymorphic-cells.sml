(* A polymorphic binding reads the cells in its pattern once, where it stands. *)
val count = ref 1
val (cell as ref first, id) = (count, fn x => x)
val () = count := 2
val () = print (id (Int.toString (id first)) ^ " " ^ Int.toString (!cell) ^ "\n")

fun local' name =
  let
    val (ref (SOME old), none) = (name, NONE)
    val () = name := NONE
  in
    fn () => getOpt (none, old) ^ " " ^ Int.toString (getOpt (none, 3))
  end
val () = print (local' (ref (SOME "old")) () ^ "\n")
