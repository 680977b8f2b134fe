fun write (path, text) = let val out = TextIO.openOut path in TextIO.output (out, text); TextIO.closeOut out end
fun read path = let val stream = TextIO.openIn path in TextIO.inputAll stream before TextIO.closeIn stream end

(* How an action fails. *)
fun failure action =
  (ignore (action ()); "none")
  handle OS.SysErr (_, SOME error) => OS.errorName error
       | IO.Io {function, cause, ...} => function ^ " " ^ failure (fn () => raise cause)
       | other => exnName other
