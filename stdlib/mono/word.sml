local
  structure Family = Monomorphic (type elem = word)
in
  structure WordVector = Family.Vector
  structure WordVectorSlice = Family.VectorSlice
  structure WordArray = Family.Array
  structure WordArraySlice = Family.ArraySlice
end
