//! Logic puzzles: the worked solution of each, or meno's `solve` beside clingo's bare solution.
//!
//! `cargo bench --bench puzzles [-- PATH...]` times `solution` for the built-in puzzles, and then
//! for each `.kb` file that is named or is in a named folder. A file is read up to the first line
//! that starts with one of `QUESTIONS`.
//!
//! `cargo bench --bench puzzles -- --clingo FOLDER...` makes the comparison. Each file is then a
//! zebra puzzle named `SIZE-N.kb`: a set of `houses`, `one_to_one` slots over them, and a clue a
//! line in one of the shapes that `constraints` knows.

mod timing;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs, io};

use serde_json::Value;
use timing::{Timing, measure};

/// The true cells, each as `slot argument...`.
type Solution = BTreeSet<String>;

/// The statements with which a test case starts to ask about its puzzle.
const QUESTIONS: [&str; 9] =
    ["ask", "check", "consider", "could", "decide", "questions", "solution", "solve", "suppose"];

/// Each value is in one house, and each house has one value of each slot.
const GRID: &str = "
1 { at(S, H, V) : house(H) } 1 :- value(S, V).
1 { at(S, H, V) : value(S, V) } 1 :- house(H), value(S, _).
#show at/3.
";

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.trim().trim_matches('"'))
}

/// A formula's shape, with `P` for each slot and no values; and the slot, house and value of each
/// atom.
fn shape(formula: &str) -> Option<(String, Vec<[&str; 3]>)> {
    let mut shape = String::new();
    let mut atoms = Vec::new();
    let mut rest = formula;
    while let Some((before, after)) = rest.split_once('(') {
        let (before, slot) = before.split_at(before.rfind(' ').map_or(0, |space| space + 1));
        let (house, after) = after.split_once(", ")?;
        let value;
        (value, rest) = after.split_once(')')?;
        shape.extend([before, "P"]);
        atoms.push([slot, house, value]);
    }
    Some((shape + rest, atoms))
}

/// A clue as integrity constraints.
fn constraints(formula: &str) -> Option<String> {
    let (shape, atoms) = shape(formula)?;
    let atom = |[slot, house, value]: &[&str; 3]| {
        format!(
            "at({}, {}, {})",
            quoted(slot),
            house.replace('?', "").to_uppercase(),
            quoted(value)
        )
    };
    let atoms: Vec<_> = atoms.iter().map(atom).collect();
    Some(match (shape.rsplit(": ").next()?, &atoms[..]) {
        ("P", [a]) => format!(":- not {a}."),
        ("not P", [a]) => format!(":- {a}."),
        ("P <=> P", [a, b]) => format!(":- {a}, not {b}.\n:- house(H), {b}, not {a}."),
        ("P => P or P", [a, b, c]) => format!(":- {a}, not {b}, not {c}."),
        ("P and P => ?h < ?k", [a, b]) => format!(":- {a}, {b}, H >= K."),
        ("P and P => ?h > ?k", [a, b]) => format!(":- {a}, {b}, H <= K."),
        _ => return None,
    })
}

fn for_clingo(puzzle: &str) -> io::Result<String> {
    let mut sets = BTreeMap::new();
    let mut translate = |line| match str::split_once(line, ' ')? {
        ("set", rest) => {
            let (name, members) = rest.strip_suffix("}.")?.split_once(" = {")?;
            sets.insert(name, members);
            Some(if name == "houses" { format!("house({members}).") } else { String::new() })
        }
        ("slot", rest) => {
            let (slot, set) = rest.strip_suffix("): one_to_one.")?.split_once("(houses, ")?;
            Some(
                sets.get(set)?
                    .split(", ")
                    .map(|value| format!("value({}, {}). ", quoted(slot), quoted(value)))
                    .collect(),
            )
        }
        ("clue", rest) => constraints(rest.strip_suffix('.')?.split_once("\": ")?.1),
        _ => None,
    };
    let mut program = String::from(GRID);
    for line in puzzle.lines().filter(|line| !line.is_empty() && !line.starts_with('%')) {
        program += &translate(line)
            .ok_or_else(|| io::Error::other(format!("cannot translate `{line}`")))?;
        program.push('\n');
    }
    Ok(program)
}

