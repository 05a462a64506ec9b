//! Runs an exported file on SQLite, and on PostgreSQL too if `MENO_TEST_POSTGRES` holds a
//! connection string.

use std::collections::BTreeSet;
use std::process::Command;
use std::{env, fs};

use meno::{Error, KnowledgeBase, Outcome, Truth, Value};
use tempfile::TempDir;

pub type Rows = Vec<Vec<String>>;

pub fn base(program: &str) -> KnowledgeBase {
    let mut base = KnowledgeBase::new();
    base.run(program).unwrap_or_else(|error| panic!("{error}"));
    base
}

/// Runs `export` with `rest` after the file's name, and gives the SQL that it wrote.
pub fn export(base: &mut KnowledgeBase, rest: &str) -> Result<String, Error> {
    let folder = TempDir::new().unwrap();
    let file = folder.path().join("out.sql");
    let result =
        base.run(&format!("export {} {rest}.", Value::Name(file.to_str().unwrap().into())));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), usize::from(result.is_ok()));
    result.map(|_| fs::read_to_string(file).unwrap())
}

fn sqlite(script: &str, queries: &[String]) -> Vec<Rows> {
    let database = rusqlite::Connection::open_in_memory().unwrap();
    database.execute_batch(script).unwrap_or_else(|error| panic!("{error}\n{script}"));
    let answer = |query: &String| {
        let mut query = database.prepare(query).unwrap_or_else(|error| panic!("{error}\n{script}"));
        let width = query.column_count();
        query
            .query_map([], |row| (0..width).map(|at| row.get(at)).collect())
            .unwrap()
            .map(Result::unwrap)
            .collect()
    };
    queries.iter().map(answer).collect()
}

/// Runs the script through `psql`, as a user would. All that it creates is temporary, so tests can
/// share a server.
fn postgres(server: &str, script: &str, queries: &[String]) -> Vec<Rows> {
    const NEXT: &str = "\"next";
    let folder = TempDir::new().unwrap();
    let file = folder.path().join("all.sql");
    let queries: String =
        queries.iter().map(|query| format!("SELECT '{NEXT}';\n{query};\n")).collect();
    fs::write(
        &file,
        format!("SET search_path = pg_temp; SET client_min_messages = warning;\n{script}{queries}"),
    )
    .unwrap();
    let mut psql = Command::new("psql");
    psql.args(["-XqAt", "-F", "\t", "-v", "ON_ERROR_STOP=1", "-d", server, "-f"]).arg(file);
    // The script must override the settings that would change what its text means.
    psql.env("PGCLIENTENCODING", "LATIN1").env("PGOPTIONS", "-c standard_conforming_strings=off");
    let output = psql.output().unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{}{script}",
        String::from_utf8_lossy(&output.stderr)
    );
    let mut answers = Vec::<Rows>::new();
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        match line {
            NEXT => answers.push(Vec::new()),
            _ => answers.last_mut().unwrap().push(line.split('\t').map(String::from).collect()),
        }
    }
    answers
}

/// The sorted rows of each query, on which the databases must agree.
pub fn query(script: &str, queries: &[String]) -> Vec<Rows> {
    let sorted = |mut answers: Vec<Rows>| {
        answers.iter_mut().for_each(|rows| rows.sort());
        answers
    };
    let answers = sorted(sqlite(script, queries));
    if let Ok(server) = env::var("MENO_TEST_POSTGRES") {
        assert_eq!(
            sorted(postgres(&server, script, queries)),
            answers,
            "PostgreSQL and SQLite differ on\n{script}"
        );
    }
    answers
}

/// The rows of one view, written as `a b, c d`.
pub fn view(script: &str, name: &str) -> String {
    let rows = query(script, &[format!("SELECT * FROM \"{name}\"")]).remove(0);
    rows.iter().map(|row| row.join(" ")).collect::<Vec<_>>().join(", ")
}

/// The answers to a question as rows that begin with `start`. The names in them must be words or
/// look like numbers.
pub fn answers(
    base: &mut KnowledgeBase,
    question: &str,
    start: &[&str],
) -> Result<BTreeSet<Vec<String>>, Error> {
    let row = |rest: &[Value]| {
        start.iter().map(|&it| it.into()).chain(rest.iter().map(Value::to_string)).collect()
    };
    Ok(match &base.run(question)?[..] {
        [Outcome::Answers(answers)] => answers.rows().map(row).collect(),
        [Outcome::Truth(Truth::Yes)] => [row(&[])].into(),
        [Outcome::Truth(_)] => [].into(),
        [Outcome::Decided(it)] if let Some(answers) = it.answers() => {
            answers.rows().map(row).collect()
        }
        [Outcome::Decided(it)] if it.truth() == Some(Truth::Yes) => [row(&[])].into(),
        [Outcome::Decided(it)] if it.truth() == Some(Truth::No) => [].into(),
        other => panic!("{question} gave {other:?}"),
    })
}

/// What `ask` finds in each slot for these frames, once asking again finds no more.
pub fn ask_all(
    base: &mut KnowledgeBase,
    slots: &[(&str, usize)],
    frames: &[&str],
) -> Result<Vec<Rows>, Error> {
    let mut before = Vec::new();
    loop {
        let mut now = Vec::new();
        for &(slot, arity) in slots {
            let rest = (1..arity).map(|at| format!(", ?v{at}")).collect::<String>();
            let mut rows = BTreeSet::new();
            for frame in frames {
                rows.extend(answers(base, &format!("ask {slot}({frame}{rest})."), &[frame])?);
            }
            now.push(rows.into_iter().collect());
        }
        if now == before {
            return Ok(now);
        }
        before = now;
    }
}

pub fn select_all(slot: &str) -> String {
    format!("SELECT * FROM \"{}\"", slot.replace("not ", "not_"))
}

/// Checks that the views of these slots are not empty, and hold what `ask` finds, also when each is
/// exported alone.
pub fn agree(program: &str, slots: &[(&str, usize)], frames: &str) {
    let mut base = base(program);
    let script = export(&mut base, "").unwrap_or_else(|error| panic!("{error}"));
    let wanted = ask_all(&mut base, slots, &frames.split(' ').collect::<Vec<_>>()).unwrap();
    let found = query(&script, &slots.iter().map(|(slot, _)| select_all(slot)).collect::<Vec<_>>());
    for (((slot, _), wanted), found) in slots.iter().zip(wanted).zip(found) {
        assert!(!wanted.is_empty(), "nothing tests {slot}");
        assert_eq!(found, wanted, "{slot} in\n{script}");
        let alone = export(&mut base, &format!("for {slot}")).unwrap();
        assert_eq!(query(&alone, &[select_all(slot)]), [wanted], "{slot} in\n{alone}");
    }
}
