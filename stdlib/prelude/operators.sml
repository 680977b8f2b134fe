(* The operators of the top level, at the default types. *)

local
  val add = _prim "int_add" : int * int -> int
  val subtract = _prim "int_sub" : int * int -> int
  val multiply = _prim "int_mul" : int * int -> int
  val divide = _prim "int_div" : int * int -> int
  val modulo = _prim "int_mod" : int * int -> int
  val negate = _prim "int_neg" : int -> int
  val less = _prim "int_less" : int * int -> bool
  val lessEq = _prim "int_less_eq" : int * int -> bool
  val greater = _prim "int_greater" : int * int -> bool
  val greaterEq = _prim "int_greater_eq" : int * int -> bool
  fun magnitude n = if less (n, 0) then negate n else n
in
  _overload + = add
  _overload - = subtract
  _overload * = multiply
  _overload div = divide
  _overload mod = modulo
  _overload ~ = negate
  _overload < = less
  _overload <= = lessEq
  _overload > = greater
  _overload >= = greaterEq
  _overload abs = magnitude
end

local
  val add = _prim "word_add" : word * word -> word
  val subtract = _prim "word_sub" : word * word -> word
  val multiply = _prim "word_mul" : word * word -> word
  val divide = _prim "word_div" : word * word -> word
  val modulo = _prim "word_mod" : word * word -> word
  val less = _prim "word_less" : word * word -> bool
  val lessEq = _prim "word_less_eq" : word * word -> bool
  val greater = _prim "word_greater" : word * word -> bool
  val greaterEq = _prim "word_greater_eq" : word * word -> bool
  fun negate w = subtract (0w0, w)
in
  _overload + = add
  _overload - = subtract
  _overload * = multiply
  _overload div = divide
  _overload mod = modulo
  _overload < = less
  _overload <= = lessEq
  _overload > = greater
  _overload >= = greaterEq
  _overload ~ = negate
end

local
  val add = _prim "real_add" : real * real -> real
  val subtract = _prim "real_sub" : real * real -> real
  val multiply = _prim "real_mul" : real * real -> real
  val divide = _prim "real_div" : real * real -> real
  val negate = _prim "real_neg" : real -> real
  val magnitude = _prim "real_abs" : real -> real
  val less = _prim "real_less" : real * real -> bool
  val lessEq = _prim "real_less_eq" : real * real -> bool
  val greater = _prim "real_greater" : real * real -> bool
  val greaterEq = _prim "real_greater_eq" : real * real -> bool
in
  _overload + = add
  _overload - = subtract
  _overload * = multiply
  _overload / = divide
  _overload ~ = negate
  _overload abs = magnitude
  _overload < = less
  _overload <= = lessEq
  _overload > = greater
  _overload >= = greaterEq
end

local
  val less = _prim "word_less" : char * char -> bool
  val lessEq = _prim "word_less_eq" : char * char -> bool
  val greater = _prim "word_greater" : char * char -> bool
  val greaterEq = _prim "word_greater_eq" : char * char -> bool
in
  _overload < = less
  _overload <= = lessEq
  _overload > = greater
  _overload >= = greaterEq
end

val size = Raw.String.size

fun left ^ right =
  if size left = 0 then right
  else if size right = 0 then left
  else
    let val joined = Raw.new (Raw.add (size left, size right))
    in
      Raw.String.copy (left, 0, joined, 0, size left);
      Raw.String.copy (right, 0, joined, size left, size right);
      Raw.String.freeze joined
    end

local
  fun less (left, right) =
    let
      val common = if size left < size right then size left else size right
      fun loop i =
        if i = common then size left < size right
        else
          let val (a, b) = (Raw.String.sub (left, i), Raw.String.sub (right, i))
          in if a = b then loop (Raw.add (i, 1)) else a < b end
    in
      loop 0
    end
  fun greater (left, right) = less (right, left)
  fun lessEq (left, right) = not (less (right, left))
  fun greaterEq (left, right) = not (less (left, right))
in
  _overload < = less
  _overload <= = lessEq
  _overload > = greater
  _overload >= = greaterEq
end
