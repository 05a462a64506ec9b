//! Renders `help` and `help TOPIC`. The pages are in `help.txt`, and the tests run their examples.
//!
//! A page starts with `# NAME OTHER_NAME...`. An example is an indented line `meno> STATEMENT`. The
//! lines under it, if there are any, are what it prints, with `...` standing for the rest.

use super::markup::{Markup, Role};
use crate::syntax::nearest;

const PAGES: &str = include_str!("help.txt");
const EXAMPLE: &str = "  meno> ";
const CONTINUED: &str = "    ... ";

/// Returns the names and the text of each page. The first page is the overview.
fn pages() -> impl Iterator<Item = (&'static str, &'static str)> {
    PAGES.trim_start_matches("# ").split("\n# ").filter_map(|page| page.split_once('\n'))
}

/// Returns every topic that `help` knows.
pub fn topics() -> impl Iterator<Item = &'static str> {
    pages().flat_map(|(names, _)| names.split_whitespace())
}

fn page(topic: &str) -> Option<&'static str> {
    // An error code is printed with hyphens, but a topic has underscores, so both spellings are
    // tried.
    let spellings = [topic.to_lowercase(), topic.to_lowercase().replace('-', "_")];
    pages()
        .find(|(names, _)| {
            names.split_whitespace().any(|name| spellings.contains(&name.to_owned()))
        })
        .map(|page| page.1)
}

pub(super) fn write(out: &mut Markup, topic: Option<&str>) {
    let topic = topic.unwrap_or("help");
    let Some(text) = page(topic) else {
        out.plain(format!("There is no help on `{topic}`. "));
        if let Some(near) = nearest(topic, topics()) {
            out.plain(format!("Did you mean `help {near}`? "));
        }
        out.plain("`help` lists the topics.").end();
        return;
    };
    for (place, line) in text.trim_end().lines().enumerate() {
        match [EXAMPLE, CONTINUED].into_iter().find(|prompt| line.starts_with(prompt)) {
            Some(prompt) => out.faint(prompt).code(&line[prompt.len()..]),
            None => out.push(if place == 0 { Role::Strong } else { Role::Plain }, line),
        };
        out.end();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::{KnowledgeBase, LIBRARIES};
    use crate::syntax::{COMMANDS, FACETS};

    #[test]
    fn every_example_prints_what_its_page_shows() {
        for (names, text) in pages() {
            let mut base = KnowledgeBase::new();
            let text = text.replace(&format!("\n{CONTINUED}"), " ");
            assert!(text.contains(EXAMPLE), "`{names}` has no example");
            for example in text.split(EXAMPLE).skip(1) {
                let mut lines = example.lines();
                let statement = lines.next().unwrap();
                let shown =
                    lines.map_while(|line| line.strip_prefix("  ")).collect::<Vec<_>>().join("\n");
                let printed = match base.run(statement) {
                    Ok(outcomes) => outcomes.last().map(ToString::to_string).unwrap_or_default(),
                    Err(error) => error.to_string(),
                };
                let agrees = match shown.strip_suffix("...") {
                    Some(start) => printed.starts_with(start),
                    None if shown.is_empty() => !printed.starts_with("error["),
                    None => printed == shown,
                };
                assert!(agrees, "help {names}: `{statement}` printed\n{printed}");
            }
        }
    }

    #[test]
    fn every_command_facet_and_code_has_one_page() {
        let codes = page("errors")
            .unwrap()
            .lines()
            .skip(2)
            .map_while(|line| line.split_whitespace().next());
        let listed = page("help").unwrap().lines().skip_while(|line| !line.contains("Telling"));
        let listed = listed.flat_map(|line| line[14..].split(", "));
        for word in COMMANDS.iter().chain(FACETS).copied().chain(codes).chain(listed) {
            assert_eq!(
                topics().filter(|topic| *topic == word.replace('-', "_")).count(),
                1,
                "{word}"
            );
        }
        for (name, _) in LIBRARIES {
            assert!(page("use").unwrap().contains(&format!("\n  {name} ")), "{name}");
        }
    }
}
