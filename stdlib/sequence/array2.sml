structure Array2 :> ARRAY2 where type traversal = Matrix.traversal = Matrix
