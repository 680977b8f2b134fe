//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;
use emlc::{HOST_TRIPLE, Target};
use emlc_syntax::Code;

use crate::explain;

/// Compiles Standard ML and EML to native executables.
#[derive(Parser)]
#[command(name = "emlc", version, arg_required_else_help = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,

    /// How errors and warnings are written
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human", display_order = 50)]
    pub message_format: MessageFormat,
}

impl Cli {
    /// Reads the process's arguments, and exits if they are wrong.
    pub fn read() -> Cli {
        let refuse =
            |message: String| Cli::command().error(ErrorKind::InvalidValue, message).exit();
        let first = std::env::args_os().nth(1).map(PathBuf::from);
        if let Some(file) = first.filter(|first| first.extension().is_some() && first.is_file()) {
            let file = file.display();
            refuse(format!("say what to do with it: `emlc build {file}` or `emlc run {file}`"));
        }
        let cli = Cli::parse();
        if let Command::Run(run) = &cli.command
            && let Some(word) =
                run.compile.input.files[1..].iter().find(|it| it.extension().is_none())
        {
            let word = word.display();
            refuse(format!(
                "`{word}` is not a source file; the program's own arguments follow `--`"
            ));
        }
        cli
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a program
    Build(Build),
    /// Compile a program and run it
    Run(Run),
    /// Look for errors, and compile nothing
    Check(Input),
    /// Print the interface of some files, which `check` accepts in their place
    Interface {
        #[command(flatten)]
        input: Input,
        /// Where to write [default: standard output]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
    },
    /// Describe an error code, or list them all
    Explain {
        /// As in `error[CODE]`
        #[arg(value_parser = explain::code)]
        code: Option<Code>,
    },
    /// Print a script that makes a shell complete emlc's arguments
    Completions { shell: Shell },
    /// Install what compiling for another target needs
    Setup {
        /// `aarch64` or `x86_64`, or a whole triple
        #[arg(value_parser = Target::parse)]
        target: &'static Target,
    },
}

#[derive(Args)]
pub struct Input {
    /// Source files (.sml, .sig, .fun, .eml) in order, or an .mlb file
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Define `$(NAME)` for the paths in .mlb files
    #[arg(long, value_name = "NAME=VALUE", value_parser = path_variable, display_order = 40)]
    pub mlb_path_var: Vec<(String, String)>,

    /// Show where the time went
    #[arg(long, display_order = 60)]
    pub timings: bool,
}

#[derive(Args)]
pub struct Compile {
    #[command(flatten)]
    pub input: Input,

    /// The machine to compile for: `x86_64` or `aarch64`, or a whole triple
    #[arg(long, value_name = "TRIPLE", value_parser = Target::parse, default_value = HOST_TRIPLE)]
    pub target: &'static Target,

    /// `-O0` does not optimise; any other level does
    #[arg(short = 'O', value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(..=3))]
    level: Option<u8>,

    /// The C compiler to link with
    #[arg(long, value_name = "CC")]
    pub linker: Option<PathBuf>,

    /// Leave out these optimising passes
    #[arg(long, hide = true, value_name = "PASS", value_delimiter = ',', value_parser = passes())]
    pub disable_pass: Vec<String>,

    /// Print the IR after each run of these passes
    #[arg(long, hide = true, value_name = "PASS", value_delimiter = ',', value_parser = passes())]
    pub dump_pass: Vec<String>,
}

impl Compile {
    pub fn optimises(&self) -> bool {
        self.level != Some(0)
    }
}

#[derive(Args)]
pub struct Build {
    #[command(flatten)]
    pub compile: Compile,

    /// Where to write [default: named after the last file; standard output for text]
    #[arg(short, long, value_name = "OUT", display_order = 0)]
    pub output: Option<PathBuf>,

    /// What to write
    #[arg(long, value_name = "KIND", default_value = "exe")]
    pub emit: Emit,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub compile: Compile,

    /// The program's own arguments
    #[arg(last = true, value_name = "ARG")]
    pub arguments: Vec<OsString>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Emit {
    /// An executable
    Exe,
    /// The program's object file, without the runtime
    Obj,
    /// emlc's intermediate representation
    Ir,
    /// Cranelift's intermediate representation
    Clif,
    /// Machine instructions
    Asm,
    /// Each extensible function's tables, and how each call was compiled
    Dispatch,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    /// Drawn, with the source
    Human,
    /// One line each
    Short,
    /// One JSON object a line
    Json,
}

pub fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "emlc", &mut script);
    script
}

fn passes() -> PossibleValuesParser {
    PossibleValuesParser::new(emlc_ir::pass_names())
}

/// MLton's form, `NAME VALUE` in one argument, is read too.
fn path_variable(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once(['=', ' ']) {
        Some((name, value)) if !name.is_empty() => Ok((name.into(), value.trim_start().into())),
        _ => Err("expected NAME=VALUE"),
    }
}
