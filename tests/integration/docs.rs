//! Runs the examples in the README and the manual, and checks their links.
//!
//! A block fenced as `meno` starts a fresh knowledge base, and one fenced as `meno continued` goes
//! on from the block before it. `meno test` compares what they print with their `%= ` lines. A
//! block fenced as `output` must be part of what the example before it prints in the text format.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

struct Example {
    /// The line of the page on which it starts.
    line: usize,
    /// Padded with blank lines, so that a failure's line number is that of the page.
    script: String,
    /// The `output` blocks that follow it.
    outputs: Vec<String>,
}

fn examples(page: &str) -> Vec<Example> {
    let mut examples: Vec<Example> = Vec::new();
    let mut block = "";
    for (index, line) in page.lines().enumerate() {
        let fence = line.trim().strip_prefix("```");
        match fence {
            Some("meno") => examples.push(Example {
                line: index + 1,
                script: "\n".repeat(index),
                outputs: Vec::new(),
            }),
            Some("meno continued" | "output") => {
                assert!(!examples.is_empty(), "line {}: no example yet", index + 1)
            }
            Some(other) => {
                assert!(!other.starts_with("meno"), "line {}: unknown kind of block", index + 1)
            }
            None => {}
        }
        block = fence.unwrap_or(block);
        let Some(example) = examples.last_mut() else { continue };
        let is_code = block.starts_with("meno") && fence.is_none();
        example.script.extend([if is_code { line } else { "" }, "\n"]);
        match (block, fence) {
            ("output", Some(_)) => example.outputs.push(String::new()),
            ("output", None) => example.outputs.last_mut().unwrap().extend([line, "\n"]),
            _ => {}
        }
    }
    examples
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn is_markdown(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "md")
}

/// The Markdown files at the top of the repository and anywhere under `docs/`, relative to the top.
fn pages() -> Vec<PathBuf> {
    let mut pages = Vec::new();
    let mut folders = vec![PathBuf::new()];
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(root().join(&folder)).unwrap() {
            let path = folder.join(entry.unwrap().file_name());
            if path.starts_with("docs") && root().join(&path).is_dir() {
                folders.push(path);
            } else if is_markdown(&path) {
                pages.push(path);
            }
        }
    }
    pages.sort();
    pages
}

/// The lines of a page that are outside its fenced blocks, with their numbers.
fn prose(page: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut fenced = false;
    (1..).zip(page.lines()).filter(move |(_, line)| {
        let is_fence = line.trim_start().starts_with("```");
        fenced ^= is_fence;
        !fenced && !is_fence
    })
}

/// The targets of a page's inline links and images, with their line numbers. Code holds no links.
fn links(page: &str) -> Vec<(usize, String)> {
    let mut links = Vec::new();
    for (number, line) in prose(page) {
        let without_code: String = line.split('`').step_by(2).collect();
        let targets =
            without_code.split("](").skip(1).filter_map(|rest| rest.split([')', ' ']).next());
        links.extend(targets.map(|target| (number, target.to_owned())));
    }
    links
}

/// The anchors that GitHub gives to a page's headings. A repeated heading gets `-1`, `-2` and so
/// on.
fn anchors(page: &str) -> Vec<String> {
    let mut anchors = Vec::new();
    for (_, line) in prose(page).filter(|(_, line)| line.starts_with('#')) {
        let heading = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        let slug: String =
            heading.chars().filter(|&c| c.is_alphanumeric() || c == '-' || c == '_').collect();
        let numbered = (1..).map(|repeat| format!("{slug}-{repeat}"));
        let unused =
            std::iter::once(slug.clone()).chain(numbered).find(|anchor| !anchors.contains(anchor));
        anchors.extend(unused);
    }
    anchors
}

