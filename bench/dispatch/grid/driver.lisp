;;; The CLOS counterpart of driver.eml.
(defconstant +objects+ 131072)

(defun row (random run-length)
  (let ((result (make-array +objects+)) (kind 0))
    (dotimes (i +objects+ result)
      (when (zerop (mod i run-length)) (setf kind (funcall random +classes+)))
      (setf (svref result i) (create kind (mod i 100))))))

(defun measure (run-length rounds)
  (let* ((random (make-random 1))
         (xs (row random run-length))
         (ys (row random run-length))
         (zs (row random run-length))
         (sum 0))
    (declare (fixnum sum rounds) (simple-vector xs ys zs))
    (dotimes (round rounds sum)
      (dotimes (i +objects+) (incf sum (the fixnum (call xs ys zs i)))))))

(defun main () (report "sum" (apply #'measure (arguments))))

;; Fills the dispatch caches before the image is saved.
(measure 1 1)
