structure Word16 = FixedWord (type word = Builtin.word16 val wordSize = 16 val ones : word = 0wxFFFF)

_overload + = Word16.+
_overload - = Word16.-
_overload * = Word16.*
_overload div = Word16.div
_overload mod = Word16.mod
_overload ~ = Word16.~
_overload < = Word16.<
_overload <= = Word16.<=
_overload > = Word16.>
_overload >= = Word16.>=
