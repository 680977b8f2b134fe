val getOpt = Option.getOpt
val isSome = Option.isSome
val valOf = Option.valOf
