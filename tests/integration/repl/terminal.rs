//! The REPL on a pseudo-terminal. Each test waits for what the screen shows, never for a length of
//! time.

use std::process::Command;

use rexpect::session::PtySession;

use super::{CLINIC, TEMPERATURE};
use crate::support::pty::{assert_succeeds, colourless, spawn};
use crate::support::{Folder, repository_text};

/// The line editor turns bracketed paste on while it reads, and off while a statement runs.
const READING: &str = "\x1b[?2004h";
const RUNNING: &str = "\x1b[?2004l";
const UP: &str = "\x1b[A";

struct Terminal {
    session: PtySession,
    prompt: String,
}

impl Terminal {
    fn open(command: Command) -> Self {
        let mut terminal = Self { session: spawn(command), prompt: String::new() };
        assert!(
            terminal.output().contains(env!("CARGO_PKG_VERSION")),
            "the banner names the version"
        );
        terminal
    }

    fn press(&mut self, keys: &str) {
        self.session.send(keys).unwrap();
        self.session.flush().unwrap();
    }

    /// Waits for the next prompt, and gives all that was printed before it.
    fn output(&mut self) -> String {
        let output = self.session.exp_string(READING).unwrap();
        self.prompt = self.session.exp_regex(r"meno[^>]*>| *\.\.\. ").unwrap().1;
        output.replace('\r', "").trim().to_owned()
    }

    fn start(&mut self, keys: &str) {
        self.press(&format!("{keys}\r"));
        self.session.exp_string(RUNNING).unwrap();
    }

    fn enter(&mut self, keys: &str) -> String {
        self.start(keys);
        self.output()
    }

    /// Waits for a question, and gives all that was printed before it.
    fn question(&mut self, text: &str) -> String {
        let before = self.session.exp_string(READING).unwrap();
        self.session.exp_string(text).unwrap();
        before.replace('\r', "")
    }

    fn leave(mut self, keys: &str) {
        self.press(keys);
        self.session.exp_eof().unwrap();
        assert_succeeds(&mut self.session);
    }
}

#[test]
fn the_bank_problem_is_solved_by_leading_questions() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(colourless(&folder, &[]));
    for (typed, start) in [
        ("use bank", "Loaded bank: "),
        (
            "ask holds(Smith, ?job)",
            "I don't know yet. An answer does follow from what I know: try `hint`.",
        ),
        (
            "suppose holds(Smith, manager) ask earns_more(Smith, Manager)",
            "Impossible, so Smith is not the manager.",
        ),
        (
            "suppose holds(Smith, teller) ask earns_more(Smith, Manager)",
            "Impossible, so Smith is not the teller.",
        ),
        ("ask holds(Smith, ?job)", "?job = cashier"),
        ("ask holds(Brown, ?job)", "I don't know yet."),
        ("hint", "Look at these together:"),
        ("hint", "What is left for Jones?"),
        ("ask spouse(Jones, ?who)", "I don't know of any.\nThat is not a no"),
        (
            "suppose holds(Brown, teller) ask has_sister(Brown)",
            "Impossible, so Brown is not the teller.",
        ),
        (
            "ask member(people, ?who), holds(?who, ?job)",
            "?who   ?job\nBrown  manager\nJones  teller\nSmith  cashier",
        ),
        ("why holds(Jones, teller)", "Jones is the teller"),
    ] {
        let output = terminal.enter(typed);
        assert!(output.contains(start), "{typed}\n{output}");
    }
    terminal.leave("quit\r");
}

#[test]
fn a_forbidden_hint_is_not_offered() {
    let folder = Folder::new();
    for (forbidden, is_offered) in [("solve", true), ("hint", false)] {
        let mut terminal = Terminal::open(colourless(&folder, &["--forbid", forbidden]));
        terminal.enter("use knights");
        let output = terminal.enter("ask knight(Ash)");
        assert_eq!(output.contains("try `hint`"), is_offered, "{output}");
        terminal.leave("quit\r");
    }
}

#[test]
fn the_prompt_shows_open_assumptions() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(colourless(&folder, &[]));
    for (typed, prompt) in [
        ("p(?x), q(?x) -> false", "meno>"),
        ("assume p(a)", "meno [p(a)]>"),
        ("assume q(a)", "meno [p(a)] [q(a): impossible]>"),
        ("discharge", "meno [p(a)]>"),
        ("discharge", "meno>"),
    ] {
        terminal.enter(typed);
        assert_eq!(terminal.prompt, prompt);
    }
    terminal.leave("\x04");
}

