//! Plays the page's part against a `Worker`. The browser tests are in `bindings/web/tests`.

mod dialogue;
mod homework;
mod solving;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};

use super::{Page, Worker};

#[derive(Default)]
struct Record {
    files: BTreeMap<String, Vec<u8>>,
    pieces: Vec<String>,
    kept: Vec<[usize; 2]>,
    memory: u64,
}

#[derive(Default)]
struct FakePage(Mutex<Record>);

impl Page for FakePage {
    fn read(&self, name: &str) -> Option<Vec<u8>> {
        self.0.lock().unwrap().files.get(name).cloned()
    }

    fn write(&self, name: &str, contents: &[u8]) {
        self.0.lock().unwrap().files.insert(name.into(), contents.into());
    }

    fn names(&self) -> Vec<String> {
        self.0.lock().unwrap().files.keys().cloned().collect()
    }

    fn show(&self, piece: &str) {
        self.0.lock().unwrap().pieces.push(piece.into());
    }

    fn keep(&self, start: usize, end: usize) {
        let kept = &mut self.0.lock().unwrap().kept;
        kept.pop_if(|last| last[0] == start);
        kept.push([start, end]);
    }

    fn tick(&self) {}

    fn memory(&self) -> u64 {
        self.0.lock().unwrap().memory
    }
}

struct Visit {
    page: Arc<FakePage>,
    worker: Worker,
}

impl Visit {
    fn new() -> Self {
        let page = Arc::new(FakePage::default());
        Self { worker: Worker::new(page.clone()), page }
    }

    fn attempt(&mut self, request: Value) -> Result<Value, String> {
        let mut reply: Value =
            serde_json::from_str(&self.worker.handle(&request.to_string())).unwrap();
        reply.get_mut("ok").map(Value::take).ok_or_else(|| words(&reply["error"]))
    }

    fn call(&mut self, request: Value) -> Value {
        self.attempt(request).unwrap()
    }
}

/// Returns the text of some HTML, with its entities left as they are.
fn words(html: &Value) -> String {
    let parts = html.as_str().unwrap().split('<');
    parts.map(|it| it.split_once('>').map_or(it, |(_, text)| text)).collect()
}

#[test]
fn a_request_that_cannot_be_read_is_refused() {
    for request in [
        json!({ "type": "move", "move": { "type": "undo" } }),
        json!({ "type": "teach", "text": "use pets.", "held": false, "moves": [{ "type": "fly" }] }),
        json!({ "type": "teach", "text": "use pets.", "held": true, "moves": [{ "type": "why", "cell": 9 }] }),
        json!({ "type": "run", "text": "é", "start": 1, "replies": [] }),
        json!({ "type": "invent", "people": 7, "attributes": 2, "seed": 1 }),
    ] {
        assert!(Visit::new().attempt(request).unwrap_err().contains("cannot be read"));
    }
}

#[test]
fn colours_are_placed_in_utf16_units() {
    let found = Visit::new().call(json!({ "type": "highlight", "text": "p(\"😀\", ?x)" }));
    assert_eq!(found, json!([[0, 1, "is-slot"], [2, 6, "is-quoted"], [8, 10, "is-variable"]]));
}

#[test]
fn a_check_places_its_findings_and_counts_the_solutions() {
    let check = |text| Visit::new().call(json!({ "type": "check", "name": "a.kb", "text": text }));
    let broken = check("p(a).\nq(?x) <- p(?x), r(?x).\nask p(?y, b).");
    let findings = broken["findings"].as_array().unwrap();
    let placed: Vec<_> = findings.iter().map(|it| (&it["severity"], &it["range"][0][0])).collect();
    assert_eq!(json!(placed), json!([["warning", 2], ["error", 3]]));
    assert_eq!(broken["puzzle"], false);

    let open = check("set s = {a, b}. slot p(s). clue p(a).");
    assert!(words(&open["verdict"]).contains("several solutions"));
    let pets = check(include_str!("../../kbs/pets.kb"));
    assert!(words(&pets["verdict"]).contains("exactly one solution"));
}
