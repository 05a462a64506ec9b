use serde_json::{Value, json};

use super::{Visit, words};
use crate::repl::examples::EXAMPLES;

/// A job, with the parts of it that have run.
type Step = (Value, Vec<[usize; 2]>);

struct Ran {
    reply: Value,
    html: String,
    step: Step,
}

impl Ran {
    fn words(&self) -> String {
        words(&self.html.as_str().into())
    }
}

fn job(text: &str) -> Value {
    json!({ "type": "run", "text": text, "start": 0, "replies": [] })
}

fn program(text: &str) -> Value {
    json!({ "type": "run", "name": "a.kb", "text": text, "start": 0, "replies": [] })
}

impl Visit {
    fn run(&mut self, job: Value) -> Ran {
        let reply = self.call(job.clone());
        let mut record = self.page.0.lock().unwrap();
        let html = std::mem::take(&mut record.pieces).concat();
        Ran { reply, html, step: (job, std::mem::take(&mut record.kept)) }
    }

    fn says(&mut self, text: &str) -> String {
        self.run(job(text)).words()
    }

    /// Rebuilds a base as the page does after a reload.
    fn replayed(script: &str, steps: &[Step]) -> Self {
        let mut visit = Self::new();
        visit.call(json!({ "type": "begin", "script": script }));
        for (job, kept) in steps {
            visit.call(json!({ "type": "replay", "job": job, "kept": kept }));
        }
        assert_eq!(visit.page.0.lock().unwrap().pieces, [""; 0]);
        visit
    }
}

#[test]
fn every_lesson_runs_alike_when_the_page_is_reloaded_halfway() {
    // These take seconds each, without optimisation.
    let is_slow = |name: &str| ["sudoku", "sudoku9", "queens", "money", "allen"].contains(&name);
    for example in EXAMPLES.iter().filter(|it| !is_slow(it.name)) {
        let mut steady = Visit::replayed(example.script, &[]);
        let lesson = steady.call(json!({ "type": "lesson", "name": example.name }));
        let entries = lesson["entries"].as_array().unwrap();
        let jobs: Vec<_> = entries.iter().map(|it| job(it["text"].as_str().unwrap())).collect();
        let (early, late) = jobs.split_at(jobs.len() / 2);
        let mut inspected = |job: &Value| {
            steady.call(json!({ "type": "mechanism" }));
            steady.run(job.clone())
        };
        let steps: Vec<_> = early.iter().map(|job| inspected(job).step).collect();
        let mut reloaded = Visit::replayed(example.script, &steps);
        for job in late {
            let (expected, found) = (inspected(job), reloaded.run(job.clone()));
            assert!(expected.reply["question"].is_null(), "{}: {job}", example.name);
            // Each visit gives the tip once.
            let told = |ran: &Ran| ran.words().split("That is not a no").next().map(String::from);
            assert_eq!(told(&found), told(&expected), "{}: {job}", example.name);
        }
    }
}

#[test]
fn a_replay_leaves_out_the_statements_that_failed_and_keeps_the_assumptions() {
    let text = "p(a). not p(a). p(b. p(c). assume q(a)";
    let step = Visit::new().run(job(text)).step;
    assert_eq!(step.1, [[0, 6], [15, text.len()]]);
    let found = Visit::replayed("", &[step]).run(job("ask p(a), p(c)"));
    assert_eq!(found.words(), "Yes.\n");
    assert_eq!(words(&found.reply["prompt"]), "meno [q(a)]&gt; ");
}

#[test]
fn a_program_stops_at_its_first_error_and_keeps_all_before_it() {
    let facts: String = (0..500).map(|it| format!("n(a, {it}).\n")).collect();
    for fault in ["not n(a, 1).", "n(a 1).", "quit."] {
        let ran = Visit::new().run(program(&format!("{facts}ask n(a, 7).\n{fault}\nn(a, 500).")));
        assert!(ran.words().starts_with("ask n(a, 7).Yes."), "{}", ran.words());
        let count = Visit::replayed("", &[ran.step]).says("ask ?n = count{?x: n(a, ?x)}");
        assert_eq!(count, "?n = 500\n", "{fault}");
    }
}

