(* A decimal approximation keeps every exponent that fits in an int. *)
fun show text =
  print ((case IEEEReal.fromString text of
            SOME {class = IEEEReal.NORMAL, exp, ...} => Int.toString exp
          | SOME {class = IEEEReal.INF, ...} => "inf"
          | SOME {class = IEEEReal.ZERO, ...} => "zero"
          | _ => "other")
         ^ " " ^ Real.toString (valOf (Real.fromString text)) ^ "\n")
val () = List.app show
  ["7e100000000000000000", "7e9223372036854775806", "7e9223372036854775807", "0.007e9223372036854775809",
   "7e~9223372036854775809", "7e~9223372036854775810", "700e-9223372036854775811", "0e99999999999999999999",
   "7e00000000000000000000000002", "7e99999999999999999999999", "7e"]
