(* IntInf's overloaded operators. They stand apart because `Int.toLarge n + 1` needs them, and no more of IntInf. *)
structure Bignum :
sig
  datatype int = datatype Builtin.intinf

  (* The runtime takes a number as its value and no limbs, or as its sign and its limbs. *)
  val head : int -> Default.int
  val limbs : int -> string
  (* Takes the result that an operation of the runtime has kept, given the shape that it reported. *)
  val result : Default.int -> int
  val binary : (Default.int * string * Default.int * string -> Default.int) -> int * int -> int

  val isNegative : int -> bool
  (* The bits in the magnitude. *)
  val bitLength : int -> Default.int
  (* To the left, or to the right by a negative count. *)
  val shift : int * Default.int -> int
  val compare : int * int -> order
  val quotRem : int * int -> int * int
  val divMod : int * int -> int * int

  val + : int * int -> int
  val - : int * int -> int
  val * : int * int -> int
  val quot : int * int -> int
  val rem : int * int -> int
  val div : int * int -> int
  val mod : int * int -> int
  val ~ : int -> int
  val abs : int -> int
  val < : int * int -> bool
  val <= : int * int -> bool
  val > : int * int -> bool
  val >= : int * int -> bool
end =
struct
  type operation = int * string * int * string -> int

  val addOverflows = _prim "int_add_overflows" : int * int -> bool
  val subtractOverflows = _prim "int_sub_overflows" : int * int -> bool
  val multiplyOverflows = _prim "int_mul_overflows" : int * int -> bool
  val smallQuot = _prim "int_quot" : int * int -> int
  val smallRem = _prim "int_rem" : int * int -> int
  val leadingZeros = _prim "word_clz" : int -> int
  val takeSmall = _import "eml_big_take_small" : unit -> int
  val takeLimbs = _import "eml_big_take_limbs" : char array -> unit
  val compareLimbs = _import "eml_big_compare" : string * string -> int
  val limbBits = _import "eml_big_bit_length" : string -> int
  val largeShift = _import "eml_big_shift" : int * string * int -> int
  val keptRemainder = _import "eml_big_kept_remainder" : unit -> int

  datatype int = datatype Builtin.intinf

  fun head (Small n) = n
    | head (Large (negative, _)) = if negative then ~1 else 1

  fun limbs (Small _) = ""
    | limbs (Large (_, magnitude)) = magnitude

  fun result 0 = Small (takeSmall ())
    | result shape =
        let val bytes = Raw.new (abs shape)
        in takeLimbs bytes; Large (shape < 0, Raw.String.freeze bytes) end

  fun binary operation (a, b) = result (operation (head a, limbs a, head b, limbs b))

  fun isNegative n = head n < 0

  fun bitLength (Small n) = 64 - leadingZeros (if n < 0 then Raw.subtract (0, n) else n)
    | bitLength (Large (_, magnitude)) = limbBits magnitude

  fun shift (n, count) = result (largeShift (head n, limbs n, count))

  fun compareSmall (a : Default.int, b) = if a < b then LESS else if a = b then EQUAL else GREATER

  fun compare (Small a, Small b) = compareSmall (a, b)
    | compare (Small _, Large (negative, _)) = if negative then GREATER else LESS
    | compare (Large (negative, _), Small _) = if negative then LESS else GREATER
    | compare (Large (false, a), Large (false, b)) = compareSmall (compareLimbs (a, b), 0)
    | compare (Large (true, a), Large (true, b)) = compareSmall (0, compareLimbs (a, b))
    | compare (Large (negative, _), Large _) = if negative then LESS else GREATER

  fun less (Small a, Small b) = a < b
    | less pair = compare pair = LESS

  fun largeAdd pair = binary (_import "eml_big_add" : operation) pair
  fun largeSubtract pair = binary (_import "eml_big_subtract" : operation) pair
  fun largeMultiply pair = binary (_import "eml_big_multiply" : operation) pair

  fun add (pair as (Small a, Small b)) = if addOverflows (a, b) then largeAdd pair else Small (a + b)
    | add pair = largeAdd pair

  fun subtract (pair as (Small a, Small b)) = if subtractOverflows (a, b) then largeSubtract pair else Small (a - b)
    | subtract pair = largeSubtract pair

  fun multiply (pair as (Small a, Small b)) = if multiplyOverflows (a, b) then largeMultiply pair else Small (a * b)
    | multiply pair = largeMultiply pair

  fun negate n = subtract (Small 0, n)

  fun largeDivide _ (_, Small 0) = raise Div
    | largeDivide operation pair = binary operation pair

  (* Among small numbers, only a division by ~1 can overflow. *)
  fun quot (Small a, Small b) = if b = ~1 then negate (Small a) else Small (smallQuot (a, b))
    | quot pair = largeDivide (_import "eml_big_quotient" : operation) pair

  fun rem (Small a, Small b) = Small (if b = ~1 then 0 else smallRem (a, b))
    | rem pair = largeDivide (_import "eml_big_remainder" : operation) pair

  fun quotRem (pair as (Small _, Small _)) = (quot pair, rem pair)
    | quotRem pair =
        let val quotient = largeDivide (_import "eml_big_divide" : operation) pair
        in (quotient, result (keptRemainder ())) end

  fun roundedUp (remainder, divisor) = head remainder <> 0 andalso isNegative remainder <> isNegative divisor

  fun divMod (a, b) =
    let val (q, r) = quotRem (a, b)
    in if roundedUp (r, b) then (subtract (q, Small 1), add (r, b)) else (q, r) end

  fun largeDiv (a, b) = if isNegative a = isNegative b then quot (a, b) else #1 (divMod (a, b))
  fun largeMod (a, b) = let val r = rem (a, b) in if roundedUp (r, b) then add (r, b) else r end

  fun floorDiv (Small a, Small b) = if b = ~1 then negate (Small a) else Small (a div b)
    | floorDiv pair = largeDiv pair

  fun floorMod (Small a, Small b) = Small (if b = ~1 then 0 else a mod b)
    | floorMod pair = largeMod pair

  val op + = add
  val op - = subtract
  val op * = multiply
  val op div = floorDiv
  val op mod = floorMod
  val ~ = negate
  fun abs n = if isNegative n then negate n else n
  val op < = less
  fun a <= b = not (less (b, a))
  fun a > b = less (b, a)
  fun a >= b = not (less (a, b))
end

_overload + = Bignum.+
_overload - = Bignum.-
_overload * = Bignum.*
_overload div = Bignum.div
_overload mod = Bignum.mod
_overload ~ = Bignum.~
_overload abs = Bignum.abs
_overload < = Bignum.<
_overload <= = Bignum.<=
_overload > = Bignum.>
_overload >= = Bignum.>=
