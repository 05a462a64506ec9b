//! The names of the variables in a printed statement: listing them, renaming them, and choosing a
//! new one.

use crate::syntax::substitute;

/// Returns the variables of a text, each once, in order of first appearance.
pub(super) fn variables_in(text: &str) -> Vec<String> {
    let met = std::cell::RefCell::new(Vec::<String>::new());
    substitute(text, |name| {
        if !met.borrow().iter().any(|it| it == name) {
            met.borrow_mut().push(name.into());
        }
        None
    });
    met.into_inner()
}

/// Returns the text with its variables numbered, so that texts which differ only in the names of
/// their variables become equal.
pub fn canonical(text: &str) -> String {
    let names = variables_in(text);
    substitute(text, |name| names.iter().position(|it| it == name).map(|at| format!("?v{at}")))
}

/// Returns `stem`, with a number after it if that is needed to avoid the names in `taken`.
pub(super) fn unused_name(stem: &str, taken: &[String]) -> String {
    let mut name = stem.to_owned();
    let mut number = 1;
    while taken.contains(&name) {
        number += 1;
        name = format!("{stem}{number}");
    }
    name
}
