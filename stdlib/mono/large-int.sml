local
  structure Family = Monomorphic (type elem = Bignum.int)
in
  structure LargeIntVector = Family.Vector
  structure LargeIntVectorSlice = Family.VectorSlice
  structure LargeIntArray = Family.Array
  structure LargeIntArraySlice = Family.ArraySlice
end
