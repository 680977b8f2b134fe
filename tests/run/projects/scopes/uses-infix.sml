val first = "a" ++ "b"
