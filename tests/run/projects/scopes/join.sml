signature JOIN = sig val join : string * string -> string end
structure Join = struct fun join (a, b) = a ^ "+" ^ b end
functor Twice (J : JOIN) = struct fun twice a = J.join (a, a) end
val ++ = Join.join
