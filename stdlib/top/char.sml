val chr = Ascii.chr
val ord = Ascii.ord
