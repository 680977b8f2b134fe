(* The derived forms, and how far each construct reaches. *)
fun say n = print (Int.toString n ^ "\n");
20 + 1;
say (it * 2);;

val {a, b : int, c as (d, _), 1 = e, ...} = {a = 1, b = 2, c = (3, 4), 1 = 5, f = 6}
val whole : int list as first :: _ = [a + b + #2 c + d + e]
val () = say (first + length whole + #2 {1 = 0, 2 = 100} + # + {+ = 1000})

val rec even = fn 0 => true | n => odd (n - 1) and odd = fn 0 => false | n => even (n - 1)
val 'a same = fn (x : 'a) => x
fun ('a, 'b) left (x : 'a, _ : 'b) = x
val () = say (if even 4 andalso odd 4 orelse same true then left (1, ()) else 2)

exception Stop of int and Other
exception Alias = Stop
val () = say ((false orelse raise Alias 3; 0) handle Other => 1 | Stop n => n)
val () = say (if true then 4 else raise Other handle Other => Other)
val () = say (case 1 of 0 => 0 | _ => case 2 of 1 => 1 | _ => 5)
val () = say (if true andalso if false then false else true then 6 else 0)

val count = ref 0
val () = while !count < 7 do count := !count + 1
val () = let val n = !count; val m = n + 1; in say n; say m end

datatype 'a tree = Node of 'a * 'a forest withtype 'a forest = 'a tree list
datatype copy = datatype tree
fun total (Node (n, children : int forest)) = foldl op+ n (map total children)
val () = say (total (Node (4, [Node (5, [])])))

abstype box = Box of int with fun box n = Box n fun unbox (Box n) = n end
val () = say (unbox (box 10))

signature A = sig type t eqtype u val x : t end
signature B = sig type v = int * int val y : v end
signature C = sig include A B end where type t = int and type u = int
and D = sig structure P : A and Q : A sharing P = Q sharing type P.t = Q.t end
functor Sum (val x : int structure M : C) : sig val sum : int end = struct val sum = x + M.x + #1 M.y end
and Empty () = struct val one = 1 end
structure M :> C = struct type t = int and u = int and v = int * int val x = 4 val y = (6, 0) end
structure R = let structure E = Empty () in Sum (val x = E.one; structure M = M) end
val () = say R.sum
