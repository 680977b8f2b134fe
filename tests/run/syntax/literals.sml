(* Every form of constant. (* Comments nest, and "quotes in them mean nothing. *) *)
fun line items = print (String.concatWith " " items ^ "\n")
fun codes text = line (map (Int.toString o ord) (explode text))

val () = line (map Int.toString [0, 007, ~12, 0x1F, ~0xff, 0x1e2, 9223372036854775807, ~9223372036854775808])
val () = line (map Word.toString [0w0, 0w255, 0wxFf, 0wxFFFFFFFFFFFFFFFF])
val () = line (map (Int.toString o round) [1.75, ~2.25, 1e3, 25E~1 * 2.0, 1.5e2, ~0.5E1])
val () = codes "\a\b\t\n\v\f\r\"\\"
val () = codes "\^@\^A\^[\^\\^_"
val () = codes "\000\0651\255\u0041\u00fF"
val () = codes "a\   \b\
               \c\ \\\"
val () = codes "é(*	*)"
val () = codes (implode [#"a", #"\n", #"\"", #"\065", #"\ \z"])

(* A number ends where its form does. *)
fun pair a b = Int.toString a ^ "," ^ Int.toString b
val (x, w, e, wx) = (1, 2, 3, 4)
val () = line [pair 0x, pair 0w, pair 5e, pair 0wx, pair 1~1]

val x' = 1 and x'_1 = 2 and !%&$#+-/:<=>?@\~`^|* = 3
val () = line [Int.toString (x' + x'_1 + !%&$#+-/:<=>?@\~`^|* )]

(* EML's reserved words are ordinary names here. *)
val (class, super, extend, interface) = (1, 2, 3, 4)
val () = line [Int.toString (class + super + extend + interface)]
