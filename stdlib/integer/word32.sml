structure Word32 = FixedWord (type word = Builtin.word32 val wordSize = 32 val ones : word = 0wxFFFFFFFF)

_overload + = Word32.+
_overload - = Word32.-
_overload * = Word32.*
_overload div = Word32.div
_overload mod = Word32.mod
_overload ~ = Word32.~
_overload < = Word32.<
_overload <= = Word32.<=
_overload > = Word32.>
_overload >= = Word32.>=
