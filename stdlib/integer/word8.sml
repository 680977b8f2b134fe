structure Word8 = FixedWord (type word = Builtin.word8 val wordSize = 8 val ones : word = 0wxFF)

_overload + = Word8.+
_overload - = Word8.-
_overload * = Word8.*
_overload div = Word8.div
_overload mod = Word8.mod
_overload ~ = Word8.~
_overload < = Word8.<
_overload <= = Word8.<=
_overload > = Word8.>
_overload >= = Word8.>=
