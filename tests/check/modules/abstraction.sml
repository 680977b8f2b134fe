signature COUNTER = sig type t val zero : t end
structure Counter = struct datatype t = Count of int val zero = Count 0 val extra = 1 end
structure Clear : COUNTER = Counter
structure Dark :> COUNTER = Counter
structure Darker :> COUNTER = Counter
structure Tinted :> COUNTER where type t = Counter.t = Counter

val _ = [Counter.zero, Clear.zero, Tinted.zero] = []
val _ = Clear.extra (*! unbound-name *)
val _ = Clear.Count (*! unbound-name *)
val _ = Dark.zero : Counter.t (*! type-mismatch *)
val _ = [Dark.zero, Darker.zero] (*! type-mismatch *)
val _ = Dark.zero = Dark.zero (*! type-mismatch *)

structure Shown : sig val Count : int -> Counter.t end = Counter
fun count (Shown.Count n) = n (*! bad-pattern *)
