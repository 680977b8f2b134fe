(* The compiler stores elements at their own width, so a monomorphic sequence is the polymorphic one at one type. *)
functor Monomorphic (type elem) :
sig
  structure Vector : MONO_VECTOR
  structure VectorSlice : MONO_VECTOR_SLICE
  structure Array : MONO_ARRAY
  structure ArraySlice : MONO_ARRAY_SLICE
end =
struct
  structure Types =
  struct
    type elem = elem
    type vector = elem vector
    type array = elem array
    type vector_slice = elem VectorSlice.slice
  end

  structure Vector = struct open Vector Types end
  structure VectorSlice = struct open VectorSlice Types type slice = elem slice end
  structure Array = struct open Array Types end
  structure ArraySlice = struct open ArraySlice Types type slice = elem slice end
end
