val ceil = RealRounding.ceil
val floor = RealRounding.floor
val round = RealRounding.round
val trunc = RealRounding.trunc
val real = RealRounding.fromInt
