structure Int16 = FixedInteger (
  type int = Builtin.int16
  val bits = 16
  val least : int = ~32768
  val greatest : int = 32767)

_overload + = Int16.+
_overload - = Int16.-
_overload * = Int16.*
_overload div = Int16.div
_overload mod = Int16.mod
_overload ~ = Int16.~
_overload abs = Int16.abs
_overload < = Int16.<
_overload <= = Int16.<=
_overload > = Int16.>
_overload >= = Int16.>=
