val _ = if 1 then 2 else 3 (*! type-mismatch *)
val _ = if true then 1 else "b" (*! type-mismatch *)
val _ = while 0 do () (*! type-mismatch *)
val _ = 0 andalso true (*! type-mismatch *)
val _ = false orelse () (*! type-mismatch *)
val _ = [1, #"b"] (*! type-mismatch *)
val _ = ("a" : int) (*! type-mismatch *)
val _ = raise 0 (*! type-mismatch *)
val _ = 1 handle Div => "b" (*! type-mismatch *)
val _ = 1 handle 0 => 2 (*! type-mismatch *)
val _ = case 1 of 0 => "a" | _ => 1.0 (*! type-mismatch *)
val _ = "a" "b" (*! type-mismatch *)
val _ = (fn (x, y) => x) (1, 2, 3) (*! type-mismatch *)
val _ = (fn {a, b} => a) {a = 1, c = 2} (*! type-mismatch *)
val _ = fn f => f f (*! type-mismatch *)
val _ = fn f => (f 1, f "a") (*! type-mismatch *)
val _ = #3 (1, 2) (*! unknown-field *)
val _ = #a 1 (*! unknown-field *)
val _ = {a = 1, a = 2} (*! duplicate-name *)
val _ = absent (*! unbound-name *)
val _ = Absent.x (*! unbound-name *)
val _ = List.absent (*! unbound-name *)
val _ = List.Absent.x (*! unbound-name *)

(* Different mistakes in one call are each reported. *)
fun label {name : string, count : int} = name
val _ =
  label
    {name = 1, (*! type-mismatch *)
     count = "b"} (*! type-mismatch *)
val _ =
  size
    1 (*! type-mismatch *)
    (hd 2) (*! type-mismatch *)
