(* Mutable graphs: Hindley-Milner type inference, by unification with levels. *)
datatype exp = Name of string | Lambda of string * exp | Apply of exp * exp | Let of string * exp * exp

datatype ty = Con of string * ty list | Unknown of state ref | Bound of state ref
and state = Free of int | Solved of ty

exception Mismatch

fun arrow (a, b) = Con ("->", [a, b])
fun fresh level = Unknown (ref (Free level))

fun resolve (Unknown (ref (Solved t))) = resolve t
  | resolve t = t

(* The occurs check, which also lowers levels. *)
fun absorb (cell, level) t =
  case resolve t of
    Con (_, args) => app (absorb (cell, level)) args
  | Unknown (other as ref (Free l)) => if other = cell then raise Mismatch else other := Free (Int.min (l, level))
  | _ => ()

fun unify (a, b) =
  case (resolve a, resolve b) of
    (Con (c, xs), Con (d, ys)) => if c = d then ListPair.appEq unify (xs, ys) else raise Mismatch
  | (s as Unknown (cell as ref (Free level)), t) => if s = t then () else (absorb (cell, level) t; cell := Solved t)
  | (s, t as Unknown _) => unify (t, s)
  | _ => raise Mismatch

fun generalise level t =
  case resolve t of
    Con (c, args) => Con (c, map (generalise level) args)
  | t as Unknown (cell as ref (Free l)) => if l > level then Bound cell else t
  | t => t

fun lookup key pairs = Option.map #2 (List.find (fn (k, _) => k = key) pairs)

fun instantiate level scheme =
  let
    val copies = ref []
    fun copy (Con (c, args)) = Con (c, map copy args)
      | copy (Bound cell) =
          (case lookup cell (!copies) of
             SOME t => t
           | NONE => let val t = fresh level in copies := (cell, t) :: !copies; t end)
      | copy t = t
  in
    copy scheme
  end

fun infer (env, level) exp =
  case exp of
    Name x => instantiate level (valOf (lookup x env))
  | Lambda (x, body) => let val t = fresh level in arrow (t, infer ((x, t) :: env, level) body) end
  | Apply (f, arg) =>
      let val result = fresh level
      in unify (infer (env, level) f, arrow (infer (env, level) arg, result)); result end
  | Let (x, bound, body) => infer ((x, generalise level (infer (env, level + 1) bound)) :: env, level) body

fun typeSize t = case resolve t of Con (_, args) => foldl (fn (t, n) => n + typeSize t) 1 args | _ => 1

fun term (random, names, depth) =
  let
    val x = "v" ^ Int.toString depth
    fun sub names = term (random, names, depth - 1)
  in
    case if depth = 0 then 0 else Random.below (random, 8) of
      0 => Name (List.nth (names, Random.below (random, length names)))
    | 1 => Apply (sub names, sub names)
    | 2 => Apply (Name "twice", Name "identity")
    | 3 => Lambda (x, sub (x :: names))
    | 4 => Apply (Apply (Name "pair", sub names), sub names)
    | _ => Let (x, Lambda ("y", sub ("y" :: names)), sub (x :: names))
  end

fun program random =
  foldr (fn ((x, bound), body) => Let (x, bound, body)) (term (random, ["identity", "twice", "pair"], 9))
    [ ("identity", Lambda ("x", Name "x"))
    , ("twice", Lambda ("f", Lambda ("x", Apply (Name "f", Apply (Name "f", Name "x")))))
    , ("pair", Lambda ("a", Lambda ("b", Lambda ("k", Apply (Apply (Name "k", Name "a"), Name "b"))))) ]

fun benchmark scale =
  let
    val random = Random.new 31
    val programs = Vector.tabulate (200, fn _ => program random)
    fun check i = typeSize (infer ([], 0) (Vector.sub (programs, i mod 200))) handle Mismatch => 0
  in
    report ("size", sumOver (400 * scale) check)
  end
