val () = main ()
