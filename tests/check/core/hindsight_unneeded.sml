(* A file that checks only while its selector stays monomorphic is accepted too. *)
fun width record = #width record
val first = width {width = 1.0}
structure Later = struct fun twice record = width record + width record end
val second : real = Later.twice {width = 2.0}
