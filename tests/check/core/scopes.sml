local val hidden = 1 in val shown = hidden end
val _ = hidden (*! unbound-name *)
val first = 1 and second = first (*! unbound-name *)

abstype secret = Secret with val secret = Secret end
val _ = Secret (*! unbound-name *)
val _ = secret = secret (*! type-mismatch *)

val _ = let datatype t = T in T end (*! type-escape *)
val early = ref NONE
datatype late = Late
val () = early := SOME Late (*! type-escape *)

datatype same = Old
val old = Old
datatype same = New
val _ = [old, New] (*! type-mismatch *)
