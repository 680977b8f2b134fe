structure Shapes = struct
  fun area r =
    let val pi = 3.14
    in pi * r * r
end

structure Other = struct end
