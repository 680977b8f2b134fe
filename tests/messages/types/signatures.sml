signature STACK = sig
  type 'a t
  val push : 'a * 'a t -> 'a t
  val both : int -> bool
end
structure Stack :> STACK = struct
  type 'a t = 'a list
  fun push x stack = x :: stack
  fun both x = x
end
