local
  structure Family = Monomorphic (type elem = Int16.int)
in
  structure Int16Vector = Family.Vector
  structure Int16VectorSlice = Family.VectorSlice
  structure Int16Array = Family.Array
  structure Int16ArraySlice = Family.ArraySlice
end
