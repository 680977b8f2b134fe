exception Stop
exception Halt = Stop

fun afterWildcard _ = 0
  | afterWildcard 1 = 1 (*! redundant-rule *)
fun repeated 1 = 0
  | repeated 0x1 = 1 (*! redundant-rule *)
  | repeated _ = 2
fun together (true, _) = 0
  | together (false, _) = 1
  | together (_, 3) = 2 (*! redundant-rule *)
fun lists [] = 0
  | lists (_ :: _) = 1
  | lists [_, _] = 2 (*! redundant-rule *)
  | lists _ = 3 (*! redundant-rule *)
fun unit' () = 0
  | unit' _ = 1 (*! redundant-rule *)
fun handler f = f ()
  handle Stop => 0
       | Halt => 1 (*! redundant-rule *)
       | _ => 2
       | Div => 3 (*! redundant-rule *)
fun partly (1, _) = 0 | partly (_, 1) = 1 | partly _ = 2

fun many n = case n of
    (0, _) => 0 | (1, "a") => 1 | (2, _) => 2 | (3, _) => 3 | (4, _) => 4 | (5, _) => 5 | (6, _) => 6
  | (7, _) => 7 | (8, _) => 8 | (9, _) => 9 | (10, _) => 10 | (_, "b") => 11 | (1, "c") => 12
  | (4, "x") => 13 (*! redundant-rule *)
  | (1, "b") => 14 (*! redundant-rule *)
  | (1, _) => 15
  | _ => 16
