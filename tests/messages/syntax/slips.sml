val double = fn x = 2 * x
fun half x => x div 2
val list = [1, 2, 3,]
val steps = let val x = 1 in print "a"; x; end
val choice = case 1 of | 0 => "none" | _ => "some"
val point = {x : 1, y = 2}
val sum = 1 + if true then 2 else 3
val negative = -1
val letter = 'a'
val half = 1. + 2.0
val both = if true and false then 1 else 2
val lone = if true then print "yes"
val last = 0
val anonymous = fun x => x
val other = match 1 with _ -> 2;
// the last line, in another style
