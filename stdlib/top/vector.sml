val vector = Vector.fromList
