signature OS_IO =
sig
  eqtype iodesc

  val hash : iodesc -> word
  val compare : iodesc * iodesc -> order

  eqtype iodesc_kind

  val kind : iodesc -> iodesc_kind

  structure Kind :
  sig
    val file : iodesc_kind
    val dir : iodesc_kind
    val symlink : iodesc_kind
    val tty : iodesc_kind
    val pipe : iodesc_kind
    val socket : iodesc_kind
    val device : iodesc_kind
  end

  eqtype poll_desc
  type poll_info

  exception Poll

  val pollDesc : iodesc -> poll_desc option
  val pollToIODesc : poll_desc -> iodesc
  val pollIn : poll_desc -> poll_desc
  val pollOut : poll_desc -> poll_desc
  val pollPri : poll_desc -> poll_desc
  val poll : poll_desc list * Time.time option -> poll_info list
  val isIn : poll_info -> bool
  val isOut : poll_info -> bool
  val isPri : poll_info -> bool
  val infoToPollDesc : poll_info -> poll_desc
end

structure OSIO :> OS_IO where type iodesc = Syscall.iodesc =
struct
  type iodesc = Syscall.iodesc
  type iodesc_kind = int

  fun number (Syscall.Descriptor fd) = fd
  fun hash iodesc = Word.fromInt (number iodesc)
  fun compare (a, b) = Int.compare (number a, number b)
  fun kind iodesc = #kind (Status.ofDescriptor (number iodesc))

  structure Kind = Status.Kind

  type poll_desc = {iodesc : iodesc, events : int}
  type poll_info = {request : poll_desc, happened : int}

  exception Poll

  val andb = _prim "word_and" : int * int -> int
  val orb = _prim "word_or" : int * int -> int

  fun pollDesc iodesc = SOME {iodesc = iodesc, events = 0}
  fun pollToIODesc (request : poll_desc) = #iodesc request

  fun watch event {iodesc, events} = {iodesc = iodesc, events = orb (events, event)}
  fun pollIn request = watch Descriptor.readable request
  fun pollOut request = watch Descriptor.writable request
  fun pollPri request = watch Descriptor.urgent request

  val errorOrHangUp = 0x18

  fun poll (requests : poll_desc list, timeout) =
    let
      val table = Array.fromList (List.concat (List.map (fn {iodesc, events} => [number iodesc, events]) requests))
      (* After an error or a hang-up, neither a read nor a write would block. *)
      fun widen answer =
        if andb (answer, errorOrHangUp) = 0 then answer else orb (answer, Descriptor.readable + Descriptor.writable)
      fun infos ([], _) = []
        | infos ((request : poll_desc) :: later, index) =
            case andb (widen (Array.sub (table, index)), #events request) of
              0 => infos (later, index + 2)
            | happened => {request = request, happened = happened} :: infos (later, index + 2)
    in
      ignore (Descriptor.poll (table, case timeout of SOME time => SystemTime.milliseconds time | NONE => ~1));
      infos (requests, 1)
    end

  fun has event (info : poll_info) = andb (#happened info, event) <> 0
  fun isIn info = has Descriptor.readable info
  fun isOut info = has Descriptor.writable info
  fun isPri info = has Descriptor.urgent info
  fun infoToPollDesc (info : poll_info) = #request info
end
