//! The replies that a script carries in its own `%? FACT.` lines.

use crate::session::{Error, KnowledgeBase, Source};

const MARK: &str = "%? ";

pub fn prepare(base: &mut KnowledgeBase, name: &str, script: &str) -> Result<(), Error> {
    // Everything else is blanked, so that an error in a reply has its place in the script.
    let mut replies = String::new();
    for line in script.lines().flat_map(|line| line.split('\r')) {
        if let Some(facts) = line.strip_prefix(MARK) {
            replies.extend([&" ".repeat(MARK.len()), facts]);
        }
        replies.push('\n');
    }
    if replies.trim().is_empty() {
        Ok(())
    } else {
        base.prepare_replies(&Source::named(name, replies.into_bytes())?)
    }
}
