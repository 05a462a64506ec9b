//! The knowledge bases that are built into the crate.

use rustc_hash::FxHashMap;

use crate::engine::Engine;
use crate::formats::rdf;
use crate::syntax::ast::Statement;
use crate::syntax::{Ending, Quoted, Reader, tokens};

/// The name and text of each library that `use` knows.
pub const LIBRARIES: &[(&str, &str)] = &[
    ("allen", include_str!("../../kbs/allen.kb")),
    ("bank", include_str!("../../kbs/bank.kb")),
    ("benefits", include_str!("../../kbs/benefits.kb")),
    ("birds", include_str!("../../kbs/birds.kb")),
    ("caskets", include_str!("../../kbs/caskets.kb")),
    ("cheryl", include_str!("../../kbs/cheryl.kb")),
    ("colouring", include_str!("../../kbs/colouring.kb")),
    ("diagnosis", include_str!("../../kbs/diagnosis.kb")),
    ("equality", include_str!("../../kbs/equality.kb")),
    ("family", include_str!("../../kbs/family.kb")),
    ("grammar", include_str!("../../kbs/grammar.kb")),
    ("gridworld", include_str!("../../kbs/gridworld.kb")),
    ("jobs", include_str!("../../kbs/jobs.kb")),
    ("kenken", include_str!("../../kbs/kenken.kb")),
    ("kinship", include_str!("../../kbs/kinship.kb")),
    ("knights", include_str!("../../kbs/knights.kb")),
    ("lattice", include_str!("../../kbs/lattice.kb")),
    ("magic", include_str!("../../kbs/magic.kb")),
    ("money", include_str!("../../kbs/money.kb")),
    ("monotone", include_str!("../../kbs/monotone.kb")),
    ("mystery", include_str!("../../kbs/mystery.kb")),
    ("nixon", include_str!("../../kbs/nixon.kb")),
    ("orders", include_str!("../../kbs/orders.kb")),
    ("pets", include_str!("../../kbs/pets.kb")),
    ("qpc", include_str!("../../kbs/qpc.kb")),
    ("queens", include_str!("../../kbs/queens.kb")),
    ("quiz", include_str!("../../kbs/quiz.kb")),
    ("race", include_str!("../../kbs/race.kb")),
    ("rdfs", include_str!("../../kbs/rdfs.kb")),
    ("recital", include_str!("../../kbs/recital.kb")),
    ("sudoku", include_str!("../../kbs/sudoku.kb")),
    ("sudoku4", include_str!("../../kbs/sudoku4.kb")),
    ("sudoku9", include_str!("../../kbs/sudoku9.kb")),
    ("togo", include_str!("../../kbs/togo.kb")),
    ("travel", include_str!("../../kbs/travel.kb")),
    ("yale", include_str!("../../kbs/yale.kb")),
    ("zebra", include_str!("../../kbs/zebra.kb")),
];

/// Rewrites a library so that it calls each RDF term as the knowledge base does.
///
/// An earlier import may have given the term another name, or its name to another term.
pub fn with_local_names(engine: &Engine, text: &str) -> String {
    let mut names = FxHashMap::default();
    for parsed in Reader::new(text, Ending::Required).flatten() {
        if let Statement::Rdf { name, term } = parsed.statement
            && let Some(term) = rdf::term(&term.text)
        {
            let local = rdf::name_for(engine, &term, &name.text);
            names.insert(name.text, Quoted(&local).to_string());
        }
    }
    let mut rewritten = String::new();
    let mut done = 0;
    for (_, span) in tokens(text) {
        if let Some(local) = names.get(&text[span.start..span.end]) {
            rewritten.extend([&text[done..span.start], local]);
            done = span.end;
        }
    }
    rewritten + &text[done..]
}

/// Whether the rules of the library `rdfs` are in force.
pub fn uses_rdfs(engine: &Engine) -> bool {
    engine.world().templates.in_force().any(|(_, rule)| rule.label.as_deref() == Some("rdfs:range"))
}
