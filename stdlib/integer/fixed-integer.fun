(* Integers of up to 64 bits. Each is held sign-extended, so an operation is the 64-bit one and then a range check. *)
functor FixedInteger (eqtype int val bits : Default.int val least : int val greatest : int) : INTEGER =
struct
  type int = int

  val toInt = _prim "cast" : int -> Default.int
  val ofInt = _prim "cast" : Default.int -> int
  val toWord = _prim "cast" : int -> word
  val ofWord = _prim "cast" : word -> Default.int

  fun fromInt n =
    if bits = 64 orelse (toInt least <= n andalso n <= toInt greatest) then ofInt n else raise Overflow

  fun toLarge n = Bignum.Small (toInt n)
  fun fromLarge (Bignum.Small n) = fromInt n
    | fromLarge (Bignum.Large _) = raise Overflow

  val precision = SOME bits
  val minInt = SOME least
  val maxInt = SOME greatest

  fun sign n = if toInt n < 0 then ~1 else if toInt n = 0 then 0 else 1
  fun sameSign (a, b) = sign a = sign b

  fun fmt radix n =
    let val negative = toInt n < 0
    in Digits.format (radix, {negative = negative, magnitude = if negative then ~ (toWord n) else toWord n}) end

  fun toString n = fmt StringCvt.DEC n

  fun signed (negative, magnitude) =
    if magnitude > (if negative then ~ (toWord least) else toWord greatest) then raise Overflow
    else ofInt (ofWord (if negative then ~ magnitude else magnitude))

  fun scan radix getc source =
    let val (negative, rest) = Digits.sign getc source
    in
      case Digits.scan radix getc (Digits.skipIntPrefix radix getc rest) of
        SOME (magnitude, rest) => SOME (signed (negative, magnitude), rest)
      | NONE => NONE
    end

  fun fromString s = StringCvt.scanString (scan StringCvt.DEC) s

  val wideQuot = _prim "int_quot" : Default.int * Default.int -> Default.int

  fun quot (a, b) = fromInt (wideQuot (toInt a, toInt b))
  val rem = _prim "int_rem" : int * int -> int
  val op mod = _prim "int_mod" : int * int -> int
  val op + = fn (a, b) => fromInt (toInt a + toInt b)
  val op - = fn (a, b) => fromInt (toInt a - toInt b)
  val op * = fn (a, b) => fromInt (toInt a * toInt b)
  val op div = fn (a, b) => fromInt (toInt a div toInt b)
  val ~ = fn n => fromInt (~ (toInt n))
  val abs = fn n => fromInt (abs (toInt n))

  val op < = _prim "int_less" : int * int -> bool
  val op <= = _prim "int_less_eq" : int * int -> bool
  val op > = _prim "int_greater" : int * int -> bool
  val op >= = _prim "int_greater_eq" : int * int -> bool

  fun compare (a, b) = if a < b then LESS else if a = b then EQUAL else GREATER
  fun min (a, b) = if a < b then a else b
  fun max (a, b) = if a < b then b else a
end
