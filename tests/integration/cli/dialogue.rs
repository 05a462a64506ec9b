//! `meno --format json`, driven as another program would drive it.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Folder, events};

/// A deadlock fails the test after this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// Writes a line, and blocks until meno wants the next.
struct Client {
    child: Child,
    objects: Receiver<Value>,
}

impl Client {
    fn start(folder: &Folder, options: &[&str]) -> Self {
        let mut command = folder.command(&[&["--format", "json"], options].concat());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        // Nothing is read until the test asks for it.
        let (sender, objects) = mpsc::sync_channel(0);
        let mut parsed = lines.map(|line| serde_json::from_str(&line.unwrap()).unwrap());
        thread::spawn(move || parsed.try_for_each(|object| sender.send(object)));
        Self { child, objects }
    }

    fn write(&mut self, line: impl AsRef<[u8]>) {
        self.child.stdin.as_ref().unwrap().write_all(&[line.as_ref(), b"\n"].concat()).unwrap();
    }

    fn read(&mut self) -> Vec<Value> {
        let mut objects = Vec::new();
        loop {
            let object = self.objects.recv_timeout(PATIENCE).unwrap();
            let is_last = object["type"] == "ready" || object["type"] == "asking";
            objects.push(object);
            if is_last {
                return objects;
            }
        }
    }

    fn send(&mut self, line: impl AsRef<[u8]>) -> Vec<Value> {
        self.write(line);
        self.read()
    }

    fn kinds(&mut self, line: impl AsRef<[u8]>) -> String {
        kinds(&self.send(line))
    }

