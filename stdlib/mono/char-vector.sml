structure CharVector : MONO_VECTOR =
struct
  type vector = string
  type elem = char

  structure Shared = Vectors (type 'a vector = string type 'a elem = char)
  open Shared
end
