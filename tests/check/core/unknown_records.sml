fun name person = #name person (*! annotation-needed *)
fun age {age, ...} = age (*! annotation-needed *)
