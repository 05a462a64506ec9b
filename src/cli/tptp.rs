//! `meno tptp`, which solves a first-order problem and prints its status.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::Duration;
use std::{env, thread};

use super::console;
use super::status::Status;
use crate::engine::{Limit, Limits, Monitor, Overrun};
use crate::formats::tptp::{self, Refusal, Szs};
use crate::host::DefaultHost;
use crate::render::markup::escape;
use crate::session::{Error, Source};
use crate::syntax::ast::Span;
use crate::syntax::{Code, Remark};

/// The worker's stack is several times what the most deeply nested formula needs without
/// optimisation.
const STACK: usize = 64 << 20;

pub struct Options {
    pub file: PathBuf,
    pub timeout: Option<Duration>,
    pub limits: Vec<(Limit, u64)>,
}

pub fn run(options: &Options) -> io::Result<Status> {
    let status = first_outcome(options)?.unwrap_or_else(|refusal| {
        let status = refusal.status;
        console::complain(&placed(refusal));
        status
    });
    writeln!(io::stdout(), "% SZS status {status} for {}", escape(&name(&options.file)))?;
    let solved = matches!(
        status,
        Szs::Theorem | Szs::CounterSatisfiable | Szs::Unsatisfiable | Szs::Satisfiable
    );
    Ok(if solved { Status::Success } else { Status::Failure })
}

/// Solves the problem on a thread of its own, which ends with the program, so that neither the
/// clock nor Ctrl-C waits for it.
fn first_outcome(options: &Options) -> io::Result<Result<Szs, Refusal>> {
    let (sender, outcomes) = mpsc::channel();
    let mut limits = Limits::default();
    options.limits.iter().for_each(|&(limit, value)| limits.set(limit, value));
    let file = options.file.clone();
    let library = env::var_os("TPTP").map(PathBuf::from);
    // The handler must not keep the channel open, or a worker that died would be waited for.
    let sender = Arc::new(sender);
    let interrupts = Arc::downgrade(&sender);
    // Without the handler Ctrl-C still ends the program.
    let _ = ctrlc::set_handler(move || {
        drop(interrupts.upgrade().map(|sender| sender.send(Ok(Szs::User))))
    });
    let work = move || drop(sender.send(solve(&file, library.as_deref(), limits)));
    thread::Builder::new().stack_size(STACK).spawn(work)?;
    Ok(outcomes.recv_timeout(options.timeout.unwrap_or(Duration::MAX)).unwrap_or_else(|error| {
        match error {
            mpsc::RecvTimeoutError::Timeout => Ok(Szs::Timeout),
            mpsc::RecvTimeoutError::Disconnected => Ok(Szs::GaveUp),
        }
    }))
}

/// The whole problem counts as one statement for the limits on time and memory.
fn solve(file: &Path, library: Option<&Path>, limits: Limits) -> Result<Szs, Refusal> {
    let monitor = Arc::<Monitor>::default();
    monitor.watchdog.begin_statement(&limits);
    tptp::solve(&DefaultHost, file, library, limits, &monitor).map_err(|refusal| {
        let Some(Overrun::Limit(limit)) = monitor.overrun() else { return refusal };
        let remark =
            Remark::new(format!("the problem needs more than {}", limit.amount(limits.get(limit))));
        let diagnostic =
            remark.help(format!("`--limit {}=N` allows more", limit.name())).error(Code::Limit);
        Refusal {
            status: if limit == Limit::Time { Szs::Timeout } else { Szs::GaveUp },
            diagnostic,
            file: None,
        }
    })
}

/// Returns the name of a problem, which may have full stops in it, as `GRP123-1.005.p` does.
fn name(file: &Path) -> String {
    let name = file.file_name().unwrap_or(file.as_os_str()).to_string_lossy();
    name.strip_suffix(".p").filter(|stem| !stem.is_empty()).unwrap_or(&name).into()
}

fn placed(Refusal { diagnostic, file, .. }: Refusal) -> Error {
    let notice = match file
        .and_then(|file| Source::named(&file.name, file.text.clone().into_bytes()).ok())
    {
        Some(source) => source.notice(*diagnostic.remark, Span::default()),
        None => (*diagnostic.remark).into(),
    };
    Error { code: diagnostic.code, notice: Box::new(notice) }
}
