;;; The Common Lisp counterpart of prelude.sml.
(defpackage :bench (:use :cl))
(in-package :bench)
(declaim (optimize (speed 3) (safety 1) (debug 0)) (sb-ext:muffle-conditions sb-ext:compiler-note))

(deftype small () '(signed-byte 30))

(defun make-random (state)
  "A function from a limit to the next number below it."
  (lambda (limit) (mod (setf state (mod (* state 48271) 2147483647)) limit)))

(defun report (label n) (format t "~a ~d~%" label n))

(defun arguments () (mapcar #'parse-integer (rest sb-ext:*posix-argv*)))
