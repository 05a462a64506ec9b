//! A running meno on a pipe, so that statements can be timed apart from the loading of their base.

use std::io::{self, BufRead, BufReader, PipeReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

const END: &str = "That is all";

pub struct Session {
    child: Child,
    input: ChildStdin,
    output: BufReader<PipeReader>,
}

impl Session {
    /// Returns once the file is loaded.
    pub fn start(file: &Path) -> io::Result<Self> {
        let (output, sink) = io::pipe()?;
        let mut child =
            Command::new(env::var_os("MENO_BIN").unwrap_or(env!("CARGO_BIN_EXE_meno").into()))
                .arg(file)
                .stdin(Stdio::piped())
                .stdout(sink.try_clone()?)
                .stderr(sink)
                .spawn()?;
        let input = child.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let mut session = Self { child, input, output: BufReader::new(output) };
        session.run("")?;
        Ok(session)
    }

    /// The CPU time that some statements take, and what they print. Any error of theirs is an
    /// error.
    pub fn run(&mut self, statements: &str) -> io::Result<(Duration, String)> {
        let before = self.spent()?;
        let text = format!("{statements}say \"{END}\".\n");
        let mut printed = String::new();
        thread::scope(|scope| {
            // A failed write shows as the end of the output.
            scope.spawn(|| self.input.write_all(text.as_bytes()));
            while !printed.trim_end().ends_with(END) && self.output.read_line(&mut printed)? > 0 {}
            io::Result::Ok(())
        })?;
        if !printed.contains(END) || printed.contains("error[") {
            return Err(io::Error::other(format!("meno failed: {printed:.600}")));
        }
        // The kernel's count is exact only for a process that has gone to sleep.
        while !fs::read_to_string(format!("/proc/{}/stat", self.child.id()))?.contains(") S ") {
            thread::sleep(Duration::from_micros(100));
        }
        Ok((self.spent()? - before, printed))
    }

    /// The CPU time of the process so far, summed from Linux's count of nanoseconds for each
    /// thread.
    fn spent(&self) -> io::Result<Duration> {
        let spent = |thread: io::Result<fs::DirEntry>| {
            let counts = fs::read_to_string(thread?.path().join("schedstat"))?;
            counts
                .split(' ')
                .next()
                .unwrap_or_default()
                .parse()
                .map(Duration::from_nanos)
                .map_err(io::Error::other)
        };
        fs::read_dir(format!("/proc/{}/task", self.child.id()))?.map(spent).sum()
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
