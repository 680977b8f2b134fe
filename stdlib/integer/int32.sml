structure Int32 = FixedInteger (
  type int = Builtin.int32
  val bits = 32
  val least : int = ~2147483648
  val greatest : int = 2147483647)

_overload + = Int32.+
_overload - = Int32.-
_overload * = Int32.*
_overload div = Int32.div
_overload mod = Int32.mod
_overload ~ = Int32.~
_overload abs = Int32.abs
_overload < = Int32.<
_overload <= = Int32.<=
_overload > = Int32.>
_overload >= = Int32.>=
