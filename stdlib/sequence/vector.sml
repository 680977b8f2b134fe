structure Vector : VECTOR =
struct
  type 'a vector = 'a vector

  structure Shared = Vectors (type 'a vector = 'a vector type 'a elem = 'a)
  open Shared
end
