signature OS_PATH =
sig
  exception Path
  exception InvalidArc

  val parentArc : string
  val currentArc : string

  val fromString : string -> {isAbs : bool, vol : string, arcs : string list}
  val toString : {isAbs : bool, vol : string, arcs : string list} -> string
  val validVolume : {isAbs : bool, vol : string} -> bool
  val getVolume : string -> string
  val getParent : string -> string

  val splitDirFile : string -> {dir : string, file : string}
  val joinDirFile : {dir : string, file : string} -> string
  val dir : string -> string
  val file : string -> string

  val splitBaseExt : string -> {base : string, ext : string option}
  val joinBaseExt : {base : string, ext : string option} -> string
  val base : string -> string
  val ext : string -> string option

  val mkCanonical : string -> string
  val isCanonical : string -> bool
  val mkAbsolute : {path : string, relativeTo : string} -> string
  val mkRelative : {path : string, relativeTo : string} -> string
  val isAbsolute : string -> bool
  val isRelative : string -> bool
  val isRoot : string -> bool
  val concat : string * string -> string

  val fromUnixPath : string -> string
  val toUnixPath : string -> string
end

structure OSPath : OS_PATH =
struct
  exception Path
  exception InvalidArc

  val parentArc = ".."
  val currentArc = "."

  fun isSlash c = c = #"/"
  fun isAbsolute path = String.isPrefix "/" path
  fun isRelative path = not (isAbsolute path)
  fun isRoot path = path = "/"
  fun validVolume {isAbs = _, vol} = vol = ""
  fun getVolume _ = ""

  fun arcsOf "" = []
    | arcsOf path = String.fields isSlash (if isAbsolute path then String.extract (path, 1, NONE) else path)

  fun join (isAbs, arcs) = (if isAbs then "/" else "") ^ String.concatWith "/" arcs
  fun checkArc arc = if String.isSubstring "/" arc then raise InvalidArc else ()

  fun fromString path = {isAbs = isAbsolute path, vol = "", arcs = arcsOf path}

  fun toString {isAbs = false, arcs = "" :: _, ...} = raise Path
    | toString {isAbs, vol = "", arcs} = (List.app checkArc arcs; join (isAbs, arcs))
    | toString _ = raise Path

  fun splitDirFile path =
    let
      val (front, file) = Substring.splitr (not o isSlash) (Substring.full path)
      val dir = if Substring.size front > 1 then Substring.trimr 1 front else front
    in
      {dir = Substring.string dir, file = Substring.string file}
    end

  fun dir path = #dir (splitDirFile path)
  fun file path = #file (splitDirFile path)

  fun extend (path, arcs) = if path = "" orelse String.isSuffix "/" path then path ^ arcs else path ^ "/" ^ arcs

  fun joinDirFile {dir, file} = (checkArc file; extend (dir, file))

  fun concat (path, "") = if isRoot path orelse file path <> "" then path else dir path
    | concat (path, more) = if isAbsolute more then raise Path else extend (path, more)

  fun getParent path =
    case splitDirFile path of
      {file = "", ...} => if isRoot path then path else path ^ parentArc
    | {file = ".", ...} => path ^ "."
    | {file = "..", ...} => extend (path, parentArc)
    | {dir = "", ...} => currentArc
    | {dir, ...} => dir

  fun splitBaseExt path =
    let
      val (stem, ext) = Substring.splitr (fn c => c <> #".") (Substring.full (file path))
    in
      if Substring.size stem <= 1 orelse Substring.isEmpty ext then {base = path, ext = NONE}
      else {base = String.substring (path, 0, size path - Substring.size ext - 1), ext = SOME (Substring.string ext)}
    end

  fun base path = #base (splitBaseExt path)
  fun ext path = #ext (splitBaseExt path)

  fun joinBaseExt {base, ext = NONE} = base
    | joinBaseExt {base, ext = SOME ""} = base
    | joinBaseExt {base, ext = SOME ext} = base ^ "." ^ ext

  fun canonicalArcs path =
    let
      fun step ("", kept) = kept
        | step (".", kept) = kept
        | step ("..", []) = if isAbsolute path then [] else [parentArc]
        | step ("..", kept as last :: earlier) = if last = parentArc then parentArc :: kept else earlier
        | step (arc, kept) = arc :: kept
    in
      List.rev (List.foldl step [] (arcsOf path))
    end

  fun mkCanonical path = case join (isAbsolute path, canonicalArcs path) of "" => currentArc | canonical => canonical
  fun isCanonical path = path = mkCanonical path

  fun mkAbsolute {path, relativeTo} =
    if isRelative relativeTo then raise Path
    else if isAbsolute path then path
    else mkCanonical (concat (relativeTo, path))

  fun mkRelative {path, relativeTo} =
    let
      fun climb ([], []) = [currentArc]
        | climb (arcs as "" :: _, []) = currentArc :: arcs
        | climb (arcs, origin) = List.foldl (fn (_, arcs) => parentArc :: arcs) arcs origin
      fun diverge (arcs as arc :: moreArcs, origin as step :: moreOrigin) =
            if arc = step then diverge (moreArcs, moreOrigin) else climb (arcs, origin)
        | diverge rest = climb rest
    in
      if isRelative relativeTo then raise Path
      else if isRelative path then path
      else join (false, diverge (if isRoot path then [] else arcsOf path, canonicalArcs relativeTo))
    end

  fun fromUnixPath path = path
  fun toUnixPath path = path
end
