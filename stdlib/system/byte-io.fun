(* What TextIO and BinIO share. Output to a file goes straight to the runtime's buffer, with no writer between. *)
functor ByteIO (Primitives : BYTE_PRIMITIVES) =
struct
  structure Input = InStream (open Primitives val shift = SOME (op + : int * int -> int))
  structure Output = OutStream (Primitives)
  structure Files = FilePrimIO (Primitives)

  datatype sink = File of Channel.t | Writer of Output.outstream

  structure Stream =
  struct
    open Input

    type outstream = sink
    type out_pos = sink * int
    type writer = Primitives.PrimIO.writer

    fun mkOutstream request = Writer (Output.mkOutstream request)

    fun output (File channel, vector) =
          let val text = Primitives.toString vector in Channel.write (channel, (text, 0, size text)) end
      | output (Writer stream, vector) = Output.output (stream, vector)

    fun output1 (File channel, elem) = Channel.writeChar (channel, Primitives.toChar elem)
      | output1 (Writer stream, elem) = Output.output1 (stream, elem)

    fun either (onFile, _) (File channel) = onFile channel
      | either (_, onWriter) (Writer stream) = onWriter stream

    fun set (onFile, onWriter) (sink, value) =
      either (fn channel => onFile (channel, value), fn stream => onWriter (stream, value)) sink

    fun detach channel = (Files.writer (Channel.detach channel), Channel.getMode channel)

    fun flushOut sink = either (Channel.flush, Output.flushOut) sink
    fun closeOut sink = either (Channel.close, Output.closeOut) sink
    fun getWriter sink = either (detach, Output.getWriter) sink
    fun getBufferMode sink = either (Channel.getMode, Output.getBufferMode) sink
    fun setBufferMode request = set (Channel.setMode, Output.setBufferMode) request
    fun getPosOut sink = (sink, either (Channel.getPos, Output.getPos) sink)
    fun setPosOut (position : out_pos) = (set (Channel.setPos, Output.setPos) position; #1 position)
    fun filePosOut ((_, position) : out_pos) = position
  end

  structure Imperative =
    Redirectable (structure StreamIO = Stream structure Cursor = Input.Cursor val length = Primitives.Vector.length)
  open Imperative

  fun reading reader = mkInstream (Stream.mkInstream (reader, Primitives.fromString ""))
  fun writing request path = mkOutstream (File (Channel.new (Descriptor.openFile request path)))

  fun openIn path = reading (Files.reader (Descriptor.openFile ("openIn", Descriptor.Read) path))
  fun openOut path = writing ("openOut", Descriptor.Write) path
  fun openAppend path = writing ("openAppend", Descriptor.Append) path
end
