(* Each mistake is reported once, and what it declared causes no further error. *)
fun broken x = (x + (*! syntax *)
val user = broken 1
datatype colour = Red | Green of (*! syntax *)
fun name Red = "red" | name (Green _) = "green"
val favourite : colour = Red

structure Inner : sig val a : int val b : int end = struct
  val a = if true then 1 (*! syntax *)
  val b = let val c = ) in c end (*! syntax *)
  val d : int = "checked all the same" (*! type-mismatch *)
end
val sum = Inner.a + Inner.b

signature HALF = sig
  val lost int (*! syntax *)
  val kept : int
end
structure Half : HALF = struct val lost = 1 val kept = 2 end
val both = Half.lost + Half.kept

structure Gone = struct) val inside = 1 end (*! syntax *)
val outside = Gone.inside

fun missingLet x =
    val y = x (*! syntax *)
  in y end
val unknown = neverDeclared (*! unbound-name *)