#[test]
fn a_question_ends_the_run_and_its_statement_is_run_again_with_the_replies() {
    let mut job =
        program("use diagnosis. isa(Ann, patients).\nask diagnosis(Ann, ?d).\nlater(Ann).");
    let (mut visit, mut steps, mut asked) = (Visit::new(), Vec::new(), Vec::new());
    let mut replies = ["why", "100", "perhaps", "y"].into_iter();
    let last = loop {
        let ran = visit.run(job.clone());
        steps.push(ran.step.clone());
        let question = &ran.reply["question"];
        if question.is_null() {
            break ran.words();
        }
        asked.push(words(&question["prompt"]));
        job["start"] = question["start"].clone();
        job["replies"].as_array_mut().unwrap().push(replies.next().unwrap().into());
    };
    let topics: Vec<_> = asked.iter().map(|it| it.contains("temperature")).collect();
    assert_eq!(topics, [true, true, false, false], "{asked:?}");
    for part in ["I need it to find out", "That will not do", "?d = flu", "Ran a.kb"] {
        assert!(last.contains(part), "{last}");
    }
    let found = Visit::replayed("", &steps).says("ask later(Ann), temperature(Ann, ?t)");
    assert_eq!(found, "?t = 100\n");
}

#[test]
fn passing_the_limit_on_memory_ends_the_run_and_asks_for_a_new_worker() {
    let mut visit = Visit::new();
    visit.page.0.lock().unwrap().memory = 2 << 30;
    let ran = visit.run(job("n(a, ?x), ?x < 900000 -> n(a, ?x + 1). n(a, 0). later(a)"));
    assert_eq!(ran.reply["spent"], true);
    assert!(ran.words().contains("1024 MB of memory"));
    assert_eq!(ran.step.1, [[0, 39]]);
}

#[test]
fn statements_read_and_write_the_files_of_the_page() {
    let mut visit = Visit::new();
    visit.page.0.lock().unwrap().files.insert("ages.csv".into(), b"name,age\nAnn,30\n".into());
    let import = visit.call(json!({ "type": "suggest", "file": "./ages.csv" }));
    visit.says(&format!("{} ask ages(Ann, ?n) as \"out.csv\"", import.as_str().unwrap()));
    assert!(visit.page.0.lock().unwrap().files["out.csv"].trim_ascii_end().ends_with(b"30"));
    assert!(visit.says("import \"age.csv\"").contains("did you mean `ages.csv`?"));
    let offered = visit.call(json!({ "type": "complete", "typed": "import \"ag" }));
    assert_eq!(offered, json!({ "length": 3, "candidates": ["\"ages.csv\""] }));
}

#[test]
fn a_flood_of_output_is_cut_and_counted() {
    let ran = Visit::new().run(program(&format!("p(a).\n{}", "ask p(a).\n".repeat(10_000))));
    assert!(ran.html.len() < 1_500_000, "{}", ran.html.len());
    assert!(ran.words().contains("more results"));
}

#[test]
fn the_mechanism_shows_what_waits_and_marks_what_is_new() {
    let mut visit = Visit::new();
    visit.says("partition far: r(_). p(?x), q(?x) -> s(?x). p(a)");
    visit.call(json!({ "type": "mechanism" }));
    visit.says("t(b, c)");
    let html = visit.call(json!({ "type": "mechanism" }));
    for part in ["far: r(_)", "q(a) -&gt; s(a)"] {
        assert!(words(&html).contains(part), "{html}");
    }
    let fresh: Vec<_> = html.as_str().unwrap().split("class=\"fresh\"").skip(1).collect();
    assert!(matches!(fresh[..], [row] if row.starts_with("><th scope=\"row\">t</th><td>c</td>")));
}

#[test]
fn a_proof_folds_at_each_step_that_has_premises() {
    let mut visit = Visit::new();
    let html = visit.run(job("p(?x) -> q(?x). q(?x), p(?x) -> r(?x). p(a). why r(a)")).html;
    let tags = html.split('<').filter(|it| it.trim_start_matches('/').starts_with("details"));
    let depths = tags.scan(0, |depth, tag| {
        *depth += if tag.starts_with('/') { -1 } else { 1 };
        Some(*depth)
    });
    assert_eq!(depths.collect::<Vec<_>>(), [1, 2, 1, 0]);
}

#[test]
fn a_long_trace_is_cut_and_leaves_room_for_the_result() {
    let said = Visit::new().says("set n = {1..30000}. trace on. member(n, ?x) -> t(?x, 1).");
    assert!(said.contains("more lines") && said.ends_with("30,000 facts follow.\n"));
}

#[test]
fn a_long_paste_is_one_entry_unless_it_needs_its_line_ends() {
    let count = |line: &str| {
        let found = Visit::new().call(json!({ "type": "gather", "text": line.repeat(60) }));
        found["entries"].as_array().unwrap().len()
    };
    assert_eq!([count("p(a). % So.\n"), count("p(a) % So.\n")], [1, 60]);
}
