//! Names stay data, whatever they hold.

use meno::Value;

use super::databases::{base, export, query, view};

/// Each name, with what a column holds for it.
const NAMES: &[(&str, &str)] = &[
    ("O'Brien", "O'Brien"),
    ("'); DROP TABLE told_p; --", "'); DROP TABLE told_p; --"),
    ("back\\", "back\\"),
    ("\\' \\q :name :'name' $$ /* ;", "\\' \\q :name :'name' $$ /* ;"),
    ("say \"so\"", "say \"so\""),
    ("\"2\"", r#""\"2\"""#),
    ("2", "\"2\""),
    ("-x", "\"-x\""),
    ("", "\"\""),
    ("a\n\\q\n.quit\ngo\n\t", r#""a\n\\q\n.quit\ngo\n\t""#),
    ("nul\0\u{1b}", r#""nul\u{0}\u{1b}""#),
    ("é 山 ", "é 山 "),
    ("NULL", "NULL"),
    ("null", "null"),
];

fn written(name: &str) -> String {
    Value::Name(name.into()).to_string()
}

#[test]
fn names_in_facts_and_in_rules() {
    let statements =
        NAMES.iter().map(|(name, _)| format!("p({0}). q({0}) <- p({0}).\n", written(name)));
    let script = export(&mut base(&statements.collect::<String>()), "").unwrap();
    let mut wanted: Vec<_> = NAMES.iter().map(|&(_, cell)| vec![cell.to_owned()]).collect();
    wanted.sort();
    assert_eq!(
        query(&script, &["SELECT * FROM p".into(), "SELECT * FROM q".into()]),
        [wanted.clone(), wanted]
    );
}

#[test]
fn the_database_reads_the_script_as_utf8() {
    let script = export(&mut base("p(\"é山\")."), "").unwrap();
    assert_eq!(query(&script, &["SELECT CAST(length(c1) AS TEXT) FROM p".into()]), [[["2"]]]);
}

#[test]
fn a_term_differs_from_the_name_that_looks_like_it() {
    let program = r#"term(f(a)). term("my f"(a)). term(g(a)). term(h("a\nb")).
        name("f(a)"). name("\"my f\"(a)"). name("\"f\"(a)").
        both(?x) <- term(?x), name(?x)."#;
    let script = export(&mut base(program), "").unwrap();
    assert_eq!(view(&script, "both"), "");
    assert_eq!(view(&script, "term"), r#""f"(a), "my f"(a), g(a), h("a\nb")"#);
    assert_eq!(view(&script, "name"), r#""\"f\"(a)", "\"my f\"(a)", f(a)"#);
}

#[test]
fn each_slot_gets_a_view_of_its_own() {
    let long = "x".repeat(70);
    let wide = "山".repeat(30);
    let longer = long.clone() + "y";
    let wider = wide.clone() + "y";
    let awkward = [
        "likes",
        "Likes",
        "likes_2",
        "told_likes",
        "select",
        "so_far",
        "r",
        "t1",
        "pg_class",
        "pg",
        "PG",
    ];
    let more =
        ["sqlite_master", "key_of_told_likes", "text", "_text", &long, &longer, &wide, &wider];
    let slots: Vec<_> =
        awkward.into_iter().chain(more).chain(NAMES.iter().map(|&(name, _)| name)).collect();
    let statements = slots.iter().zip(0..).map(|(slot, number)| {
        format!(
            "{0}(k, {number}). {0}(?x, ?z) <- {0}(?x, ?y), e(?y, ?z). any(k, ?y) <- {0}(k, ?y).\n",
            written(slot)
        )
    });
    let script = export(&mut base(&statements.collect::<String>()), "").unwrap();
    assert_eq!(view(&script, "any").split(", ").count(), slots.len());
    assert_eq!(
        ["likes", "Likes_3", "likes_2", "told_likes"].map(|it| view(&script, it)),
        ["k 0", "k 1", "k 2", "k 3"]
    );
    assert!(script.contains("-- The slot Likes is \"Likes_3\".\n"));
}

#[test]
fn a_name_too_long_for_an_index() {
    let name: String = (0..4000_u64).map(|at| format!("n{}", at.pow(3) % 9973)).collect();
    assert_eq!(view(&export(&mut base(&format!("p({name}).")), "").unwrap(), "p"), name);
}
