(* A sum, product, quotient or root of singles that is rounded first to a double, and then narrowed, is correct. *)
functor FloatingPoint
  (structure Math : MATH
   val precision : int
   val maxFinite : real
   val minPos : real
   val minNormalPos : real
   (* Rounds to this precision. *)
   val narrow : real -> Math.real
   val fromInt : int -> Math.real
   val fromLarge : IEEEReal.rounding_mode -> real -> Math.real
   (* Neighbouring reals of one sign have consecutive bits. *)
   val toBits : Math.real -> int
   val fromBits : int -> Math.real) : REAL =
struct
  structure Math = Math

  val toLarge = _prim "cast" : Math.real -> real
  (* For a double that needs no rounding. *)
  val exactly = _prim "cast" : real -> Math.real
  val leadingBits = _import "eml_big_leading_bits" : string -> int
  val remainder = _import "fmod" : real * real -> real

  val format = {single = precision < 53}

  fun isNan x = Double.isNan (toLarge x)
  fun isFinite x = Double.isFinite (toLarge x)
  fun isZero x = Double.equal (toLarge x, 0.0)
  fun isNormal x = isFinite x andalso abs (toLarge x) >= minNormalPos

  fun class x =
    if isNormal x then IEEEReal.NORMAL
    else if isZero x then IEEEReal.ZERO
    else if isFinite x then IEEEReal.SUBNORMAL
    else if isNan x then IEEEReal.NAN
    else IEEEReal.INF

  fun checkFloat x = if isFinite x then x else if isNan x then raise Div else raise Overflow

  fun less (x, y) = toLarge x < toLarge y
  fun == (x, y) = Double.equal (toLarge x, toLarge y)
  fun != pair = not (== pair)
  fun ?= (x, y) = not (less (x, y) orelse less (y, x))
  fun unordered (x, y) = isNan x orelse isNan y
  fun min (x, y) = if less (x, y) orelse isNan y then x else y
  fun max (x, y) = if less (y, x) orelse isNan y then x else y

  fun compare (x, y) =
    if less (x, y) then LESS
    else if less (y, x) then GREATER
    else if == (x, y) then EQUAL
    else raise IEEEReal.Unordered

  fun compareReal (x, y) =
    if less (x, y) then IEEEReal.LESS
    else if less (y, x) then IEEEReal.GREATER
    else if == (x, y) then IEEEReal.EQUAL
    else IEEEReal.UNORDERED

  fun sign x = if toLarge x > 0.0 then 1 else if toLarge x < 0.0 then ~1 else if isNan x then raise Domain else 0
  fun signBit x = Double.signBit (toLarge x)
  fun sameSign (x, y) = signBit x = signBit y
  fun copySign (x, y) = exactly (Double.copySign (toLarge x, toLarge y))

  fun toManExp x = let val (man, exp) = Double.toManExp (toLarge x) in {man = exactly man, exp = exp} end
  fun fromManExp {man, exp} = narrow (Double.scale (toLarge man, exp))

  fun nextAfter (x, goal) =
    if isNan goal then goal
    else if not (isFinite x) then x
    else if == (x, goal) then goal
    else if isZero x then copySign (exactly minPos, goal)
    else fromBits (if less (x, goal) = signBit x then toBits x - 1 else toBits x + 1)

  fun toWhole mode x = Double.toWhole mode (toLarge x)
  fun realFloor x = exactly (toWhole IEEEReal.TO_NEGINF x)
  fun realCeil x = exactly (toWhole IEEEReal.TO_POSINF x)
  fun realTrunc x = exactly (toWhole IEEEReal.TO_ZERO x)
  fun realRound x = exactly (toWhole IEEEReal.TO_NEAREST x)

  fun realMod x =
    if isNan x then x else copySign (exactly (if isFinite x then toLarge x - toLarge (realTrunc x) else 0.0), x)
  fun split x = {whole = realTrunc x, frac = realMod x}

  fun floor x = RealRounding.floor (toLarge x)
  fun ceil x = RealRounding.ceil (toLarge x)
  fun trunc x = RealRounding.trunc (toLarge x)
  fun round x = RealRounding.round (toLarge x)
  fun toInt mode x = RealRounding.trunc (toWhole mode x)
  fun toLargeInt mode x = Double.wholeToLargeInt (toWhole mode x)

  val posInf = exactly ((_prim "real_from_bits" : int -> real) 0x7FF0000000000000)
  val negInf = exactly (~ (toLarge posInf))

  fun fromLargeInt (Bignum.Small n) = fromInt n
    | fromLargeInt (n as Bignum.Large (negative, limbs)) =
        let
          val bits = Bignum.bitLength n
          val leading = if negative then ~ (leadingBits limbs) else leadingBits limbs
        in
          if bits > #2 (Double.toManExp maxFinite) then (if negative then negInf else posInf)
          else fromManExp {man = fromInt leading, exp = bits - 63}
        end

  fun fmt spec = Double.fmt format spec o toLarge
  fun toString x = Double.toString (toLarge x)

  fun scan getc source =
    case IEEEReal.scan getc source of
      SOME (decimal, rest) => SOME (exactly (Double.fromDecimal format (IEEEReal.getRoundingMode ()) decimal), rest)
    | NONE => NONE

  fun fromString text = StringCvt.scanString scan text

  fun toDecimal x =
    case IEEEReal.fromString (fmt StringCvt.EXACT x) of
      SOME {digits, exp, ...} => {class = class x, sign = signBit x, digits = digits, exp = exp}
    | NONE => raise Domain

  fun fromDecimal (decimal : IEEEReal.decimal_approx) =
    if List.all (fn digit => Raw.below (digit, 10)) (#digits decimal)
    then SOME (exactly (Double.fromDecimal format IEEEReal.TO_NEAREST decimal))
    else NONE

  val radix = 2
  val precision = precision
  val maxFinite = exactly maxFinite
  val minPos = exactly minPos
  val minNormalPos = exactly minNormalPos
  val fromInt = fromInt
  val fromLarge = fromLarge

  fun add (x, y) = narrow (toLarge x + toLarge y)
  fun subtract (x, y) = narrow (toLarge x - toLarge y)
  fun multiply (x, y) = narrow (toLarge x * toLarge y)
  fun divide (x, y) = narrow (toLarge x / toLarge y)
  fun rem (x, y) = exactly (remainder (toLarge x, toLarge y))
  fun *+ (x, y, z) = add (multiply (x, y), z)
  fun *- (x, y, z) = subtract (multiply (x, y), z)

  type real = Math.real

  val op + = add
  val op - = subtract
  val op * = multiply
  val op / = divide
  val ~ = _prim "real_neg" : real -> real
  val abs = _prim "real_abs" : real -> real
  val op < = _prim "real_less" : real * real -> bool
  val op <= = _prim "real_less_eq" : real * real -> bool
  val op > = _prim "real_greater" : real * real -> bool
  val op >= = _prim "real_greater_eq" : real * real -> bool
end
