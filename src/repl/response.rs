//! Tells a reply to a question from a command such as `why`.

#[derive(Debug, PartialEq, Eq)]
pub enum Typed {
    Reply(String),
    Why,
    Help,
    Quit,
}

/// Tells a reply from a command. A value that is spelled like one of the commands must be in
/// quotes.
pub fn understand(line: &str, wanted: usize) -> Typed {
    let line = line.trim().trim_end_matches(['.', '?']).trim_end();
    Typed::Reply(match (line.to_lowercase().as_str(), wanted) {
        ("why", _) => return Typed::Why,
        ("" | "help", _) => return Typed::Help,
        ("quit" | "exit", _) => return Typed::Quit,
        ("y" | "yes", 0) => "yes".into(),
        ("n" | "no", 0) => "no".into(),
        ("unknown", _) => "unknown".into(),
        _ => line.into(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_forms_count_only_where_they_cannot_be_values() {
        for (line, wanted, reply) in [
            (" Y ", 0, "yes"),
            ("No.", 0, "no"),
            ("N", 1, "N"),
            ("98.6.", 1, "98.6"),
            ("\"why\"", 1, "\"why\""),
        ] {
            assert_eq!(understand(line, wanted), Typed::Reply(reply.into()));
        }
        assert_eq!(
            ["Why?", "", "quit"].map(|line| understand(line, 1)),
            [Typed::Why, Typed::Help, Typed::Quit]
        );
    }
}
