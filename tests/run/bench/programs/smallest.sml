val () = benchmark 1
