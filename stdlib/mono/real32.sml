local
  structure Family = Monomorphic (type elem = Real32.real)
in
  structure Real32Vector = Family.Vector
  structure Real32VectorSlice = Family.VectorSlice
  structure Real32Array = Family.Array
  structure Real32ArraySlice = Family.ArraySlice
end
