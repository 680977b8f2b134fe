structure Counter :> sig type t val zero : t end =
struct type t = int val zero = 0 fun next n = n + 1 end
val a = Counter.zero + 1
val b = Counter.next
signature ORD = sig type t end
functor Set (Key : ORD) = struct val empty = 0 end
val c = Set.empty
structure D = ORD
fun unwrap (Wrapped x) = x
datatype tree = Node of forest
datatype forest = Trees of tree list
