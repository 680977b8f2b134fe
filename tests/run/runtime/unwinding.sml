(* Exceptions and collections in deep stacks. *)
fun show (name, n) = print (name ^ " " ^ Int.toString n ^ "\n")
exception Found of int list
exception Other

fun build 0 = [] | build n = let val item = [n] in item :: build (n - 1) end
fun add [] = 0 | add (item :: rest) = hd item + add rest
val () = show ("deep", add (build 3000000))

fun depth 0 = 0 | depth n = 1 + depth (n - 1)
val () = show ("ten million", depth 10000000)

(* Each raise passes frames that collections have marked, and leaves others in place. *)
fun dive (0, trail) = raise Found trail
  | dive (n, trail) =
      let val mine = [n]
      in
        if n mod 1000 = 0 then
          (dive (n - 1, mine) handle Found list => raise Found (hd mine + hd list :: List.tabulate (300, ~)))
        else if n mod 333 = 0 then (dive (n - 1, mine) + hd mine handle Other => 0)
        else dive (n - 1, mine) + hd mine
      end
val () = show ("passed on", dive (200000, []) handle Found list => hd list)

(* The stack rises and falls across its markers, with young data in every frame. *)
fun wave (0, _) = 0
  | wave (n, extra) =
      let
        val mine = [n, extra]
        val below = wave (n - 1, extra)
        val again = if extra > 0 andalso n mod 97 = 0 then wave (extra, 0) else 0
        val after = [below + again]
      in
        hd mine + hd after
      end
val () = show ("wave", wave (50000, 400))

(* A handler sees the values of its own frame, however the callee used the registers. *)
fun busy (a, b, c, d, e, f, g, h, 0) = a div (b - b) + c + d + e + f + g + h
  | busy (a, b, c, d, e, f, g, h, n) = a + busy (b, c, d, e, f, g, h, a + n, n - 1) * b
fun guarded (n, x, list) =
  (busy (n, 1, 2, 3, 4, 5, 6, 7, n mod 9) handle Div => n + floor x + hd list) + length list
fun repeat (0, sum) = sum | repeat (n, sum) = repeat (n - 1, sum + guarded (n, real n / 2.0, [n, n]))
val () = show ("guarded", repeat (100000, 0))