#[test]
fn statements_run_over_lines_typed_or_pasted() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(colourless(&folder, &[]));
    assert_eq!(terminal.enter("q(?x) <-"), "");
    assert_eq!(terminal.prompt.trim(), "...");
    assert_eq!(terminal.enter("p(?x)"), "Noted.");
    assert_eq!(
        terminal.enter("\x1b[200~r(?x)\n  <- q(?x)\np(a)\nask r(a)\x1b[201~"),
        "Noted.\nNoted.\nYes."
    );
    terminal.enter("ask r(");
    assert!(
        terminal.enter("").starts_with("error[syntax]"),
        "an empty line gives the statement up"
    );
    terminal.leave("\x04");
}

#[test]
fn ctrl_c_cancels_the_statement_or_the_line_and_keeps_the_rest() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(colourless(&folder, &[]));
    for limit in ["facts", "frames", "numbers", "steps"] {
        assert_eq!(terminal.enter(&format!("limit {limit} 200000000")), "OK.");
    }
    terminal.enter("kept(a). n(c, ?i) -> n(c, ?i + 1).");
    terminal.start("n(c, 0)");
    terminal.session.exp_string("working: ").unwrap();
    terminal.press("\x03");
    let output = terminal.output();
    assert!(output.contains("error[limit]") && output.contains("interrupt"), "{output}");
    terminal.enter("not kept(a),");
    terminal.press("junk\x03");
    terminal.output();
    assert_eq!(terminal.enter("ask kept(a)"), "Yes.");
    assert!(terminal.enter("ask n(c, ?i)").contains("I don't know of any."));
    terminal.leave("\x04");
}

#[test]
fn ctrl_c_stops_the_solver_and_loses_nothing() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(colourless(&folder, &[]));
    terminal.enter("limit search 200000000. kept(a). set birds = {1..14}. set holes = {1..13}.");
    terminal.enter("slot nests(birds, holes): total, distinct");
    terminal.start("decide kept(a)");
    terminal.session.exp_string("working: ").unwrap();
    terminal.press("\x03");
    let output = terminal.output();
    assert!(output.contains("error[limit]") && output.contains("interrupt"), "{output}");
    terminal.enter("undo");
    assert!(terminal.enter("decide kept(a)").starts_with("Yes."));
    terminal.leave("\x04");
}

#[test]
fn a_consultation_says_why_it_asks_and_asks_once() {
    let folder = Folder::new().with("clinic.kb", CLINIC);
    let mut terminal = Terminal::open(colourless(&folder, &["clinic.kb"]));
    terminal.start("ask flu(Ann)");
    assert!(terminal.question(TEMPERATURE).contains("`why` says why"));
    terminal.start("wh\t");
    let reasons = terminal.question(TEMPERATURE);
    assert!(
        reasons.contains("fever(Ann), by \"Fever\"") && reasons.contains("flu(?p) <- fever"),
        "{reasons}"
    );
    terminal.start("1, 2");
    assert!(terminal.question(TEMPERATURE).contains("That will not do"));
    terminal.start("100");
    terminal.question("Is it true that nausea(Ann)? ");
    assert_eq!(terminal.enter("y"), "Yes.");
    assert_eq!(terminal.enter("ask temperature(Ann, ?t)"), "?t = 100");
    assert!(terminal.enter("why flu(Ann)").contains("replied when asked"));
    terminal.leave("\x04");
}

#[test]
fn a_cancelled_consultation_keeps_no_reply() {
    let folder = Folder::new().with("clinic.kb", CLINIC);
    let mut terminal = Terminal::open(colourless(&folder, &["clinic.kb"]));
    for key in ["\x03", "\x04"] {
        terminal.start("ask flu(Ann)");
        terminal.question(TEMPERATURE);
        terminal.start("100");
        terminal.question("nausea(Ann)? ");
        terminal.press(key);
        assert!(terminal.output().contains("error[limit]"));
    }
    assert!(terminal.enter("ask known temperature(Ann, _)").starts_with("I don't know."));
    terminal.leave("\x04");
}

#[test]
fn a_run_asks_at_the_terminal_while_its_output_goes_to_a_file() {
    let folder = Folder::new().with("clinic.kb", CLINIC);
    let mut shell = folder.shell("\"$0\" run --format plain clinic.kb -e 'ask fever(Ann)' >out");
    shell.env("TERM", "xterm").env_remove("NO_COLOR");
    let mut terminal = Terminal { session: spawn(shell), prompt: String::new() };
    terminal.question(TEMPERATURE);
    terminal.leave("100\r");
    assert_eq!(folder.read("out"), "asked: temperature(Ann, _)\nyes\n");
}

