open OS.FileSys

val shell = OS.Process.isSuccess o OS.Process.system

fun entries stream = case readDir stream of SOME name => name :: entries stream | NONE => []

val () = (mkDir "d"; write ("d/a", "12345"); write ("d/b", ""); ignore (shell "ln -s d/a link; ln -s nowhere broken"))

val () = expect "Directories"
  let val stream = openDir "d"
  in
    [let val names = entries stream in names = ["a", "b"] orelse names = ["b", "a"] end, readDir stream = NONE,
     (rewindDir stream; length (entries stream) = 2), (closeDir stream; closeDir stream; failure (fn () => readDir stream) = "badf"),
     failure (fn () => openDir "d/a") = "notdir", failure (fn () => mkDir "d") = "exist", failure (fn () => rmDir "d") = "notempty",
     let val home = getDir () in chDir "d"; (getDir () = home ^ "/d" andalso read "a" = "12345") before chDir ".." end]
  end

val () = expect "Files"
  [isDir "d", not (isDir "link"), isLink "link", isLink "broken", not (isLink "d/a"), readLink "link" = "d/a",
   failure (fn () => readLink "d") = "inval", failure (fn () => isDir "") = "noent", fileSize "link" = 5,
   fullPath "link" = getDir () ^ "/d/a", fullPath "" = getDir (), realPath "d/../link" = "d/a",
   failure (fn () => fullPath "broken") = "noent", fileId "link" = fileId "d/a", hash (fileId "link") = hash (fileId "d/a"),
   compare (fileId "d/a", fileId "d/b") <> EQUAL, access ("d/a", [A_READ, A_WRITE, A_READ]), not (access ("d/a", [A_EXEC])),
   not (access ("broken", [])), not (access ("d/a/b", [])), failure (fn () => remove "d/a\000.bak") = "inval",
   (setTime ("d/a", SOME (Time.fromSeconds 86400)); modTime "d/a" = Time.fromSeconds 86400),
   (setTime ("d/a", NONE); Time.toSeconds (modTime "d/a") > 86400),
   (rename {old = "d/a", new = "d/b"}; read "d/b" = "12345"), failure (fn () => remove "d/a") = "noent",
   (remove "d/b"; rmDir "d"; not (access ("d", []))),
   let val (a, b) = (tmpName (), tmpName ())
   in (a <> b andalso OS.Path.isAbsolute a andalso fileSize a = 0) before app remove [a, b] end]

val () = expect "Errors"
  [Option.map OS.errorMsg (OS.syserror "noent") = SOME "No such file or directory", OS.syserror "fine" = NONE,
   Option.map OS.errorName (OS.syserror "errno110") = SOME "errno110",
   (remove "x"; false) handle OS.SysErr (message, SOME error) => message = OS.errorMsg error,
   (read "x" handle error => exnMessage error) = "Io: openIn failed on \"x\": No such file or directory"]

val () = expect "Processes"
  [shell "exit 0", not (shell "exit 3"), not (shell "kill -9 $$"), OS.Process.getEnv "GREETING" = SOME "hello",
   OS.Process.getEnv "NO_SUCH_VARIABLE" = NONE, CommandLine.arguments () = ["one", "--two"], CommandLine.name () <> "",
   (* A command gets the usual treatment of a closed pipe, whatever this program does about its own. *)
   not (shell "kill -PIPE $$")]

val () = expect "Polling"
  let
    val (TextPrimIO.WR {ioDesc, close, ...}, _) = TextIO.StreamIO.getWriter (TextIO.getOutstream (TextIO.openOut "polled"))
    val descriptor = valOf ioDesc
    val idle = valOf (OS.IO.pollDesc descriptor)
    val infos = OS.IO.poll ([idle, OS.IO.pollOut idle], NONE)
  in
    [OS.IO.kind descriptor = OS.IO.Kind.file, OS.IO.pollToIODesc idle = descriptor,
     map OS.IO.infoToPollDesc infos = [OS.IO.pollOut idle], List.all OS.IO.isOut infos, not (List.exists OS.IO.isIn infos),
     null (OS.IO.poll ([OS.IO.pollPri idle], SOME Time.zeroTime)),
     (close (); failure (fn () => OS.IO.poll ([OS.IO.pollIn idle], NONE)) = "badf")]
  end
