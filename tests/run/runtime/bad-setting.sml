(* test: status 1; env EML_MAX_HEAP=plenty *)
val () = print "not reached"
