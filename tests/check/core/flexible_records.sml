(* The fields are polymorphic, but the labels are not. *)
val key = #key
val _ = (key {key = 1, rest = 1}, key {key = "a", rest = ()})
val _ = key {key = 1} (*! type-mismatch *)
val _ = key {key = 1, rest = 1} ^ "a" (*! type-mismatch *)

(* A parameter has one type, as ever. *)
fun apply get = (get {key = 1}, get {key = "a"}) (*! type-mismatch *)
