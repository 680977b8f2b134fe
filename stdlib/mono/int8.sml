local
  structure Family = Monomorphic (type elem = Int8.int)
in
  structure Int8Vector = Family.Vector
  structure Int8VectorSlice = Family.VectorSlice
  structure Int8Array = Family.Array
  structure Int8ArraySlice = Family.ArraySlice
end
