//! The text of `--emit clif` and `--emit asm`.

use cranelift_codegen::ir::{Function, UserExternalNameRef};
use emlc_ir::Fault;

use crate::compile::Compiler;

pub fn clif(compiler: &Compiler) -> Result<String, Fault> {
    let functions = compiler.for_each_function(|id, context, _| {
        let mut text = format!("; {}\n", compiler.symbols.function_name(id));
        for name in context.func.params.user_named_funcs().values() {
            text += &format!(";   {name} is {}\n", compiler.symbols.name(name));
        }
        Ok(format!("{text}{}", context.func))
    })?;
    Ok(functions.join("\n"))
}

pub fn assembly(compiler: &Compiler) -> Result<String, Fault> {
    let functions = compiler.for_each_function(|id, context, _| {
        context.set_disasm(true);
        let text = compiler.machine_code(id, context)?.vcode.unwrap_or_default();
        let name = compiler.symbols.function_name(id);
        Ok(format!("{name}:\n{}", with_names(compiler, &context.func, &text)))
    })?;
    Ok(functions.join("\n"))
}

/// Cranelift writes a symbol as `userextname3` or `User(userextname3)`.
fn with_names(compiler: &Compiler, function: &Function, text: &str) -> String {
    let mut pieces = text.split("userextname");
    let mut named = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let mut rest = piece.trim_start_matches(|letter: char| letter.is_ascii_digit());
        let number = piece[..piece.len() - rest.len()].parse().expect("a symbol has a number");
        if let Some(before) = named.strip_suffix("User(") {
            named.truncate(before.len());
            rest = &rest[1..];
        }
        let name = &function.params.user_named_funcs()[UserExternalNameRef::from_u32(number)];
        named += compiler.symbols.name(name);
        named += rest;
    }
    named
}