#[test]
fn reload_takes_in_an_edit_and_keeps_the_old_state_if_it_fails() {
    let folder = Folder::new().with("ages.kb", "age(Ann, 30).");
    let mut terminal = Terminal::open(colourless(&folder, &["ages.kb"]));
    let folder = folder.with("ages.kb", "age(Ann, 31).");
    assert!(terminal.enter("reload").starts_with("Reloaded 1 file"));
    assert_eq!(terminal.enter("ask age(Ann, ?n)"), "?n = 31");
    let _folder = folder.with("ages.kb", "age(Ann, 32). age(");
    assert!(terminal.enter("reload").starts_with("error[syntax]"));
    assert_eq!(terminal.enter("ask age(Ann, ?n)"), "?n = 31");
    terminal.leave("\x04");
}

#[test]
fn history_outlives_the_run() {
    let folder = Folder::new();
    let in_state_folder = || {
        let mut command = colourless(&folder, &[]);
        command.env_remove("MENO_HISTORY").env("XDG_STATE_HOME", folder.path("state"));
        command
    };
    let mut first = Terminal::open(in_state_folder());
    first.enter("ask ?x = 6 *");
    first.enter("7");
    first.leave("\x04");
    assert!(folder.path("state/meno/history").is_file());
    let mut second = Terminal::open(in_state_folder());
    assert_eq!(second.enter(UP), "?x = 42");
    second.leave("\x04");
}

#[test]
fn a_history_that_cannot_be_saved_is_one_warning() {
    let folder = Folder::new().with("file", "");
    let mut command = colourless(&folder, &[]);
    command.env("MENO_HISTORY", folder.path("file/history"));
    let mut terminal = Terminal::open(command);
    assert!(terminal.enter("p(a)").starts_with("warning: cannot save the history"));
    assert_eq!(terminal.enter("ask p(a)"), "Yes.");
    terminal.leave("\x04");
}

#[test]
fn tab_completes_commands_files_slots_and_frames() {
    let folder = Folder::new().with("lessons/greek.kb", "teaches(Socrates, Meno).");
    let mut terminal = Terminal::open(colourless(&folder, &[]));
    assert!(terminal.enter("loa\tles\t\t").starts_with("Loaded lessons/greek.kb"));
    assert_eq!(terminal.enter("ask tea\tSoc\t, ?pupil)"), "?pupil = Meno");
    terminal.leave("\x04");
}

#[test]
fn a_long_list_of_answers_is_cut() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(colourless(&folder, &[]));
    let output = terminal.enter("set s = {1..1000}. ask member(s, ?x)");
    assert!(output.contains("?x = 50\n... and 950 more"), "{output}");
    terminal.leave("\x04");
}

#[test]
fn typing_and_answers_are_coloured() {
    let folder = Folder::new();
    let mut command = colourless(&folder, &[]);
    command.env_remove("NO_COLOR");
    let mut terminal = Terminal::open(command);
    terminal.press("ask ");
    terminal.session.exp_string("\x1b[1;35mask").unwrap();
    assert_eq!(terminal.enter("1 < 2"), "\x1b[1;32mYes.\x1b[0m");
    terminal.leave("\x04");
}

#[test]
fn plain_output_is_escaped_on_a_terminal_and_redirected_errors_are_bare() {
    let folder = Folder::new().with("a.kb", "ask ?x = \"\x1b[2J\". p(.");
    let mut shell = folder.shell("\"$0\" run --format plain a.kb 2>errors");
    shell.env("TERM", "xterm").env_remove("NO_COLOR");
    let screen = spawn(shell).exp_eof().unwrap();
    assert_eq!(screen, "?x = \"\\u{1b}[2J\"\r\nerror[syntax]\r\n");
    let errors = folder.read("errors");
    assert!(errors.contains("error[syntax]: ") && !errors.contains('\x1b'), "{errors}");
}

#[test]
fn the_dialogue_in_the_readme_is_real() {
    let readme = repository_text("README.md");
    let (dialogue, _) = readme.split_once("```dialogue\n").unwrap().1.split_once("```").unwrap();
    let folder = Folder::new();
    let mut terminal = Terminal::open(colourless(&folder, &[]));
    for exchange in dialogue.split("meno> ").skip(1) {
        let (typed, shown) = exchange.split_once('\n').unwrap();
        let output = terminal.enter(typed);
        // A slow build shows its progress first.
        assert!(output.ends_with(shown.trim_end()), "{typed}\n{output}");
    }
    terminal.leave("\x04");
}
