val empty = rev [] (*! value-restriction *)
val cell = ref NONE
val () = cell := SOME 1
functor Cache () = struct val entries = ref [] end (*! value-restriction *)
