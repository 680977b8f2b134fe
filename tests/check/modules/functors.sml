functor Make (type t val x : t) = struct datatype u = U of t val u = U x end
structure A = Make (type t = int val x = 1)
structure B = Make (type t = int val x = 1)
val _ = [A.u, B.u] (*! type-mismatch *)
structure C = Make (type t = int val x = "a") (*! signature-mismatch *)
structure C = Make (val x = 1) (*! signature-mismatch *)
structure C = Absent () (*! unbound-name *)
structure C = Make (Absent) (*! unbound-name *)
structure C = struct end and C = struct end (*! duplicate-name *)
functor F () = struct end and F () = struct end (*! duplicate-name *)

(* A body is checked once, for every argument. *)
functor Add (type t val x : t) = struct val y = x + x end (*! type-mismatch *)
structure D = Add (type t = int val x = 1)
functor Compare (type t) = struct fun same (x : t) = x = x end (*! type-mismatch *)
functor Later () = struct val y = later end (*! unbound-name *)
val later = 1
structure E = Later ()
functor Again () = Again () (*! unbound-name *)

(* Sharing between structures relates only the types that both have. *)
functor Chain (structure A : sig type t end structure B : sig end structure C : sig type t end
               sharing A = B sharing B = C) =
struct fun cast (x : A.t) : C.t = x end (*! type-mismatch *)
functor Pair (structure A : sig type t end structure C : sig eqtype t end sharing A = C) =
struct fun same (x : A.t, y : C.t) = x = y end
