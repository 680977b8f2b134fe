structure Real =
  FloatingPoint
    (structure Math = Math
     val precision = 53
     val maxFinite = 1.7976931348623157E308
     val minPos = 4.9406564584124654E~324
     val minNormalPos = 2.2250738585072014E~308
     fun narrow x = x
     val fromInt = RealRounding.fromInt
     fun fromLarge _ x = x
     val toBits = _prim "real_to_bits" : real -> int
     val fromBits = _prim "real_from_bits" : int -> real)
