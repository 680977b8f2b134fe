structure Real32 =
  FloatingPoint
    (type single = Builtin.real32
     val narrow = _prim "real_to_single" : real -> single
     structure Math = Mathematics (type t = single val widen = _prim "cast" : single -> real val narrow = narrow)
     val precision = 24
     val maxFinite = 3.4028234663852886E38
     val minPos = 1.401298464324817E~45
     val minNormalPos = 1.1754943508222875E~38
     val fromInt = _import "eml_single_from_int" : int -> single
     fun fromLarge mode x = (_import "eml_single_from_double" : real * int -> single) (x, RoundingMode.code mode)
     val toBits = _prim "real_to_single_bits" : single -> int
     val fromBits = _prim "real_from_single_bits" : int -> single)

_overload + = Real32.+
_overload - = Real32.-
_overload * = Real32.*
_overload / = Real32./
_overload ~ = Real32.~
_overload abs = Real32.abs
_overload < = Real32.<
_overload <= = Real32.<=
_overload > = Real32.>
_overload >= = Real32.>=