fn clingo_solution(output: &str) -> Option<Solution> {
    let model = output.lines().skip_while(|line| !line.starts_with("Answer:")).nth(1)?;
    let cell = |atom: &str| {
        atom.trim_start_matches("at(").trim_end_matches(')').replace(',', " ").replace('"', "")
    };
    Some(model.split(" at(").map(cell).collect())
}

/// The last object that meno printed.
fn last(output: &str) -> Option<Value> {
    serde_json::from_str(output.lines().last()?).ok()
}

fn true_cells(grids: &Value) -> Option<Solution> {
    let mut solution = Solution::new();
    for grid in grids.as_array()? {
        let mut cells = vec![grid["slot"].as_str()?.to_owned()];
        for set in grid["sets"].as_array()? {
            let members: Vec<_> =
                set.as_array()?.iter().map(|it| it.to_string().replace('"', "")).collect();
            cells = cells
                .iter()
                .flat_map(|cell| members.iter().map(move |it| format!("{cell} {it}")))
                .collect();
        }
        solution.extend(
            cells
                .into_iter()
                .zip(grid["cells"].as_array()?)
                .filter(|(_, is)| **is == true)
                .map(|it| it.0),
        );
    }
    Some(solution)
}

fn meno(file: &Path, statement: &str) -> Command {
    let mut command = timing::meno();
    command.args(["run", "--format", "json", "-e", statement]).arg(file);
    command
}

fn reply(file: &Path, statement: &str) -> io::Result<Value> {
    let output = String::from_utf8_lossy(&meno(file, statement).output()?.stdout).into_owned();
    last(&output)
        .filter(|it| it["type"] != "error")
        .ok_or_else(|| io::Error::other(format!("meno gave {output}")))
}

fn took(timing: Timing, system: &str) -> io::Result<Duration> {
    if let Timing::Took(time) = timing {
        Ok(time)
    } else {
        Err(io::Error::other(format!("{system}: {timing}")))
    }
}

struct Solved {
    solution: Solution,
    time: Duration,
    /// The depth of each step.
    depths: Vec<u64>,
}

fn solve(puzzle: &str) -> io::Result<Solved> {
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, puzzle)?;
    let model = true_cells(&reply(file.path(), "models 1")?["models"][0]);
    let solution = model.ok_or_else(|| io::Error::other("the puzzle has no solution"))?;
    let timing = measure(
        &mut meno(file.path(), "solve"),
        |output| true_cells(&last(output)?["grids"]),
        &solution,
    )?;
    let solved = reply(file.path(), "solve")?;
    let depths = solved["questions"]
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(|it| it["depth"].as_u64())
        .collect();
    Ok(Solved { solution, time: took(timing, "meno")?, depths })
}

fn time_clingo(puzzle: &str, expected: &Solution) -> io::Result<Duration> {
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, for_clingo(puzzle)?)?;
    took(measure(Command::new("clingo").arg(file.path()), clingo_solution, expected)?, "clingo")
}

fn ms(time: Duration) -> String {
    format!("{:.1} ms", time.as_secs_f64() * 1000.0)
}

fn row(title: &str, puzzles: &[&(Solved, Duration)]) {
    let times = || puzzles.iter().map(|it| it.0.time);
    let depths = || puzzles.iter().map(|it| &it.0.depths);
    let own = times().sum::<Duration>();
    let peer = puzzles.iter().map(|it| it.1).sum::<Duration>();
    println!(
        "| {title} | {} | {} to {} | {} | {} | {} | {} | {:.2} |",
        puzzles.len(),
        depths().map(Vec::len).min().unwrap_or(0),
        depths().map(Vec::len).max().unwrap_or(0),
        depths().flatten().max().unwrap_or(&0),
        ms(times().max().unwrap_or_default()),
        ms(own),
        ms(peer),
        own.div_duration_f64(peer)
    );
}

