structure TextIO :> TEXT_IO =
struct
  structure Shared = ByteIO (TextPrimitives)
  open Shared

  structure StreamIO =
  struct
    open Stream

    fun inputLine stream =
      let val (line, rest) = inputThrough ("inputLine", TextPrimitives.isNewline) stream
      in
        if size line = 0 then NONE
        else SOME (if Raw.String.sub (line, size line - 1) = #"\n" then line else line ^ "\n", rest)
      end

    fun outputSubstr (File channel, substring) = Channel.write (channel, Substring.base substring)
      | outputSubstr (sink, substring) = output (sink, Substring.string substring)
  end

  (* Like `input1`, this consumes the end of stream that it reports. *)
  fun inputLine cursor =
    case StreamIO.inputLine (getInstream cursor) of
      SOME (line, rest) => (setInstream (cursor, rest); SOME line)
    | NONE => (ignore (input1 cursor); NONE)

  fun outputSubstr (stream, substring) = StreamIO.outputSubstr (!stream, substring)

  fun scanStream scan cursor =
    case scan StreamIO.input1 (getInstream cursor) of
      SOME (value, rest) => (setInstream (cursor, rest); SOME value)
    | NONE => NONE

  fun openString text = reading (TextPrimIO.openVector text)

  fun printTo stream text =
    case !stream of
      File channel => Channel.print (channel, text)
    | sink => (StreamIO.output (sink, text); StreamIO.flushOut sink)

  val stdIn = reading (Files.reader (Descriptor.inherited (0, "<stdIn>")))
  val stdOut =
    let val stream = mkOutstream (File Channel.standardOutput) in Process.printWith (printTo stream); stream end
  val stdErr = mkOutstream (File Channel.standardError)
  val print = Process.print
end
