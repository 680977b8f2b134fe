local
  structure Family = Monomorphic (type elem = bool)
in
  structure BoolVector = Family.Vector
  structure BoolVectorSlice = Family.VectorSlice
  structure BoolArray = Family.Array
  structure BoolArraySlice = Family.ArraySlice
end