/// Returns the file itself, or the `.kb` files of a folder in order of name.
fn files_at(path: &Path) -> io::Result<Vec<PathBuf>> {
    if path.is_file() {
        return Ok(vec![path.into()]);
    }
    let unreadable = |error| {
        let path = path.display();
        io::Error::other(format!("cannot read {path}: {error}; name a puzzle or a folder of them"))
    };
    let mut files: Vec<PathBuf> = fs::read_dir(path)
        .map_err(unreadable)?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<_>>()?;
    files.retain(|file| file.extension().is_some_and(|it| it == "kb"));
    files.sort();
    Ok(files)
}

/// Returns the text of a file up to its first question, which might otherwise solve the puzzle.
fn puzzle_in(file: &Path) -> io::Result<String> {
    let asks =
        |line: &str| line.split([' ', '.', '\n']).next().is_some_and(|it| QUESTIONS.contains(&it));
    Ok(fs::read_to_string(file)?.split_inclusive('\n').take_while(|line| !asks(line)).collect())
}

fn compare_with_clingo(files: &[PathBuf]) -> io::Result<()> {
    let mut sizes = BTreeMap::<String, Vec<_>>::new();
    for file in files {
        let puzzle = &puzzle_in(file)?;
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        let timed = solve(puzzle)
            .and_then(|solved| time_clingo(puzzle, &solved.solution).map(|peer| (solved, peer)));
        let timed =
            timed.map_err(|error| io::Error::other(format!("{}: {error}", file.display())))?;
        sizes.entry(name.split('-').next().unwrap_or_default().into()).or_default().push(timed);
    }
    println!(
        "| Size | Puzzles | Steps | Depth | meno, slowest | meno, all | clingo, all | Ratio |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    sizes.iter().for_each(|(size, puzzles)| row(size, &puzzles.iter().collect::<Vec<_>>()));
    row("All", &sizes.values().flatten().collect::<Vec<_>>());
    Ok(())
}

/// Returns the columns of a puzzle's row, after its name.
fn time_solution(puzzle: &str) -> io::Result<String> {
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, puzzle)?;
    let solution = reply(file.path(), "solution")?;
    let read = |output: &str| last(output)?.get("steps").cloned();
    let timing = measure(&mut meno(file.path(), "solution"), read, &solution["steps"])?;
    let steps = || solution["steps"].as_array().into_iter().flatten();
    let figures = |field| steps().filter_map(move |it| it[field].as_u64());
    Ok(format!(
        "{} | {} | {} | {} | {timing}",
        steps().count(),
        steps().filter_map(|it| it["clues"].as_array()).map(Vec::len).max().unwrap_or(0),
        figures("suppositions").sum::<u64>(),
        figures("depth").max().unwrap_or(0),
    ))
}

/// Prints a row for each puzzle. One that fails does not stop the others.
fn time_solutions(files: &[PathBuf]) -> io::Result<()> {
    println!("| Puzzle | Steps | Most clues in a step | Suppositions | Depth | Time |");
    println!("|---|---|---|---|---|---|");
    let mut failures = 0;
    for file in files {
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        match puzzle_in(file).and_then(|puzzle| time_solution(&puzzle)) {
            Ok(columns) => println!("| `{name}` | {columns} |"),
            Err(error) => {
                eprintln!("{}: {error}", file.display());
                failures += 1;
            }
        }
    }
    println!();
    if failures == 0 { Ok(()) } else { Err(io::Error::other(format!("{failures} failed"))) }
}

/// Returns the files of the built-in puzzles, which are the libraries that tell a story.
fn built_in() -> io::Result<Vec<PathBuf>> {
    let mut files = files_at(&Path::new(env!("CARGO_MANIFEST_DIR")).join("kbs"))?;
    files.retain(|file| fs::read_to_string(file).is_ok_and(|text| text.contains("\nsay ")));
    Ok(files)
}

fn main() -> io::Result<()> {
    let mut files = Vec::new();
    for path in env::args().skip(1).filter(|it| !it.starts_with("--")) {
        files.extend(files_at(Path::new(&path))?);
    }
    if env::args().any(|it| it == "--clingo") {
        if files.is_empty() {
            return Err(io::Error::other("`--clingo` needs a folder of puzzles"));
        }
        return compare_with_clingo(&files);
    }
    time_solutions(&built_in()?)?;
    if files.is_empty() { Ok(()) } else { time_solutions(&files) }
}
