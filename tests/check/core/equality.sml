datatype 'a box = Box of 'a
datatype code = Code of int -> int
datatype left = Left of right and right = Right of left | Leaf of real
val _ = 1.0 = 2.0 (*! type-mismatch *)
val _ = hd = hd (*! type-mismatch *)
val _ = Div <> Div (*! type-mismatch *)
val _ = Box 1.0 = Box 1.0 (*! type-mismatch *)
val _ = fn (x : code) => x = x (*! type-mismatch *)
val _ = fn (x : left) => x = x (*! type-mismatch *)
val _ = fn (x : 'a) => x = x (*! type-mismatch *)
val _ = fn (x, y) => x / y = x (*! type-mismatch *)

val _ = fn (x : ''a) => Box [x] = Box []
val _ = ref hd = ref (hd : int list -> int)
val _ = Array.fromList [1.0] = Array.fromList []
