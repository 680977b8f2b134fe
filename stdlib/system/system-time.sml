(* Times as system calls take them. One that is out of their range becomes the nearest in it. *)
structure SystemTime :
sig
  (* Seconds, and the nanoseconds after them. *)
  val timespec : Time.time -> int * int
  (* Rounded up, and never negative. *)
  val milliseconds : Time.time -> int
end =
struct
  fun clamp n = IntInf.toInt (IntInf.max (~0x8000000000000000, IntInf.min (n, 0x7FFFFFFFFFFFFFFF)))

  fun timespec time =
    let val (seconds, nanoseconds) = IntInf.divMod (Time.toNanoseconds time, 1000000000)
    in (clamp seconds, IntInf.toInt nanoseconds) end

  fun milliseconds time = Int.max (0, clamp ((Time.toNanoseconds time + 999999) div 1000000))
end
