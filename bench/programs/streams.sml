(* Laziness: memoised streams of primes, of smooth numbers and of running sums. *)
structure Stream :> sig
  type 'a t
  val cons : 'a * (unit -> 'a t) -> 'a t
  val head : 'a t -> 'a
  val tail : 'a t -> 'a t
end = struct
  datatype 'a t = Cons of 'a * 'a rest ref
  and 'a rest = Delayed of unit -> 'a t | Forced of 'a t

  fun cons (x, rest) = Cons (x, ref (Delayed rest))
  fun head (Cons (x, _)) = x
  fun tail (Cons (_, ref (Forced s))) = s
    | tail (Cons (_, cell as ref (Delayed f))) = let val s = f () in cell := Forced s; s end
end

open Stream

fun from n = cons (n, fn () => from (n + 1))
fun transform f s = cons (f (head s), fn () => transform f (tail s))
fun keep test s = if test (head s) then cons (head s, fn () => keep test (tail s)) else keep test (tail s)
fun scan f acc s = cons (acc, fn () => scan f (f (head s, acc)) (tail s))
fun nth (s, n) = if n = 0 then head s else nth (tail s, n - 1)

fun union (s, t) =
  case Int.compare (head s, head t) of
    LESS => cons (head s, fn () => union (tail s, t))
  | GREATER => cons (head t, fn () => union (s, tail t))
  | EQUAL => cons (head s, fn () => union (tail s, tail t))

fun sieve s =
  let val prime = head s
  in cons (prime, fn () => sieve (keep (fn n => n mod prime <> 0) (tail s))) end

fun smooth () =
  let
    val self = ref (from 0)
    fun multiples k = transform (fn n => k * n) (!self)
  in
    self := cons (1, fn () => union (multiples 2, union (multiples 3, union (multiples 5, multiples 7))));
    !self
  end

fun benchmark scale =
  ( report ("primes", sumOver scale (fn i => nth (sieve (from 2), 200 + i mod 10)))
  ; report ("smooth", sumOver scale (fn i => nth (smooth (), 5000 + i mod 10)))
  ; report ("sums", sumOver scale (fn i => nth (scan op+ 0 (transform (fn n => n * n) (from i)), 10000))) )
