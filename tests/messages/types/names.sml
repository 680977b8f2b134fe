val factorial = fn n => if n = 0 then 1 else n * factorial (n - 1)
fun even n = n = 0 orelse odd (n - 1)
fun odd n = n <> 0 andalso even (n - 1)
fun first (xs : list int) = hd xs
datatype tree = Leaf of 'a | Node of 'a * tree
fun norm (p : {x : int}) = p.x
fun one () = return 1
