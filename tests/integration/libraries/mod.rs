//! The built-in libraries.

mod allen;
mod combinations;
mod puzzles;
mod qpc;

use crate::support::Folder;

/// Runs each script in a base of its own, and compares its output with its `%= ` lines.
fn all_pass(scripts: impl IntoIterator<Item = (String, String)>) {
    let mut folder = Folder::new();
    let mut count = 0;
    for (name, script) in scripts {
        folder = folder.with(&format!("cases/{name}.kb"), script);
        count += 1;
    }
    let ran = folder.run(&["test", "cases"]);
    assert_eq!(ran.ended(), (0, format!("{count} passed, 0 failed\n").as_str()), "{}", ran.out);
}
