val ++ = ++
infix ++
