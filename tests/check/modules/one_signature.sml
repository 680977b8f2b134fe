(* Where both sides of a match come from one signature, only their types are compared. *)
signature KEY = sig type t val zero : t val show : t -> string end
signature PAIR = sig structure A : KEY structure B : KEY end
structure I : KEY = struct type t = int val zero = 0 val show = Int.toString end
structure R : KEY = struct type t = real val zero = 0.0 val show = Real.toString end
structure Mixed : PAIR = struct structure A = I structure B = R end

functor Same (X : sig include PAIR sharing A = B end) = struct val text = X.A.show X.B.zero end
structure Good = Same (structure A = I structure B = I)
structure Bad = Same (Mixed) (*! signature-mismatch *)

structure Fixed : KEY where type t = int = I
structure Wrong : KEY where type t = int = R (*! signature-mismatch *)

signature EQUAL = sig eqtype u structure A : KEY sharing type u = A.t end
structure Unequal : EQUAL = struct type u = real structure A = R end (*! signature-mismatch *)

structure Hidden :> KEY = I
val shown : string = Hidden.show Hidden.zero
val leaked : int = Hidden.zero (*! type-mismatch *)

(* Each instance has types of its own, at any depth. *)
functor New () = struct datatype t = T end
functor Two () = struct structure A = New () structure B = New () end
structure P = Two () and Q = Two ()
val same = [P.A.T, P.A.T]
val siblings = [P.A.T, P.B.T] (*! type-mismatch *)
val cousins = [P.A.T, Q.A.T] (*! type-mismatch *)

(* A datatype of an instance admits equality if its argument's types do. *)
functor Wrap (type t) = struct datatype u = U of t abstype a = A of t with val make = A end end
functor Sealed (type t) :> sig datatype u = U of t end = Wrap (type t = t)
structure WI = Wrap (type t = int) and WR = Wrap (type t = real) and SI = Sealed (type t = int)
val ints = WI.U 1 = WI.U 1 andalso SI.U 1 = SI.U 1
val reals = WR.U 1.0 = WR.U 1.0 (*! type-mismatch *)
val abstract = WI.make 1 = WI.make 1 (*! type-mismatch *)
