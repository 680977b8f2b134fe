(* Closures: parser combinators that read and evaluate arithmetic. *)
type 'a parser = string * int -> ('a * int) option

infix 1 >>=
infixr 0 ||

fun return x : 'a parser = fn (_, at) => SOME (x, at)

fun (p : 'a parser) >>= (f : 'a -> 'b parser) : 'b parser =
  fn (text, at) => case p (text, at) of NONE => NONE | SOME (x, next) => f x (text, next)

fun (p : 'a parser) || (q : 'a parser) : 'a parser =
  fn input => case p input of NONE => q input | success => success

fun satisfy test : char parser =
  fn (text, at) =>
    if at < size text andalso test (String.sub (text, at)) then SOME (String.sub (text, at), at + 1) else NONE

fun symbol c = satisfy (fn d => d = c)

fun many p = some p || return []
and some p = p >>= (fn x => many p >>= (fn xs => return (x :: xs)))

fun chain (operand, operator) =
  let fun rest x = operator >>= (fn f => operand >>= (fn y => rest (f (x, y)))) || return x
  in operand >>= rest end

fun operator (c, f) = symbol c >>= (fn _ => return (fn operands => f operands mod 10007))

val number = some (satisfy Char.isDigit) >>= (return o foldl (fn (d, n) => 10 * n + ord d - ord #"0") 0)
val additive = operator (#"+", op+) || operator (#"-", fn (x, y) => x + 10007 - y)
val multiplicative = operator (#"*", op* )

fun expression input = chain (term, additive) input
and term input = chain (factor, multiplicative) input
and factor input = (number || symbol #"(" >>= (fn _ => expression >>= (fn x => symbol #")" >>= (fn _ => return x)))) input

fun generate (random, 0) = Int.toString (Random.below (random, 10000))
  | generate (random, depth) =
      let
        val left = generate (random, depth - 1)
        val right = generate (random, depth - 1)
      in
        case Random.below (random, 3) of
          0 => "(" ^ left ^ "+" ^ right ^ ")"
        | 1 => "(" ^ left ^ "-" ^ right ^ ")"
        | _ => left ^ "*" ^ right
      end

fun benchmark scale =
  let
    val random = Random.new 11
    val texts = Vector.tabulate (16, fn _ => generate (random, 8))
    fun value i = case expression (Vector.sub (texts, i mod 16), 0) of SOME (x, _) => x | NONE => raise Fail "no parse"
  in
    report ("sum", sumOver (60 * scale) value)
  end
