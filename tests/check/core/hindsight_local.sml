(* The use of `get` fixes the record that `nested` selects from. *)
val _ =
  let
    fun get r = #a r
    val inner = get {a = {x = 1}}
    fun nested r = #x (get r)
  in nested end
