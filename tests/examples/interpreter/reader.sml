structure Reader :> sig
  datatype tree = Word of string | Quoted of string | Group of tree list
  exception Malformed of string
  val read : string -> tree
end = struct
  datatype tree = Word of string | Quoted of string | Group of tree list
  exception Malformed of string

  fun inWord c = not (Char.isSpace c orelse Char.contains "()'" c)

  fun tree text =
    let val text = Substring.dropl Char.isSpace text
    in
      case Substring.getc text of
        NONE => raise Malformed "the text ends too soon"
      | SOME (#")", _) => raise Malformed "a ) closes nothing"
      | SOME (#"(", rest) => group ([], rest)
      | SOME (#"'", rest) => quoted (Substring.splitl (fn c => c <> #"'") rest)
      | SOME _ => let val (word, rest) = Substring.splitl inWord text in (Word (Substring.string word), rest) end
    end

  and quoted (inside, rest) =
    if Substring.isEmpty rest then raise Malformed "a ' is not closed"
    else (Quoted (Substring.string inside), Substring.triml 1 rest)

  and group (items, text) =
    case Substring.getc (Substring.dropl Char.isSpace text) of
      SOME (#")", rest) => (Group (rev items), rest)
    | _ => let val (item, rest) = tree text in group (item :: items, rest) end

  fun read text =
    let val (result, rest) = tree (Substring.full text)
    in
      if Substring.isEmpty (Substring.dropl Char.isSpace rest) then result
      else raise Malformed "there is more after the program"
    end
end
