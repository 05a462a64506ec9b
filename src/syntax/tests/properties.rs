//! Property tests: printing a statement loses nothing, and no text makes the reader misbehave.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::syntax::ast::Statement;
use crate::syntax::words::InQuotes;
use crate::syntax::{Ending, Function, Reader, is_unfinished, tokens};
use crate::testing::fuzzing::shape;

fn name() -> BoxedStrategy<String> {
    let words = [
        "a",
        "John",
        "ask",
        "abs",
        "mod",
        "count",
        "for",
        "else",
        "optional",
        "by",
        "first",
        "now",
        "given",
        "avg",
        "\"1990-05-17\"",
        "東京",
        "e\u{301}",
        "\"not\"",
        "\"false\"",
    ];
    let quoted = "[a1_ .%\"\\\\\n\t\u{301}é]{0,3}".prop_map(|text| InQuotes(&text).to_string());
    prop_oneof![select(words.to_vec()).prop_map(String::from), quoted].boxed()
}

fn commas(item: BoxedStrategy<String>, least: usize) -> impl Strategy<Value = String> + Clone {
    vec(item, least..3).prop_map(|items| items.join(","))
}

/// Generates a call of any function of the table that is `wanted`.
fn call(term: BoxedStrategy<String>, wanted: fn(&Function) -> bool) -> BoxedStrategy<String> {
    let functions: Vec<_> = Function::all().filter(wanted).collect();
    let written = |(function, mut args): (Function, Vec<String>)| {
        let count = args.len().clamp(*function.arity().start(), *function.arity().end());
        args.resize(count, "?x".into());
        format!("@{}({})", function.name(), args.join(","))
    };
    (select(functions), vec(term, 1..4)).prop_map(written).boxed()
}

/// Generates a term. Every operation is in parentheses, so the text fixes the tree whatever the
/// precedence of the operators.
fn term() -> BoxedStrategy<String> {
    let leaf = prop_oneof![
        name(),
        any::<i64>().prop_map(|n| n.to_string()),
        prop::num::f64::NORMAL.prop_map(|n| format!("{n:e}")),
        select(vec!["?x", "?not", "?1", "_", "0", "-0.0", "1990-05-17", "(1990 - 10 - 17)"])
            .prop_map(String::from),
    ];
    leaf.prop_recursive(4, 12, 2, |inner| {
        let operator = select(vec!["+", "-", "*", "/", "mod"]);
        prop_oneof![
            3 => (inner.clone(), operator, inner.clone())
                .prop_map(|(a, op, b)| format!("({a} {op} {b})")),
            1 => (select(vec!["-", "abs"]), inner.clone()).prop_map(|(op, a)| format!("{op}({a})")),
            1 => (name(), inner.clone()).prop_map(|(slot, a)| format!("({slot} of ({a}))")),
            2 => call(inner.clone(), |function| !function.is_test()),
            1 => (select(vec!["min", "avg"]), inner)
                .prop_map(|(fold, a)| format!("{fold}{{?x, ?y: p({a}), (q(?x) or ?y in {{1}})}}")),
        ]
    })
    .boxed()
}

fn literal() -> BoxedStrategy<String> {
    let parts = (select(vec!["", "not "]), name(), commas(term(), 0));
    parts.prop_map(|(sign, slot, args)| format!("{sign}{slot}({args})")).boxed()
}

fn step() -> BoxedStrategy<String> {
    let sign = || select(vec!["", "not "]);
    let member = prop_oneof![term(), Just("-1..3".to_owned())].boxed();
    let comparison = (term(), select(vec!["=", "!=", "<", "<=", ">", ">="]), term());
    let simple = prop_oneof![
        literal(),
        literal().prop_map(|literal| format!("known {literal}")),
        literal().prop_map(|literal| format!("unless {literal}")),
        (name(), literal())
            .prop_map(|(set, a)| format!("every ?x in {set} (every ?y in ?x ({a}), {a})")),
        (select(vec!["some ?x", "the ?x, ?y"]), commas(literal(), 1))
            .prop_map(|(a, b)| format!("{a} ({b})")),
        comparison.prop_map(|(a, op, b)| format!("{a} {op} {b}")),
        (sign(), call(term(), |function| function.is_test())).prop_map(|(a, b)| format!("{a}{b}")),
        (term(), sign(), commas(member, 0)).prop_map(|(a, not, b)| format!("{a} {not}in {{{b}}}")),
    ];
    let nested = simple.prop_recursive(2, 4, 2, |inner| {
        let group = vec(commas(inner, 1), 1..3).prop_map(|it| format!("({})", it.join(" or ")));
        prop_oneof![
            group.clone(),
            group.clone().prop_map(|group| format!("unless {group}")),
            // The `known` tells this from a literal of a slot that is named `optional`.
            group.prop_map(|group| format!("optional (known p(?x), {group})")),
            name().prop_map(|slot| format!("optional {slot}(?x, ?z)")),
            Just("optional (q(?x, ?new), p(?new))".to_owned()),
        ]
    });
    nested.boxed()
}

