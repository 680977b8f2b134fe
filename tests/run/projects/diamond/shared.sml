val () = print "shared\n"
local val count = ref 0
in fun step () = (count := !count + 1; print (Int.toString (!count) ^ "\n")) end
