(* Every real is held as a double. These are the operations that do not depend on its own precision. *)
structure Double :
sig
  type real = real

  val equal : real * real -> bool
  val isNan : real -> bool
  val isFinite : real -> bool
  val signBit : real -> bool
  val copySign : real * real -> real
  val toManExp : real -> real * int
  (* Multiplies by a power of two. *)
  val scale : real * int -> real
  val toWhole : IEEEReal.rounding_mode -> real -> real
  val wholeToLargeInt : real -> Bignum.int

  val fmt : {single : bool} -> StringCvt.realfmt -> real -> string
  val toString : real -> string
  (* The digits must be valid. *)
  val fromDecimal : {single : bool} -> IEEEReal.rounding_mode -> IEEEReal.decimal_approx -> real
end =
struct
  type real = real

  val toBits = _prim "real_to_bits" : real -> int
  val fromBits = _prim "real_from_bits" : int -> real
  val andb = _prim "word_and" : int * int -> int
  val orb = _prim "word_or" : int * int -> int
  val shiftRight = _prim "word_shr" : int * int -> int
  val equal = _prim "real_equal" : real * real -> bool
  val scale = _import "eml_real_scale" : real * int -> real

  val signMask = ~0x8000000000000000
  val exponentMask = 0x7FF0000000000000
  val quietNan = 0x7FF8000000000000
  val twoTo63 = 9223372036854775808.0

  fun isNan x = not (equal (x, x))
  fun isFinite x = abs x < fromBits exponentMask
  fun signBit x = toBits x < 0
  fun copySign (x, y) = fromBits (orb (toBits (abs x), andb (toBits y, signMask)))

  fun toManExp x =
    if equal (x, 0.0) orelse not (isFinite x) then (x, 0)
    else
      case shiftRight (andb (toBits x, exponentMask), 52) of
        0 => let val (man, exp) = toManExp (x * twoTo63) in (man, exp - 63) end
      | biased => (fromBits (orb (andb (toBits x, ~1 - exponentMask), toBits 0.5)), biased - 1022)

  fun toWhole IEEEReal.TO_NEAREST x = (_prim "real_nearest" : real -> real) x
    | toWhole IEEEReal.TO_NEGINF x = (_prim "real_floor" : real -> real) x
    | toWhole IEEEReal.TO_POSINF x = (_prim "real_ceil" : real -> real) x
    | toWhole IEEEReal.TO_ZERO x = (_prim "real_trunc" : real -> real) x

  fun wholeToLargeInt x =
    if abs x < twoTo63 orelse not (isFinite x) then Bignum.Small (RealRounding.trunc x)
    else
      let val (man, exp) = toManExp x
      in Bignum.shift (Bignum.Small (RealRounding.trunc (man * twoTo63)), exp - 63) end

  type format = real * int -> int
  val general = _import "eml_real_general" : format
  val usualDigits = 12

  fun toString x = Syscall.takeString (general (x, usualDigits))

  fun withDigits (format : format, request, least, usual) =
    let val count = case request of SOME count => count | NONE => usual
    in
      if count < least orelse count > Raw.maxLen then raise Size else fn x => Syscall.takeString (format (x, count))
    end

  fun fmt _ (StringCvt.SCI request) = withDigits (_import "eml_real_scientific" : format, request, 0, 6)
    | fmt _ (StringCvt.FIX request) = withDigits (_import "eml_real_fixed" : format, request, 0, 6)
    | fmt _ (StringCvt.GEN request) = withDigits (general, request, 1, usualDigits)
    | fmt {single} StringCvt.EXACT =
        fn x => Syscall.takeString ((_import "eml_real_exact" : real * bool -> int) (x, single))

  val parse = _import "eml_real_from_decimal" : bool * string * int * bool * int -> real

  fun fromDecimal {single} mode ({class, sign, digits, exp} : IEEEReal.decimal_approx) =
    let fun signed bits = fromBits (if sign then orb (bits, signMask) else bits)
    in
      case class of
        IEEEReal.NAN => signed quietNan
      | IEEEReal.INF => signed exponentMask
      | IEEEReal.ZERO => signed 0
      | _ => parse (sign, Decimal.toString digits, exp, single, RoundingMode.code mode)
    end
end