/// Generates what follows `ask`, as the text before the path and the text after it.
fn report() -> impl Strategy<Value = (&'static str, String)> {
    let by = select(vec!["", " by ?x", " by ?by descending, ?y ascending"]);
    let after = (by, select(vec!["", " first 10"])).prop_map(|(by, first)| format!("{by}{first}"));
    (select(vec!["", "?x: ", "?y, ?not: "]), after)
}

fn statement() -> impl Strategy<Value = String> {
    (0..25_usize, name(), name(), literal(), commas(step(), 1), report()).prop_map(
        |(form, a, b, key, path, (shown, order))| match form {
            // A `tell` may not end in parentheses.
            0 if path.ends_with(')') => format!("tell {path}, {key}."),
            0 => format!("tell {path}."),
            1 => format!("tell {a}: {path}, {key}."),
            23 => format!("tell {key}."),
            2 => format!("ask {path}."),
            3 => format!("{key} <- {path}."),
            4 => format!("rule \"x\" for {b}: {key}, {path} -> {key}."),
            5 => format!("suppose {key} ask {path}."),
            6 => format!("partition {a}: {b}(in {a}), _({b})."),
            7 => format!("set {a} = {{{b}, -1..3}}."),
            8 => format!("slot {a}({b}, _): inverse {b}, single."),
            9 => format!("default {a}: {key}."),
            10 => format!("retract default {a} for {b}: {key} <- {path}."),
            11 => {
                format!("rule for ?r in {a}: not ?r(?r), {path} -> some ?x (?r(?x), {key}), {key}.")
            }
            12 => format!("retract {key}."),
            13 => format!("retract rule {a}."),
            14 => format!("retract {key} <- {path}."),
            15 => format!("whatif {key}, retract {key}, retract rule {a} ask {path}."),
            16 | 17 => format!("ask {shown}{path}{order}."),
            18 => format!("ask {shown}{path}{order} as \"out.csv\"."),
            19 => format!("now {key}, {key}."),
            20 => format!("retract _({a})."),
            21 => format!("whatif now {key}, retract _({b}) ask {shown}{path}{order}."),
            22 => format!("slot {a}({b}, given {b}, given _): many."),
            _ => format!("phrase {a}(?p, _): \"{{?p}}!\" else {b}."),
        },
    )
}

fn only(text: &str) -> Statement<'_> {
    let mut all: Vec<_> = Reader::new(text, Ending::Required).collect();
    assert_eq!(all.len(), 1, "{text}");
    all.remove(0).unwrap_or_else(|error| panic!("{text}: {error:?}")).statement
}

const DEBRIS: &[&str] = &[
    "",
    "\"",
    "\\",
    "'",
    "“",
    ".",
    "..",
    "(",
    ")",
    "{",
    "}",
    "%",
    "#",
    "//",
    "/*",
    "\r",
    "\n",
    ":-",
    "?-",
    "?",
    "-",
    ";",
    " not ",
    " the ",
    " is ",
    " X ",
    "\u{301}",
    "\u{feff}",
    "٣",
    "\0",
    "1e",
    "load ",
    "help ",
    "limit ",
    "<-",
    "->",
    " of ",
    " for ?r ",
    "?r(",
    " every ",
    "retract ",
    "@",
    "@round(",
    " or ",
    " in {",
    " optional ",
    " unless (",
    " by ",
    " first ",
    "now ",
    ":",
    " given ",
    "_(",
    "2023-02-30",
    "1990-5-17",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_printed_statement_reads_as_itself(text in statement()) {
        let statement = only(&text);
        let printed = statement.to_string();
        prop_assert_eq!(shape(&only(&printed)), shape(&statement), "{}", printed);
    }

    #[test]
    fn mangled_text_gives_marks_inside_it(
        mut text in statement(),
        edits in vec((any::<Index>(), 0..4_usize, select(DEBRIS)), 1..5),
    ) {
        for (at, cut, debris) in edits {
            let bounds: Vec<_> =
                text.char_indices().map(|(at, _)| at).chain([text.len()]).collect();
            let from = at.index(bounds.len());
            text.replace_range(bounds[from]..bounds[(from + cut).min(bounds.len() - 1)], debris);
        }
        let ends_in_error = matches!(Reader::new(&text, Ending::Optional).last(), Some(Err(_)));
        prop_assert!(ends_in_error || !is_unfinished(&text));
        let marks = Reader::new(&text, Ending::Required).map(|item| match item {
            Ok(parsed) => parsed.span,
            Err(error) => error.remark.span.expect("a mark"),
        });
        for span in marks.chain(tokens(&text).into_iter().map(|(_, span)| span)) {
            let marked = text.get(span.start..span.end);
            prop_assert!(marked.is_some_and(|marked| !marked.is_empty()), "{:?}", span);
        }
    }
}
