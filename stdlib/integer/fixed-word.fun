(* Words of up to 64 bits. Each is held zero-extended, so an operation is the 64-bit one and then a mask. *)
functor FixedWord (eqtype word val wordSize : int val ones : word) : WORD =
struct
  type word = word
  type wide = Default.word

  val wordSize = wordSize

  val toLarge = _prim "cast" : word -> wide
  val ofWide = _prim "cast" : wide -> word
  val signed = _prim "cast" : wide -> int
  val unsigned = _prim "cast" : int -> wide
  val wideAnd = _prim "word_and" : wide * wide -> wide
  val wideOr = _prim "word_or" : wide * wide -> wide
  val shiftLeft = _prim "word_shl" : wide * wide -> wide
  val shiftRight = _prim "word_shr" : wide * wide -> wide
  val shiftSigned = _prim "word_sar" : wide * wide -> wide

  fun fromLarge w = ofWide (if wordSize = 64 then w else wideAnd (w, toLarge ones))

  fun toLargeX w =
    if wordSize = 64 then toLarge w
    else let val spare = 0w64 - unsigned wordSize in shiftSigned (shiftLeft (toLarge w, spare), spare) end

  val toLargeWord = toLarge
  val toLargeWordX = toLargeX
  val fromLargeWord = fromLarge

  fun fitsInt w = wordSize < 64 orelse signed (toLarge w) >= 0
  fun toInt w = if fitsInt w then signed (toLarge w) else raise Overflow
  fun toIntX w = signed (toLargeX w)
  fun fromInt n = fromLarge (unsigned n)

  fun toLimb w =
    let fun byte i = Ascii.ofCode (signed (wideAnd (shiftRight (w, unsigned i * 0w8), 0wxFF)))
    in Raw.String.freeze (Fresh.tabulate (8, byte)) end

  fun lowestLimb limbs =
    let
      fun byte i = unsigned (Ascii.ord (Raw.String.sub (limbs, i)))
      fun loop (i, w) = if i < 0 then w else loop (i - 1, wideOr (shiftLeft (w, 0w8), byte i))
    in
      loop (7, 0w0)
    end

  fun toLargeInt w = if fitsInt w then Bignum.Small (signed (toLarge w)) else Bignum.Large (false, toLimb (toLarge w))
  fun toLargeIntX w = Bignum.Small (toIntX w)

  fun fromLargeInt (Bignum.Small n) = fromInt n
    | fromLargeInt (Bignum.Large (negative, limbs)) =
        let val low = lowestLimb limbs in fromLarge (if negative then ~ low else low) end

  val andb = _prim "word_and" : word * word -> word
  val orb = _prim "word_or" : word * word -> word
  val xorb = _prim "word_xor" : word * word -> word
  fun notb w = xorb (w, ones)

  fun << (w, count) = fromLarge (if count < 0w64 then shiftLeft (toLarge w, count) else 0w0)
  fun >> (w, count) = ofWide (if count < 0w64 then shiftRight (toLarge w, count) else 0w0)
  fun ~>> (w, count) = fromLarge (shiftSigned (toLargeX w, if count < 0w64 then count else 0w63))

  fun fmt radix w = Digits.format (radix, {negative = false, magnitude = toLarge w})
  fun toString w = fmt StringCvt.HEX w

  fun scan radix getc source =
    case Digits.scan radix getc (Digits.skipWordPrefix radix getc (StringCvt.skipWS getc source)) of
      SOME (w, rest) => if w > toLarge ones then raise Overflow else SOME (ofWide w, rest)
    | NONE => NONE

  fun fromString s = StringCvt.scanString (scan StringCvt.HEX) s

  val op + = fn (a, b) => fromLarge (toLarge a + toLarge b)
  val op - = fn (a, b) => fromLarge (toLarge a - toLarge b)
  val op * = fn (a, b) => fromLarge (toLarge a * toLarge b)
  val ~ = fn w => fromLarge (~ (toLarge w))
  val op div = _prim "word_div" : word * word -> word
  val op mod = _prim "word_mod" : word * word -> word

  val op < = _prim "word_less" : word * word -> bool
  val op <= = _prim "word_less_eq" : word * word -> bool
  val op > = _prim "word_greater" : word * word -> bool
  val op >= = _prim "word_greater_eq" : word * word -> bool

  fun compare (a, b) = if a < b then LESS else if a = b then EQUAL else GREATER
  fun min (a, b) = if a < b then a else b
  fun max (a, b) = if a < b then b else a
end
