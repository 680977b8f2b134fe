structure VectorSlice :> VECTOR_SLICE = Slices (type 'a whole = 'a vector type 'a vector = 'a vector type 'a elem = 'a)
