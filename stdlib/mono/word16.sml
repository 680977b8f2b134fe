local
  structure Family = Monomorphic (type elem = Word16.word)
in
  structure Word16Vector = Family.Vector
  structure Word16VectorSlice = Family.VectorSlice
  structure Word16Array = Family.Array
  structure Word16ArraySlice = Family.ArraySlice
end
