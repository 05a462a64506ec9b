//! Runs the program as a user would. `MENO_BIN` aims the tests at an installed copy.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Output, Stdio};
use std::{env, fs, thread};

use tempfile::TempDir;

/// A temporary folder in which the program runs. Each test has its own, so tests can run in
/// parallel.
pub struct Folder(TempDir);

/// The result of a run that has ended.
#[derive(Debug)]
pub struct Ran {
    /// The exit status, or `None` if a signal killed the process.
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

fn binary() -> PathBuf {
    let path = env::var_os("MENO_BIN").unwrap_or_else(|| env!("CARGO_BIN_EXE_meno").into());
    fs::canonicalize(&path).unwrap_or_else(|_| path.into())
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The sorted names of the folder's entries.
    pub fn listing(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(binary());
        command.args(args).current_dir(self.0.path()).env("MENO_HISTORY", self.path("history"));
        command
    }

    /// A shell that runs `script` in this folder, with the program as `$0`.
    pub fn shell(&self, script: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", script]).arg(binary()).current_dir(self.0.path());
        shell
    }

    pub fn run_shell(&self, script: &str) -> Ran {
        self.shell(script).output().unwrap().into()
    }

    /// Runs the statements in the plain format, and goes on after an error.
    pub fn run_plain(&self, statements: &str) -> Ran {
        self.run(&["run", "--format", "plain", "--keep-going", "-e", statements])
    }

    /// The lines that `run_plain` prints, with ` | ` between them.
    pub fn says(&self, statements: &str) -> String {
        self.run_plain(statements).out.lines().collect::<Vec<_>>().join(" | ")
    }

    pub fn run(&self, args: &[&str]) -> Ran {
        self.feed(args, "")
    }

    fn spawn_on_pipes(&self, args: &[&str]) -> Child {
        self.command(args)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    /// Runs the program with `input` as its standard input.
    pub fn feed(&self, args: &[&str], input: impl AsRef<[u8]>) -> Ran {
        let mut child = self.spawn_on_pipes(args);
        let mut stdin = child.stdin.take().unwrap();
        let input = input.as_ref().to_owned();
        // The program may stop reading, as after `quit`.
        let writer = thread::spawn(move || drop(stdin.write_all(&input)));
        let output = child.wait_with_output().unwrap();
        writer.join().unwrap();
        output.into()
    }

    /// Runs the program, and gives its standard output and standard error in the order in which
    /// they were written.
    pub fn merged(&self, args: &[&str], input: &str) -> String {
        fs::write(self.path("input"), input).unwrap();
        let log = fs::File::create(self.path("log")).unwrap();
        let input = fs::File::open(self.path("input")).unwrap();
        self.command(args)
            .stdin(input)
            .stdout(log.try_clone().unwrap())
            .stderr(log)
            .status()
            .unwrap();
        self.read("log")
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code(), out, err }
    }
}

impl Ran {
    /// The exit status and the standard output.
    pub fn ended(&self) -> (i32, &str) {
        (self.status.unwrap_or_else(|| panic!("killed by a signal: {}", self.err)), &self.out)
    }
}

/// A running meno that waits for statements, so that a test can change files between two of them.
pub struct Dialogue {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Dialogue {
    pub fn start(folder: &Folder, args: &[&str]) -> Self {
        let mut child = folder.spawn_on_pipes(args);
        Self { output: BufReader::new(child.stdout.take().unwrap()), child }
    }

    /// Waits until the statements have run, and gives what they printed.
    pub fn run(&mut self, statements: &str) -> String {
        writeln!(self.child.stdin.as_ref().unwrap(), "{statements} say \"over\".").unwrap();
        let lines = self.output.by_ref().lines().map(Result::unwrap);
        lines.take_while(|line| line != "over").collect()
    }

    /// Ends the input, and gives the errors and the warnings.
    pub fn end(self) -> String {
        Ran::from(self.child.wait_with_output().unwrap()).err
    }
}

/// Runs the program in an empty folder.
pub fn meno(args: &[&str]) -> Ran {
    Folder::new().run(args)
}

/// Runs a file with this content in the plain format, and goes on after an error.
pub fn plain(content: impl AsRef<[u8]>) -> Ran {
    Folder::new().with("a.kb", content).run(&["run", "--format", "plain", "--keep-going", "a.kb"])
}

/// What a run printed in the JSON format.
pub fn events(ran: &Ran) -> Vec<serde_json::Value> {
    ran.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// How deep the suppositions of a `questions` or a `solve` nest.
pub fn deepest(event: &serde_json::Value) -> u64 {
    event["questions"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["depth"].as_u64().unwrap())
        .max()
        .unwrap_or(0)
}
