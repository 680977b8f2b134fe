(* Characters or bytes, which files hold alike. *)
signature BYTE_PRIMITIVES =
sig
  include IO_PRIMITIVES where type PrimIO.pos = int

  val toChar : Vector.elem -> char
  val toString : Vector.vector -> string
  val fromString : string -> Vector.vector
  val isNewline : Vector.elem -> bool
end

functor FilePrimIO (include BYTE_PRIMITIVES) :
sig
  val reader : Descriptor.t -> PrimIO.reader
  val writer : Descriptor.t -> PrimIO.writer
end =
struct
  val chunkSize = 32768
  (* A pipe that is ready takes this much without blocking. *)
  val atomicWrite = 4096

  (* The position is followed here, as a reader's is asked for at each read, and even when it is closed. *)
  fun positioning file =
    let
      val position = ref 0
      fun verifyPos () = (position := Descriptor.seek (file, Descriptor.Current, 0); !position)
      (* A descriptor that was inherited may not be open at all: its first use says so. *)
      val isRegular = Option.isSome (Descriptor.size file) handle Syscall.SysErr _ => false
      fun ifRegular operation = if isRegular then SOME operation else NONE
    in
      if isRegular then ignore (verifyPos ()) else ();
      { position = position
      , verifyPos = ifRegular verifyPos
      , getPos = ifRegular (fn () => !position)
      , setPos = ifRegular (fn target => position := Descriptor.seek (file, Descriptor.Start, target))
      , endPos = ifRegular (fn () => Option.getOpt (Descriptor.size file, 0))
      }
    end

  fun reader (file : Descriptor.t) =
    let
      val {position, getPos, setPos, endPos, verifyPos} = positioning file
      fun readVec count =
        let val text = Descriptor.read (file, count) in position := !position + size text; fromString text end
    in
      PrimIO.augmentReader
        (PrimIO.RD
           { name = #name file, chunkSize = chunkSize, ioDesc = SOME (Syscall.Descriptor (#fd file))
           , readVec = SOME readVec, readArr = NONE, readVecNB = NONE, readArrNB = NONE
           , block = SOME (fn () => Descriptor.await (file, Descriptor.readable))
           , canInput = SOME (fn () => Descriptor.isReady (file, Descriptor.readable))
           , avail = fn () => Option.map (fn size => Int.max (0, size - !position)) (Descriptor.size file)
           , getPos = getPos, setPos = setPos, endPos = endPos, verifyPos = verifyPos
           , close = fn () => Descriptor.close file
           })
    end

  fun writer (file : Descriptor.t) =
    let
      val {setPos, endPos, verifyPos, ...} = positioning file
      fun canOutput () = Descriptor.isReady (file, Descriptor.writable)
      fun write (slice, most) =
        let val (vector, start, count) = VectorSlice.base slice
        in Descriptor.write (file, (toString vector, start, Int.min (count, most))) end
    in
      PrimIO.augmentWriter
        (PrimIO.WR
           { writeVec = SOME (fn slice => write (slice, Vector.maxLen)), writeArr = NONE, writeArrNB = NONE
           , writeVecNB = SOME (fn slice => if canOutput () then SOME (write (slice, atomicWrite)) else NONE)
           , block = SOME (fn () => Descriptor.await (file, Descriptor.writable)), canOutput = SOME canOutput
           , getPos = verifyPos, setPos = setPos, endPos = endPos, verifyPos = verifyPos
           , name = #name file, chunkSize = chunkSize, ioDesc = SOME (Syscall.Descriptor (#fd file))
           , close = fn () => Descriptor.close file
           })
    end
end
