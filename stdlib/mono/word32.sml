local
  structure Family = Monomorphic (type elem = Word32.word)
in
  structure Word32Vector = Family.Vector
  structure Word32VectorSlice = Family.VectorSlice
  structure Word32Array = Family.Array
  structure Word32ArraySlice = Family.ArraySlice
end
