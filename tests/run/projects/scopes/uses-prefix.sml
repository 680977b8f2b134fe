val second = ++ ("c", "d")
