signature TIME =
sig
  eqtype time

  exception Time

  val zeroTime : time
  val fromReal : real -> time
  val toReal : time -> real
  val toSeconds : time -> Bignum.int
  val toMilliseconds : time -> Bignum.int
  val toMicroseconds : time -> Bignum.int
  val toNanoseconds : time -> Bignum.int
  val fromSeconds : Bignum.int -> time
  val fromMilliseconds : Bignum.int -> time
  val fromMicroseconds : Bignum.int -> time
  val fromNanoseconds : Bignum.int -> time

  val + : time * time -> time
  val - : time * time -> time
  val compare : time * time -> order
  val < : time * time -> bool
  val <= : time * time -> bool
  val > : time * time -> bool
  val >= : time * time -> bool

  val now : unit -> time

  val fmt : int -> time -> string
  val toString : time -> string
  val scan : (char, 'a) StringCvt.reader -> (time, 'a) StringCvt.reader
  val fromString : string -> time option
end

structure Time :> TIME =
struct
  (* Nanoseconds. *)
  type time = IntInf.int

  exception Time

  val places = 9
  val second : time = 1000000000
  val zeroTime : time = 0

  fun fromNanoseconds n = n
  fun fromMicroseconds n : time = n * 1000
  fun fromMilliseconds n : time = n * 1000000
  fun fromSeconds n = n * second
  fun toNanoseconds time = time
  fun toMicroseconds time = IntInf.quot (time, 1000)
  fun toMilliseconds time = IntInf.quot (time, 1000000)
  fun toSeconds time = IntInf.quot (time, second)

  fun fromReal seconds =
    if Real.isFinite seconds then
      let val {whole, frac} = Real.split seconds
      in fromSeconds (Real.toLargeInt IEEEReal.TO_ZERO whole) + IntInf.fromInt (Real.round (frac * 1E9)) end
    else raise Time

  (* One division rounds correctly for as long as a real can hold the nanoseconds exactly. *)
  fun toReal time =
    if Bignum.bitLength time <= Real.precision then Real.fromLargeInt time / 1E9
    else
      let val (seconds, rest) = IntInf.quotRem (time, second)
      in Real.fromLargeInt seconds + Real.fromLargeInt rest / 1E9 end

  fun now () = IntInf.fromInt ((_import "eml_clock" : bool -> int) false)

  fun fmt digits (time : time) =
    let
      val kept = if digits < 0 then raise Size else Int.min (digits, places)
      val step = IntInf.pow (10, places - kept)
      val rounded = (abs time + step div 2) div step
      val (whole, fraction) = IntInf.quotRem (rounded, second div step)
      val fraction = StringCvt.padRight #"0" digits (StringCvt.padLeft #"0" kept (IntInf.toString fraction))
    in
      (if time < 0 then "~" else "") ^ IntInf.toString whole ^ (if digits = 0 then "" else "." ^ fraction)
    end

  fun toString time = fmt 3 time

  fun scan getc source =
    let
      val (negative, source) = Digits.sign getc source
      fun push (digit, total) = 10 * total + IntInf.fromInt digit
      (* Reads one place more than is kept, to round by. *)
      fun scale (total, _, 0) = (total + 5) div 10
        | scale (total, [], left) = scale (push (0, total), [], left - 1)
        | scale (total, digit :: digits, left) = scale (push (digit, total), digits, left - 1)
    in
      case Decimal.scan getc source of
        SOME ((whole, fraction), rest) =>
          let val time = scale (List.foldl push 0 whole, fraction, places + 1)
          in SOME (if negative then ~ time else time, rest) end
      | NONE => NONE
    end

  fun fromString text = StringCvt.scanString scan text

  open Bignum
end
