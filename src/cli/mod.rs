//! The program: arguments, the REPL, and the commands that run files. The only place that touches a
//! terminal.

mod arguments;
mod classroom;
mod console;
mod consult;
mod dialogue;
mod editor;
mod example;
mod folders;
mod lint;
mod mark;
mod memory;
mod paint;
mod pipe;
mod progress;
mod puzzle;
mod read;
mod repl;
mod run;
mod settings;
mod startup;
mod status;
mod test;
mod tptp;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use self::console::Format;
use arguments::Call;
use status::Status;

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os()))
}

/// Runs the command line with these arguments, of which the first is the program's name.
///
/// It flushes standard output, and returns the exit status: 0 on success, 1 after an error, and 2
/// for a usage error.
///
/// It is meant for a process that exits afterwards, such as a launcher in another language. It uses
/// the standard streams, may take over Ctrl-C, and leaves its memory for the system to take back.
///
/// ```
/// let arguments = ["meno", "run", "-e", "p(a). ask p(a)"];
/// assert_eq!(meno::cli::run(arguments.map(Into::into)), 0);
/// ```
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let ended = match arguments::read(arguments) {
        Ok(Call::Repl { files, keep, format: Format::Json, settings }) => {
            dialogue::open(&files, keep.as_deref(), &settings)
        }
        Ok(Call::Repl { files, keep, format, settings }) => {
            repl::open(&files, keep.as_deref(), format, &settings)
        }
        Ok(Call::Run(options)) => run::run(&options),
        Ok(Call::Test(options)) => test::run(&options),
        Ok(Call::Lint(options)) => lint::run(&options),
        Ok(Call::Mark(options)) => mark::run(&options),
        Ok(Call::Puzzle(options)) => puzzle::run(&options),
        Ok(Call::Read(options)) => read::run(&options),
        Ok(Call::Tptp(options)) => tptp::run(&options),
        Ok(Call::Example(Some(example))) => example.play(),
        Ok(Call::Tutor(options)) => classroom::tutor(&options),
        Ok(Call::Lesson(options, output)) => classroom::lesson(&options, output.as_deref()),
        Ok(Call::Example(None)) => example::list(),
        Err(message) if message.use_stderr() => {
            message.print().or(Ok(())).map(|()| Status::WrongCall)
        }
        Err(message) => message.print().map(|()| Status::Success),
    };
    // Only a Rust program flushes as it exits. A reader that left early does not change the status.
    let ended = ended.and_then(|status| match io::stdout().flush() {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
        _ => Ok(status),
    });
    let status = ended.unwrap_or_else(|error| {
        // Whoever closed the pipe has read all that they want.
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Status::Success;
        }
        console::complain(&console::io_error(format!("cannot write the output: {error}")));
        Status::Failure
    });
    status as u8
}
