local
  structure Family = Monomorphic (type elem = int)
in
  structure IntVector = Family.Vector
  structure IntVectorSlice = Family.VectorSlice
  structure IntArray = Family.Array
  structure IntArraySlice = Family.ArraySlice
end
