(* test: env EML_MAX_HEAP=32M; skip unoptimised tiny-nursery *)
(* Nothing keeps the head of a stream alive while it is consumed. Each stream here would take
   more than 100M. *)
datatype stream = Cons of int * rest ref
and rest = Delayed of unit -> stream | Forced of stream
fun from n = Cons (n, ref (Delayed (fn () => from (n + 1))))
fun tail (Cons (_, ref (Forced s))) = s
  | tail (Cons (_, cell as ref (Delayed f))) = let val s = f () in cell := Forced s; s end
fun nth (s as Cons (x, _), n) = if n = 0 then x else nth (tail s, n - 1)
fun say n = print (Int.toString n ^ "\n")
val far = 3000000
val one = length (CommandLine.arguments ()) + 1

(* A variable of the top level. *)
val naturals = from one
val () = say (nth (naturals, far))

(* A closure, whose other variables are needed afterwards. *)
val jobs : (unit -> unit) list ref = ref []
fun later (s, k) = jobs := (fn () => say (nth (s, far) + k)) :: (fn () => say k) :: !jobs
fun runAll () = case !jobs of [] => () | job :: rest => (jobs := rest; job (); runAll ())
val () = (later (from one, one); runAll ())

(* A local function that captures many variables. *)
fun wide (s, a, b, c, d, e, f) =
  let fun go 0 = nth (s, far) + a + b + c + d + e + f | go n = (jobs := [fn () => say (go 0)]; n)
  in go end
val () = (say (wide (from one, one, 2 * one, 3 * one, 4 * one, 5 * one, 6 * one) one); runAll ())
