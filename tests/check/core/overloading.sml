val _ = 1 + 1.0 (*! type-mismatch *)
val _ = 1.0 mod 2.0 (*! type-mismatch *)
val _ = abs 0w1 (*! type-mismatch *)
val _ = ~ "a" (*! type-mismatch *)
val _ = true < false (*! type-mismatch *)
val _ = (1 : Int8.int) + (1 : Int16.int) (*! type-mismatch *)

val _ = 9223372036854775808 (*! literal-range *)
val _ = ~129 : Int8.int (*! literal-range *)
val _ = 0w256 : Word8.word (*! literal-range *)
val _ = 1E309 (*! literal-range *)
val _ = 1E39 : Real32.real (*! literal-range *)
val _ = fn (128 : Int8.int) => 0 | _ => 1 (*! literal-range *)
val _ = (~9223372036854775808, ~128 : Int8.int, 9223372036854775808 : IntInf.int)

(* Neighbouring declarations decide together; a `;` or a module ends that. *)
fun double x = x + x
val _ = double 1.0
fun triple x = x + x + x;
val _ = triple 1.0 (*! type-mismatch *)
val small = 0w1
structure Between = struct end
val _ = small : Word8.word (*! type-mismatch *)
