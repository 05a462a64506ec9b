//! What looks like a date or a call, and is read as something else, gets a warning. Nothing else does.

use crate::support::Folder;

const BASE: &str = "name(1, Viktoria), born(1, 1990-05-17), price(tea, 2.6).";

fn warnings(statements: &str) -> String {
    let ran = Folder::new().run_plain(&format!("{BASE} {statements}"));
    assert_eq!(ran.status, Some(0), "{ran:?}");
    ran.err
}

#[test]
fn each_misreading_gets_one_warning_with_the_remedy() {
    for (statements, remedy) in [
        ("born(2, 1990-5-17).", "`1990-05-17`"),
        ("born(2, 17/05/1990).", "`1990-05-17`"),
        ("born(2, 2023-02-30).", "no such day"),
        ("ask price(tea, ?p), ?r = round(?p).", "`@round(x, places)`"),
        ("cost(?x, floor(?p)) <- price(?x, ?p).", "`@floor(x)`"),
        ("ask name(1, ?n), contains(?n, Viktoria).", "`@contains(name, part)`"),
        ("ask name(1, ?n), ?n < tea.", "`@precedes("),
        (
            "low(?x) <- price(?x, _), ?x < tea. price(ale, 1). ask low(ale). ask low(tea).",
            "`@precedes(",
        ),
        ("ask ?r = @round(max{?p: price(tee, ?p)}).", "did you mean `tea`"),
    ] {
        let warned = warnings(statements);
        assert!(warned.contains(remedy) && warned.matches("warning").count() == 1, "{warned}");
    }
}

#[test]
fn text_and_dates_that_name_nothing_are_no_misspellings() {
    for statements in [
        "ask name(1, ?n), @contains(?n, \"Victoria\").",
        "ask name(1, ?n), @lower(?n) = viktoria, ?m = @concat(?n, \" II\").",
        "decide @starts_with(Viktoria, Vik) and @upper(tea) = TEA.",
        "ask born(1, ?b), ?b < 1990-05-18.",
        "whatif now born(1, 1990-05-19) ask born(1, _).",
        "ask ?x = 1990 - 5 - 17, ?y = \"round\"(1), ?z = 10-3-2.",
    ] {
        assert_eq!(warnings(statements), "", "{statements}");
    }
}
