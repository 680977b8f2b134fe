structure Word = FixedWord (type word = word val wordSize = 64 val ones = 0wxFFFFFFFFFFFFFFFF)
