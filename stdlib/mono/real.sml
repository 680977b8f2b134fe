local
  structure Family = Monomorphic (type elem = real)
in
  structure RealVector = Family.Vector
  structure RealVectorSlice = Family.VectorSlice
  structure RealArray = Family.Array
  structure RealArraySlice = Family.ArraySlice
end
