(* The first rule that matches wins, however the rules overlap. *)
fun say s = print (s ^ "\n")
fun ints xs = say (String.concatWith " " (map Int.toString xs))
fun pairs xs ys = List.concat (map (fn x => map (fn y => (x, y)) ys) xs)

datatype t = A | B | C of int | D of t * t
fun mix (A, _) = 1
  | mix (_, A) = 2
  | mix (C 0, _) = 3
  | mix (_, C 0) = 4
  | mix (C n, C m) = 10 * n + m
  | mix (D (A, x), D (_, B)) = 500 + mix (x, x)
  | mix (x as D _, B) = 600 + mix (B, x)
  | mix (B, D (y, _)) = 700 + mix (y, B)
  | mix _ = 0
val samples = [A, B, C 0, C 3, D (A, C 2), D (B, B)]
val () = ints (map mix (pairs samples samples))

(* Copying every rule into every branch would take 2^12 copies here. *)
fun diagonal (true, true, _, _, _, _, _, _, _, _, _, _) = 1
  | diagonal (_, _, true, true, _, _, _, _, _, _, _, _) = 2
  | diagonal (_, _, _, _, true, true, _, _, _, _, _, _) = 3
  | diagonal (_, _, _, _, _, _, true, true, _, _, _, _) = 4
  | diagonal (_, _, _, _, _, _, _, _, true, true, _, _) = 5
  | diagonal (_, _, _, _, _, _, _, _, _, _, true, true) = 6
  | diagonal (false, _, false, _, false, _, false, _, false, _, false, _) = 7
  | diagonal (_, false, _, false, _, false, _, false, _, false, _, false) = 8
  | diagonal _ = 9
fun bits n =
  let fun b k = n div k mod 2 = 1
  in (b 1, b 2, b 4, b 8, b 16, b 32, b 64, b 128, b 256, b 512, b 1024, b 2048) end
val outcomes = List.tabulate (4096, diagonal o bits)
val () = ints (List.tabulate (9, fn k => length (List.filter (fn r => r = k + 1) outcomes)))

fun keyword "" = 0 | keyword "a" = 1 | keyword "b" = 2 | keyword "ab" = 3 | keyword "ba" = 4
  | keyword "while" = 5 | keyword "where" = 6 | keyword "whale" = 7 | keyword "\255\000" = 8
  | keyword other = ~(size other)
val () = ints (map keyword ["", "a", "b", "c", "ab", "ba", "aa", "bb", "while", "where", "whale",
                            "whole", "xhile", "whilx", "whiles", "\255\000", "\255\001"])

fun number 0 = 1 | number ~1 = 2 | number 1000000000000 = 3 | number 2 = 4 | number _ = 5
fun letter #"a" = 1 | letter #"\255" = 2 | letter _ = 3
fun word 0w0 = 1 | word 0wxFFFFFFFF = 2 | word _ = 3
val () = ints (map number [0, ~1, 1000000000000, 2, 1] @ map letter [#"a", #"\255", #"b"]
               @ map word [0w0, 0wxFFFFFFFF, 0w1])

exception E of int and F of string * t
exception G = E
fun catch f =
  f () handle G 0 => 1 | F ("x", A) => 2 | E n => n | F (_, C n) => n | Div => 5
val () = ints (map (fn e => catch (fn () => raise e) handle _ => ~1)
                   [E 0, F ("x", A), G 7, F ("x", C 8), Div, F ("y", A), Overflow])

fun record {a = 1, b = _, c = ref (x :: _)} = x
  | record {c = ref [], ...} = 20
  | record (all as {b = SOME n, ...}) = n + #a all
  | record _ = 40
val () = ints (map record [{a = 1, b = NONE, c = ref [10]}, {a = 1, b = SOME 1, c = ref []},
                           {a = 2, b = SOME 28, c = ref [0]}, {a = 2, b = NONE, c = ref [0]}])

val () = say ((case samples of [] => "empty") handle Match => "Match")
val () = say (let val [_, x] = ["a"] in x end handle Bind => "Bind")
