//! Times whole processes, so that meno and its peers are measured alike.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};
use std::{env, fmt};

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

const TIMEOUT: Duration = Duration::from_secs(20);
const RUNS: usize = 5;
/// No further run starts once this much has been spent.
const ENOUGH: Duration = Duration::from_secs(2);

pub enum Timing {
    /// The least CPU time of its runs.
    Took(Duration),
    /// It ended without an answer.
    GaveUp,
    /// A run was stopped after this much wall-clock time.
    TimedOut(Duration),
    NotInstalled,
}

/// The build of meno to measure: the one that `MENO_BIN` names, or else the one that Cargo has just
/// made.
pub fn meno() -> Command {
    Command::new(env::var_os("MENO_BIN").unwrap_or(env!("CARGO_BIN_EXE_meno").into()))
}

/// Runs a command a few times. `read` finds the answer in its output.
///
/// # Errors
///
/// If an answer is not the expected one, or the command cannot be run.
#[allow(dead_code, reason = "a benchmark with long runs calls only `measure_within`")]
pub fn measure<T: PartialEq + fmt::Debug>(
    command: &mut Command,
    read: impl Fn(&str) -> Option<T>,
    expected: &T,
) -> io::Result<Timing> {
    measure_within(TIMEOUT, command, read, expected)
}

/// Works like `measure`, but allows each run this much wall-clock time.
///
/// # Errors
///
/// As for `measure`.
pub fn measure_within<T: PartialEq + fmt::Debug>(
    timeout: Duration,
    command: &mut Command,
    read: impl Fn(&str) -> Option<T>,
    expected: &T,
) -> io::Result<Timing> {
    let start = Instant::now();
    let mut least = Duration::MAX;
    for _ in 0..RUNS {
        let (time, output) = match run(command, timeout) {
            Ok(Some(ran)) => ran,
            Ok(None) => return Ok(Timing::TimedOut(timeout)),
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Timing::NotInstalled),
            Err(error) => return Err(error),
        };
        match read(&output) {
            Some(answer) if answer == *expected => least = least.min(time),
            Some(answer) => {
                return Err(io::Error::other(format!(
                    "{command:?} gave {answer:?}, not {expected:?}"
                )));
            }
            None => {
                eprintln!("{command:?} gave no answer:\n{output}");
                return Ok(Timing::GaveUp);
            }
        }
        if start.elapsed() > ENOUGH {
            break;
        }
    }
    Ok(Timing::Took(least))
}

/// Gives the CPU time of one run and all that it printed, or `None` if it ran out of time.
fn run(command: &mut Command, timeout: Duration) -> io::Result<Option<(Duration, String)>> {
    // The output goes to a file, because a pipe would fill up while this function waits.
    let output = tempfile::NamedTempFile::new()?;
    let sink = File::options().append(true).open(&output)?;
    let start = Instant::now();
    let before = spent_by_children()?;
    let mut child = command.stdin(Stdio::null()).stdout(sink.try_clone()?).stderr(sink).spawn()?;
    while child.try_wait()?.is_none() {
        if start.elapsed() > timeout {
            child.kill()?;
            child.wait()?;
            return Ok(None);
        }
        sleep(Duration::from_millis(5));
    }
    Ok(Some((spent_by_children()? - before, fs::read_to_string(&output)?)))
}

fn spent_by_children() -> io::Result<Duration> {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    Ok(Duration::from_micros(
        (usage.user_time() + usage.system_time()).num_microseconds().unsigned_abs(),
    ))
}

impl fmt::Display for Timing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Took(time) if time.as_millis() < 1000 => write!(f, "{} ms", time.as_millis()),
            Self::Took(time) => write!(f, "{:.1} s", time.as_secs_f64()),
            Self::GaveUp => f.write_str("no answer"),
            Self::TimedOut(timeout) => write!(f, "over {} s", timeout.as_secs()),
            Self::NotInstalled => f.write_str("not installed"),
        }
    }
}
