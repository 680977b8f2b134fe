(* Between real and int. The top level has these, so they are apart from the rest of Real. *)
structure RealRounding :
sig
  val fromInt : int -> real
  val floor : real -> int
  val ceil : real -> int
  val trunc : real -> int
  val round : real -> int
end =
struct
  val fromInt = _prim "real_from_int" : int -> real
  val truncate = _prim "real_to_int" : real -> int

  val twoTo63 = 9223372036854775808.0

  (* Near the ends of int every real is whole, so it is all one whether this comes before or after rounding. *)
  fun trunc x =
    if x >= ~ twoTo63 andalso x < twoTo63 then truncate x
    else if abs x > 0.0 then raise Overflow
    else raise Domain

  fun floor x = trunc ((_prim "real_floor" : real -> real) x)
  fun ceil x = trunc ((_prim "real_ceil" : real -> real) x)
  fun round x = trunc ((_prim "real_nearest" : real -> real) x)
end