    fn interrupt(&self) {
        let kill = format!("kill -INT {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Ends the input, and gives the exit status and the kinds of the remaining objects.
    fn end(mut self) -> (i32, String) {
        drop(self.child.stdin.take());
        let rest: Vec<_> = self.objects.iter().collect();
        (self.child.wait().unwrap().code().unwrap(), kinds(&rest))
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Lists the type of each object, or the code of an error.
fn kinds(objects: &[Value]) -> String {
    let kinds = objects.iter().map(|it| it["code"].as_str().or(it["type"].as_str()).unwrap());
    kinds.collect::<Vec<_>>().join(" ")
}

fn script(options: &[&str], folder: &Folder, text: &str) -> (i32, String) {
    let ran = folder.feed(&[&["--format", "json"], options].concat(), text);
    assert_eq!(ran.err, "");
    (ran.ended().0, kinds(&events(&ran)))
}

#[test]
fn the_objects_are_those_of_run_with_ready_after_each_statement() {
    let text = "\u{feff}% A family.\r\n\r\nparent(a, b). parent(b, c).\ng(?x, ?z) <- % why\n\n  \
                parent(?x, ?y),\n  parent(?y, ?z).\nask g(a, ?who).\nwhy g(a, c).";
    let folder = Folder::new();
    let run = events(&folder.feed(&["run", "--format", "json", "-"], text));
    assert_eq!(kinds(&run), "done done done answers proof");
    let expected: Vec<_> = run.into_iter().flat_map(|it| [it, json!({"type": "ready"})]).collect();
    assert_eq!(events(&folder.feed(&["--format", "json"], text)), expected);
}

#[test]
fn a_statement_ends_with_its_line_unless_a_comma_or_an_arrow_invites_more() {
    let folder = Folder::new();
    let mut client = Client::start(&folder, &[]);
    assert_eq!(client.kinds("p(a)"), "done ready");
    assert_eq!(client.kinds("help ->"), "report ready");
    client.write("p(?x) ->");
    assert_eq!(client.kinds("q(?x)"), "done ready");
    assert_eq!(client.kinds("ask q(a) % or,"), "truth ready");
    client.write("ask q(a),");
    assert_eq!(client.end(), (1, "syntax ready".into()));
}

#[test]
fn there_is_no_ready_before_the_first_statement_and_one_after_quit() {
    let folder = Folder::new();
    assert_eq!(script(&[], &folder, "\n% nothing\n"), (0, "".into()));
    assert_eq!(script(&[], &folder, "quit. p(a).\np(b).\n"), (0, "done ready".into()));
}

#[test]
fn a_malformed_line_gets_one_error_and_the_dialogue_goes_on() {
    let folder = Folder::new();
    let mut client = Client::start(&folder, &[]);
    let stops = ". ".repeat(100_000);
    let lines = [
        "what is this,",
        "p(a",
        "p(a,",
        "set s = {a,",
        "say \"open",
        "say \"open,",
        "ask",
        ".",
        "...",
        "www.example.org",
        "{\"ask\": 1.5}",
        "\0",
        "-> q(a).",
        &stops,
    ];
    for line in lines.map(str::as_bytes).into_iter().chain([&b"p(\xff)."[..]]) {
        assert_eq!(client.kinds(line), "syntax ready", "{:.40}", String::from_utf8_lossy(line));
        assert_eq!(client.kinds("p(a)."), "done ready");
    }
    assert_eq!(client.kinds("(".repeat(100_000)), "limit ready");
    assert_eq!(client.kinds("x".repeat(17 << 20)), "limit ready");
    assert_eq!(client.kinds("p(b). p(c d). ask p(b)."), "done ready");
    let error = client.read();
    assert_eq!((&error[0]["line"], &error[0]["column"]), (&json!(33), &json!(11)));
    assert_eq!(client.end(), (1, "truth ready".into()));
}

#[test]
fn a_question_is_asked_again_until_its_reply_fits() {
    let folder = Folder::new();
    let mut client = Client::start(&folder, &[]);
    client.send("slot age(_, _): askable.");
    client.send("constraint age(?p, ?n): ?n >= 0.");
    let asking = client.send("ask age(Ann, ?n). say \"next\".").remove(0);
    assert_eq!((&asking["literal"], asking.get("complaint")), (&json!("age(Ann, _)"), None));
    for reply in [&b"1, 2"[..], b"", b"why", b"\xff", b"ask p(a).", b"-1"] {
        let again = client.send(reply).pop().unwrap();
        assert!(again["complaint"].is_string() && again["literal"] == "age(Ann, _)", "{again}");
    }
    let answered = client.send("30");
    assert_eq!(kinds(&answered), "asked answers ready");
    assert!(answered[0].as_object().unwrap().keys().eq(asking.as_object().unwrap().keys()));
    assert_eq!(answered[1]["answers"], json!([{"n": 30}]));
    assert_eq!(kinds(&client.read()), "said ready");
    assert_eq!(client.kinds("ask age(Bob, ?n)."), "asking");
    assert_eq!(client.kinds("quit"), "limit ready");
    assert_eq!(client.kinds("ask age(Bob, ?n)."), "asking");
    assert_eq!(client.end(), (1, "limit ready".into()));
}

#[test]
fn odd_names_go_through_statements_and_replies_unchanged() {
    let folder = Folder::new();
    let mut client = Client::start(&folder, &[]);
    client.send("slot alias(_, _): askable.");
    for name in ["say \"hi\".", "100% a. b.", "one\ntwo\r\n", "a\\", "a, (b; ->", "why", " ", ""] {
        let quoted = json!(name);
        assert_eq!(client.kinds(format!("p({quoted}, {quoted})")), "done ready");
        assert_eq!(client.send(format!("ask p({quoted}, ?x)"))[0]["answers"][0]["x"], name);
        assert_eq!(client.kinds(format!("ask alias({quoted}, ?x)")), "asking");
        assert_eq!(client.send(quoted.to_string())[1]["answers"][0]["x"], name);
    }
}

#[test]
fn a_client_may_write_a_whole_script_before_it_reads() {
    let folder = Folder::new();
    let mut client = Client::start(&folder, &[]);
    client.write(format!("say \"{}\".\n", "a".repeat(1000)).repeat(2000));
    assert_eq!(client.end(), (0, ["said ready"; 2000].join(" ")));
}

#[cfg(unix)]
#[test]
fn an_interrupt_cancels_only_the_running_statement() {
    let folder = Folder::new().with("endless.kb", super::endless());
    let mut client = Client::start(&folder, &[]);
    client.send("slot age(_, _): askable.");
    assert_eq!(client.kinds("ask age(Ann, ?n). p(a)."), "asking");
    client.interrupt();
    assert_eq!(kinds(&[client.read(), client.read()].concat()), "limit ready done ready");

    client.write("load \"endless.kb\". ask p(a).");
    // An interrupt that comes before the statement has begun is ignored.
    let error = loop {
        client.interrupt();
        if let Ok(object) = client.objects.recv_timeout(Duration::from_secs(2)) {
            break object;
        }
    };
    assert_eq!(error["code"], "limit");
    assert_eq!(kinds(&[client.read(), client.read()].concat()), "ready truth ready");
    client.interrupt();
    assert_eq!(client.end(), (1, "".into()));
}

#[test]
fn files_load_without_ready_or_questions_and_a_failure_ends_the_run() {
    let folder = Folder::new()
        .with("a.kb", "slot sick(_): askable. ask sick(Ann).")
        .with("replies.kb", "sick(Bob).");
    assert_eq!(
        script(&["a.kb", "--answers", "replies.kb"], &folder, "ask sick(Bob)\nask sick(Cy)\nno"),
        (0, "asked warning truth done asked truth ready asking asked truth ready".into())
    );
    assert_eq!(script(&["missing.kb", "a.kb"], &folder, "p(a)."), (1, "io".into()));
}

#[test]
fn a_journal_holds_each_statement_by_its_ready() {
    let folder = Folder::new();
    let mut killed = Client::start(&folder, &["--keep", "j"]);
    assert_eq!(killed.kinds("p(a)."), "done ready");
    drop(killed);
    assert_eq!(Client::start(&folder, &["--keep", "j"]).send("ask p(a).")[0]["value"], "yes");
}

#[test]
fn confinement_and_limits_hold_for_each_statement() {
    let folder = Folder::new().with("endless.kb", super::endless()).with("in/quit.kb", "quit.");
    let options = ["in/quit.kb", "--confine", "--timeout", "1", "--forbid", "why"];
    let text = "save \"a.kb\".\nload \"endless.kb\". p(a).\nwhy p(a).\n";
    let expected = "done unsupported ready limit ready done ready unsupported ready";
    assert_eq!(script(&options, &folder, text), (1, expected.into()));
    let text = "slot q(_): askable. ask q(a). load \"endless.kb\".\nyes\nask q(a).";
    let expected = "done ready asking asked truth ready limit ready truth ready";
    assert_eq!(script(&["--limit", "time=1"], &folder, text), (1, expected.into()));
    assert_eq!(folder.run(&["--confine"]).ended(), (2, ""));
}

#[test]
fn the_plain_format_has_no_ready() {
    let ran = Folder::new().feed(&["--format", "plain"], "p(a, 1).\nask p(a, ?x).\np(.\n");
    assert_eq!(ran.ended(), (1, "?x = 1\nerror[syntax]\n"));
}
