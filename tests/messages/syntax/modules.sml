signature STACK = sig
  fun push : int -> int
  val empty = []
  type t
end
structure Stack = struct
  signature INNER = sig end
  x = 1
  type colour = Red | Green
  datatype shape = Circle real
end
structure Alias : STACK where A = B = Stack
print "done"
