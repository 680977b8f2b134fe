(* Labels that are learnt late count at once, so a later structure can rely on the result. *)
fun keys (x, y) = let val get = #key in (get {key = x}, get {key = y}) end
fun value record = #value record
val one = value {value = 1}
structure Later = struct
  val mixed : int * string = keys (1, "a")
  val text : string = value {value = "a"}
end
