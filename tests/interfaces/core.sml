infixr 5 ++
datatype 'a tree = Leaf | Fork of 'a forest and 'a forest = Trees of ('a * 'a tree) list
type point = {x : real, y : real}
exception Stop and Halt of int * string
fun xs ++ ys = xs @ ys
fun member x = List.exists (fn y => x = y)
val class = 1
type interface = Word8.word list
val bytes : interface = [Byte.charToByte #"a"]

datatype old = Old | Both
val kept = Old
datatype old = New | Both
local datatype 'a secret = Secret of 'a in val secret = Secret fun reveal (Secret x) = x end
abstype counter = Counter of int with val zero = Counter 0 end

signature STACK = sig
  type 'a t
  eqtype size
  datatype state = Empty | Full of size
  structure Inner : sig type u val size : u -> size end
  val push : 'a * 'a t -> 'a t
end
structure Stack :> STACK where type size = int = struct
  type 'a t = 'a list
  type size = int
  datatype state = Empty | Full of size
  structure Inner = struct type u = unit fun size () = 0 end
  val push = op ::
end
structure Again = Stack
structure Copy = struct open Stack type int = bool val depth = 3 end

functor Pair (structure A : STACK structure B : STACK sharing type A.size = B.size) = struct
  datatype both = Both of A.size * B.size
  local datatype seal = Seal in val seal = Seal end
  fun same (Both (a, b)) = a = b
end
functor Wrap (type t val x : t) = struct val inner = x datatype t = T val outer = T end
(* client *)
val a : int list = [1] ++ [2] ++ [3]
val b = member 1.0 [] (*! type-mismatch *)
fun c Leaf = 0 (*! missing-rule *)
val d = [kept, Both] (*! type-mismatch *)
val e : string = reveal (secret "s")
val f = secret 1 = secret 2
val g = zero = zero (*! type-mismatch *)
val h : Again.state = Copy.Full Copy.depth
val i = Stack.push (1, []) (*! type-mismatch *)
val j = (raise Halt (1, "x")) handle Stop => Word8.toInt (hd bytes)
structure P = Pair (structure A = Stack structure B = Again)
structure Q = Pair (structure A = Stack structure B = Again)
val k = P.same (P.Both (1, 2))
val l = [P.seal, Q.seal] (*! type-mismatch *)
structure W = Wrap (type t = int val x = 1)
val m : int * W.t = (W.inner, W.outer)
structure Bad : STACK = struct open Stack val push = 0 end (*! signature-mismatch *)
