//! Runs the program as a user would. `MENO_BIN` aims the tests at an installed copy.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{env, fs, thread};

use tempfile::TempDir;

/// An empty folder to run in.
pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Ran {
    /// `None` if a signal killed it.
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

pub fn binary() -> PathBuf {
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

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(binary());
        command.args(args).current_dir(self.0.path()).env("MENO_HISTORY", self.path("history"));
        command
    }

    pub fn run(&self, args: &[&str]) -> Ran {
        self.feed(args, "")
    }

    pub fn feed(&self, args: &[&str], input: impl AsRef<[u8]>) -> Ran {
        let mut command = self.command(args);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_owned());
        // The program may stop reading, as after `quit`.
        let writer = thread::spawn(move || drop(stdin.write_all(&input)));
        let output = child.wait_with_output().unwrap();
        writer.join().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { status: output.status.code(), out, err }
    }

    /// Standard output and standard error as they fall into one file.
    pub fn merged(&self, args: &[&str], input: &str) -> String {
        fs::write(self.path("input"), input).unwrap();
        let log = fs::File::create(self.path("log")).unwrap();
        let input = fs::File::open(self.path("input")).unwrap();
        self.command(args).stdin(input).stdout(log.try_clone().unwrap()).stderr(log).status().unwrap();
        fs::read_to_string(self.path("log")).unwrap()
    }
}

impl Ran {
    pub fn ended(&self) -> (i32, &str) {
        (self.status.unwrap_or_else(|| panic!("killed by a signal: {}", self.err)), &self.out)
    }
}

pub fn meno(args: &[&str]) -> Ran {
    Folder::new().run(args)
}

/// `meno run` of a file with this content, in the plain format, to its end.
pub fn plain(content: impl AsRef<[u8]>) -> Ran {
    Folder::new().with("a.kb", content).run(&["run", "--format", "plain", "--keep-going", "a.kb"])
}

/// What a run printed in the JSON format.
pub fn events(ran: &Ran) -> Vec<serde_json::Value> {
    ran.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// How deep the suppositions of a `questions` or a `solve` nest.
pub fn deepest(event: &serde_json::Value) -> u64 {
    event["questions"].as_array().unwrap().iter().map(|it| it["depth"].as_u64().unwrap()).max().unwrap_or(0)
}