/// Whether a relative link on `page` leads to a file or folder, and to a heading if it names one.
fn resolves(page: &Path, link: &str) -> bool {
    let (path, anchor) = link.split_once('#').unwrap_or((link, ""));
    let target = if path.is_empty() { page.to_owned() } else { page.parent().unwrap().join(path) };
    if anchor.is_empty() || !is_markdown(&target) {
        return target.exists();
    }
    fs::read_to_string(target).is_ok_and(|text| anchors(&text).iter().any(|it| it == anchor))
}

/// Writes an example into a fresh folder of its own, beside the sample data, and returns the
/// script's path.
fn write_script(page: &Path, example: &Example) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join("manual")
        .join(page)
        .join(example.line.to_string());
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    fs::create_dir_all(&folder).unwrap();
    for sample in ["loans.csv", "people.csv", "staff.csv", "zoo.ttl"] {
        fs::copy(root().join("docs").join(sample), folder.join(sample)).unwrap();
    }
    let file = folder.join("example.kb");
    fs::write(&file, &example.script).unwrap();
    file
}

#[test]
fn the_examples_in_the_manual_print_what_they_say() {
    let meno = || Command::new(env!("CARGO_BIN_EXE_meno"));
    let mut scripts = Vec::new();
    for page in pages() {
        for example in examples(&fs::read_to_string(root().join(&page)).unwrap()) {
            let script = write_script(&page, &example);
            for shown in &example.outputs {
                let printed =
                    meno().args(["run", "--keep-going"]).arg(&script).output().unwrap().stdout;
                let printed = String::from_utf8_lossy(&printed);
                assert!(
                    printed.contains(shown),
                    "{} shows\n{shown}\nbut meno prints\n{printed}",
                    page.display()
                );
            }
            scripts.push(script);
        }
    }
    assert!(!scripts.is_empty(), "the manual has no examples");
    let output = meno().arg("test").args(&scripts).output().unwrap();
    let out = String::from_utf8_lossy(&output.stdout);
    let err = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !out.is_empty(), "{out}{err}");
}

#[test]
fn every_relative_link_in_the_manual_resolves() {
    let pages = pages();
    assert!(pages.contains(&PathBuf::from("docs/guide/tutorial.md")), "{pages:?}");
    let mut broken = Vec::new();
    for page in pages {
        let path = root().join(&page);
        for (line, link) in links(&fs::read_to_string(&path).unwrap()) {
            let is_absolute = link.contains(':');
            if !is_absolute && !resolves(&path, &link) {
                broken.push(format!("{}:{line}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "broken links:\n{}", broken.join("\n"));
}

#[test]
fn links_and_headings_are_read_from_prose_only() {
    let page = "# A `b`, c\n[`x`](x.md#y) `[no](no)` ![z](z.png)\n```sh\n# [no](no)\n```\n## A b c";
    assert_eq!(links(page), [(2, "x.md#y".to_owned()), (2, "z.png".to_owned())]);
    assert_eq!(anchors(page), ["a-b-c", "a-b-c-1"]);
}

#[test]
fn a_link_needs_both_its_file_and_its_heading() {
    let readme = root().join("README.md");
    assert!(
        resolves(&readme, "#meno")
            && resolves(&readme, "docs/README.md#guide")
            && resolves(&readme, "kbs")
    );
    assert!(!resolves(&readme, "#absent") && !resolves(&readme, "docs/README.md#meno"));
    assert!(!resolves(&readme, "absent.md"));
}

#[test]
fn a_continued_block_joins_the_one_before_and_keeps_its_lines() {
    let found = examples(
        "Text\n```meno\na().\n```\n```sh\nls\n```\n```meno continued\nb().\n```\n```meno\nc().\n```",
    );
    let lines = |example: &Example| {
        let numbered = example.script.lines().zip(1..).filter(|(line, _)| !line.is_empty());
        numbered.map(|(line, number)| format!("{number} {line}")).collect::<Vec<_>>()
    };
    assert_eq!(
        found.iter().map(lines).collect::<Vec<_>>(),
        [vec!["3 a().", "9 b()."], vec!["12 c()."]]
    );
}
