val () = step ()
