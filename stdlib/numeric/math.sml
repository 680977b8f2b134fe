structure Math = Mathematics (type t = real fun widen x = x fun narrow x = x)
