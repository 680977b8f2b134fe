structure IntInf : INT_INF =
struct
  type operation = int * string * int * string -> int

  val largePower = _import "eml_big_power" : int * string * int -> int
  val formatLimbs = _import "eml_big_format" : string * int -> int
  val parseDigits = _import "eml_big_parse" : string * int -> int
  val shiftLeft = _prim "word_shl" : int * word -> int
  val shiftRight = _prim "word_sar" : int * word -> int
  val wordToInt = _prim "cast" : word -> int
  val smallAnd = _prim "word_and" : int * int -> int
  val smallOr = _prim "word_or" : int * int -> int
  val smallXor = _prim "word_xor" : int * int -> int

  (* No number is made that is much longer than this, as no string could hold its limbs. *)
  val maxBits = 8 * Raw.maxLen

  datatype int = datatype Bignum.int

  val precision = NONE
  val minInt = NONE
  val maxInt = NONE

  fun toLarge n = n
  fun fromLarge n = n
  fun toInt (Small n) = n
    | toInt (Large _) = raise Overflow
  val fromInt = Small

  fun sign n = Int.sign (Bignum.head n)
  fun sameSign (a, b) = sign a = sign b
  fun min (a : int, b) = if a < b then a else b
  fun max (a : int, b) = if a < b then b else a

  fun log2 n = if sign n <= 0 then raise Domain else Bignum.bitLength n - 1

  fun pow (_, 0) = Small 1
    | pow (Small 0, n) = if n < 0 then raise Div else Small 0
    | pow (Small 1, _) = Small 1
    | pow (Small ~1, n) = Small (if n mod 2 = 0 then 1 else ~1)
    | pow (base, n) =
        if n < 0 then Small 0
        else if n > maxBits div Bignum.bitLength base then raise Size
        else Bignum.result (largePower (Bignum.head base, Bignum.limbs base, n))

  fun bitwise (small, _) (Small a, Small b) = Small (small (a, b))
    | bitwise (_, large) pair = Bignum.binary large pair

  fun andb pair = bitwise (smallAnd, _import "eml_big_and" : operation) pair
  fun orb pair = bitwise (smallOr, _import "eml_big_or" : operation) pair
  fun xorb pair = bitwise (smallXor, _import "eml_big_xor" : operation) pair
  fun notb n = Small ~1 - n

  fun largeShiftLeft (Small 0, _) = Small 0
    | largeShiftLeft (n, count) =
        if Raw.below (wordToInt count, maxBits) then Bignum.shift (n, wordToInt count) else raise Size

  fun << (Small n, count) =
        if count < 0w64 andalso shiftRight (shiftLeft (n, count), count) = n then Small (shiftLeft (n, count))
        else largeShiftLeft (Small n, count)
    | << pair = largeShiftLeft pair

  fun ~>> (Small n, count) = Small (shiftRight (n, if count < 0w63 then count else 0w63))
    | ~>> (n, count) =
        if Raw.below (wordToInt count, Bignum.bitLength n) then Bignum.shift (n, ~ (wordToInt count))
        else Small (if Bignum.isNegative n then ~1 else 0)

  fun fmt radix (Small n) = Int.fmt radix n
    | fmt radix (Large (negative, magnitude)) =
        let val digits = Syscall.takeString (formatLimbs (magnitude, Digits.base radix))
        in if negative then "~" ^ digits else digits end

  fun toString n = fmt StringCvt.DEC n

  fun scan radix getc source =
    let
      val base = Digits.base radix
      val (negative, source) = Digits.sign getc source
      fun isDigit c = Digits.value c < base
    in
      case StringCvt.splitl isDigit getc (Digits.skipIntPrefix radix getc source) of
        ("", _) => NONE
      | (digits, rest) =>
          let val magnitude = Bignum.result (parseDigits (digits, base))
          in SOME (if negative then ~ magnitude else magnitude, rest) end
    end

  fun fromString text = StringCvt.scanString (scan StringCvt.DEC) text

  open Bignum
end
