//! Runs the examples in the README and the manual.
//!
//! A block fenced as `meno` starts a fresh knowledge base, and one fenced as `meno continued` goes on from the block
//! before it. `meno test` compares what they print with their `%= ` lines.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

struct Example {
    /// The line of the page on which it starts.
    line: usize,
    /// Padded with blank lines, so that a failure's line number is that of the page.
    script: String,
}

fn examples(page: &str) -> Vec<Example> {
    let mut examples: Vec<Example> = Vec::new();
    let mut inside = false;
    for (index, line) in page.lines().enumerate() {
        let fence = line.trim().strip_prefix("```");
        match fence {
            Some("meno") => examples.push(Example { line: index + 1, script: "\n".repeat(index) }),
            Some("meno continued") => assert!(!examples.is_empty(), "line {}: nothing to continue", index + 1),
            Some(other) => assert!(!other.starts_with("meno"), "line {}: unknown kind of block", index + 1),
            None => {}
        }
        if let Some(example) = examples.last_mut() {
            example.script.extend([if inside && fence.is_none() { line } else { "" }, "\n"]);
        }
        inside = fence.map_or(inside, |kind| kind.starts_with("meno"));
    }
    examples
}

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let entries = [root.to_owned(), root.join("docs")].into_iter().flat_map(|folder| fs::read_dir(folder).unwrap());
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.extension().is_some_and(|e| e == "md")).collect()
}

#[test]
fn the_examples_in_the_manual_print_what_they_say() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("docs");
    fs::create_dir_all(&folder).unwrap();
    for sample in ["staff.csv", "zoo.ttl"] {
        fs::copy(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(sample), folder.join(sample)).unwrap();
    }
    let mut scripts = Vec::new();
    for page in pages() {
        for Example { line, script } in examples(&fs::read_to_string(&page).unwrap()) {
            let file = folder.join(format!("{}-{line}.kb", page.file_stem().unwrap().display()));
            fs::write(&file, script).unwrap();
            scripts.push(file);
        }
    }
    assert!(!scripts.is_empty(), "the manual has no examples");
    let output = Command::new(env!("CARGO_BIN_EXE_meno")).arg("test").args(&scripts).output().unwrap();
    let (out, err) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success() && !out.is_empty(), "{out}{err}");
}

#[test]
fn a_continued_block_joins_the_one_before_and_keeps_its_lines() {
    let found = examples("Text\n```meno\na().\n```\n```sh\nls\n```\n```meno continued\nb().\n```\n```meno\nc().\n```");
    let lines = |example: &Example| {
        let numbered = example.script.lines().zip(1..).filter(|(line, _)| !line.is_empty());
        numbered.map(|(line, number)| format!("{number} {line}")).collect::<Vec<_>>()
    };
    assert_eq!(found.iter().map(lines).collect::<Vec<_>>(), [vec!["3 a().", "9 b()."], vec!["12 c()."]]);
}
