structure Int8 = FixedInteger (
  type int = Builtin.int8
  val bits = 8
  val least : int = ~128
  val greatest : int = 127)

_overload + = Int8.+
_overload - = Int8.-
_overload * = Int8.*
_overload div = Int8.div
_overload mod = Int8.mod
_overload ~ = Int8.~
_overload abs = Int8.abs
_overload < = Int8.<
_overload <= = Int8.<=
_overload > = Int8.>
_overload >= = Int8.>=
