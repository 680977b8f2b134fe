val print = Process.print
val exnMessage = Process.exnMessage
