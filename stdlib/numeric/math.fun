signature MATH =
sig
  type real

  val pi : real
  val e : real
  val sqrt : real -> real
  val sin : real -> real
  val cos : real -> real
  val tan : real -> real
  val asin : real -> real
  val acos : real -> real
  val atan : real -> real
  val atan2 : real * real -> real
  val exp : real -> real
  val pow : real * real -> real
  val ln : real -> real
  val log10 : real -> real
  val sinh : real -> real
  val cosh : real -> real
  val tanh : real -> real
end

(* Each function is computed on doubles, and then rounded to the type's own precision. *)
functor Mathematics (type t val widen : t -> real val narrow : real -> t) : MATH =
struct
  fun unary function x = narrow (function (widen x))

  val pi = narrow 3.14159265358979323846
  val e = narrow 2.71828182845904523536
  fun sqrt x = unary (_prim "real_sqrt" : real -> real) x
  fun sin x = unary (_import "sin" : real -> real) x
  fun cos x = unary (_import "cos" : real -> real) x
  fun tan x = unary (_import "tan" : real -> real) x
  fun asin x = unary (_import "asin" : real -> real) x
  fun acos x = unary (_import "acos" : real -> real) x
  fun atan x = unary (_import "atan" : real -> real) x
  fun exp x = unary (_import "exp" : real -> real) x
  fun ln x = unary (_import "log" : real -> real) x
  fun log10 x = unary (_import "log10" : real -> real) x
  fun sinh x = unary (_import "sinh" : real -> real) x
  fun cosh x = unary (_import "cosh" : real -> real) x
  fun tanh x = unary (_import "tanh" : real -> real) x
  fun atan2 (y, x) = narrow ((_import "atan2" : real * real -> real) (widen y, widen x))

  (* C gives 1 for 1 or ~1 to an infinite power, and for 1 to a NaN. *)
  fun pow (x, y) =
    let
      val (x, y) = (widen x, widen y)
      val equal = _prim "real_equal" : real * real -> bool
    in
      narrow (if equal (abs x, 1.0) andalso not (equal (y - y, 0.0)) then y - y
              else (_import "pow" : real * real -> real) (x, y))
    end

  type real = t
end
