//! Measures the peak resident memory of a command.
//!
//! The system keeps one peak for all the children of a process. So the benchmark starts a fresh
//! copy of itself for each measurement, and that copy runs the command as its only child.

use std::process::{self, Command, Stdio};
use std::{env, io};

use nix::sys::resource::{UsageWho, getrusage};

const FLAG: &str = "--peak";

/// Runs the command once, and gives its peak in MB. The benchmark's `main` must start with
/// `serve_if_asked`.
///
/// # Errors
///
/// If the command cannot be run.
pub fn peak(command: &Command) -> io::Result<f64> {
    let mut copy = Command::new(env::current_exe()?);
    let output = copy.arg(FLAG).arg(command.get_program()).args(command.get_args()).output()?;
    String::from_utf8_lossy(&output.stdout).trim().parse().map_err(io::Error::other)
}

/// In a copy that `peak` has started, this runs the command, prints its peak and exits. Elsewhere
/// it does nothing.
///
/// # Errors
///
/// If the command cannot be run.
pub fn serve_if_asked() -> io::Result<()> {
    if let [_, flag, program, arguments @ ..] = &env::args_os().collect::<Vec<_>>()[..]
        && flag == FLAG
    {
        Command::new(program)
            .args(arguments)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .status()?;
        println!("{}", getrusage(UsageWho::RUSAGE_CHILDREN)?.max_rss() as f64 / 1024.0);
        process::exit(0);
    }
    Ok(())
}
