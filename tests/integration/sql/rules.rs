//! Rules, facets and sets as views, and what is refused.

use meno::Code;

use super::databases::{agree, base, export, query, view};

const EDGES: &str = "e(a, b). e(b, c). e(c, a). e(c, d). f(d, g). f(g, h).";
const FRAMES: &str = "a b c d g h";

#[test]
fn linear_recursion_of_each_shape() {
    let rules = "right(?x, ?y) <- e(?x, ?y). right(?x, ?z) <- e(?x, ?y), right(?y, ?z).
        e(?x, ?y) -> both(?x, ?y). both(?x, ?y), f(?y, ?z) -> both(?x, ?z). e(?x, ?y), both(?y, ?z) -> both(?x, ?z).
        even(a). even(?x), e(?x, ?y), ?y != a -> odd(?y, ?x). odd(?x, _), e(?x, ?y), unless f(?y, _) -> even(?y).
        level(a, d). level(?x, ?y), e(?x, ?u), f(?y, ?v) -> level(?u, ?v).";
    agree(
        &format!("{EDGES} {rules}"),
        &[("right", 2), ("both", 2), ("even", 1), ("odd", 2), ("level", 2)],
        FRAMES,
    );
}

#[test]
fn facets_and_transitive_rules() {
    let rules = "slot e(_, _): inverse back, implies up. slot up(_, _): transitive, inverse down. down(h, d).
        slot f(_, _): asymmetric, implies near. slot near(_, _): symmetric, transitive. not near(a, h).
        up(?x, ?z) <- up(?x, ?y), f(?y, ?z).
        path(?x, ?y) <- e(?x, ?y). path(?x, ?z) <- path(?x, ?y), path(?y, ?z).";
    let slots = ["back", "up", "down", "near", "not near", "not f", "path"].map(|slot| (slot, 2));
    agree(&format!("{EDGES} {rules}"), &slots, FRAMES);
}

#[test]
fn sets_and_the_taxonomy() {
    let program = "set pets = {Rex, Tom}. subset(dogs, mammals). subset(mammals, animals). subset(pets, animals).
        isa(Rex, dogs). member(cats, Tom). disjoint(cats, mammals). slot sire(dogs, dogs): transitive.
        slot owns(people, pets): single. owns(Ann, Rex). sire(Rex, Max). sire(Max, Bo).
        rule for animals: breathes(?x) <- unless toy(?x). toy(Bo).
        isa(?x, pets), isa(?x, mammals) -> isa(?x, friends).
        isa(?x, mammals), not isa(?x, pets) -> wild(?x).";
    let binary = ["isa", "member", "subset", "disjoint", "not isa", "sire", "not owns"]
        .map(|slot| (slot, 2));
    let frames = "Rex Tom Max Bo Ann pets dogs cats mammals animals people friends";
    agree(program, &[&binary[..], &[("breathes", 1), ("wild", 1)]].concat(), frames);
}

#[test]
fn rules_read_what_is_true_on_look_up() {
    let rules = "set s = {a, b}. slot r(s, _): irreflexive. not r(a, b).
        e(?x, ?y), not r(?x, ?y) -> denied(?x, ?y). e(?x, _), not r(?x, ?y) -> listed(?x, ?y).
        e(?x, ?y), unless not r(?x, ?y) -> open(?x, ?y). e(?x, _), same(?x, ?y), not same(?y, a) -> other(?y).";
    agree(
        &format!("{EDGES} {rules}"),
        &[("denied", 2), ("listed", 2), ("open", 2), ("other", 1)],
        FRAMES,
    );
}

#[test]
fn numbers_compare_by_size_and_are_not_names() {
    let program = r#"v(k, 2). v(k, 2.0). v(k, "2"). v(k, 10). v(k, -3). v(k, 2.5). v(k, 1e300). v(k, -1e-7). v(k, x).
        v(k, 9223372036854775807). v(k, 9223372036854775806). v(k, "-"). v(k, "1e5").
        less(k, ?a, ?b) <- v(k, ?a), v(k, ?b), ?a < ?b.  two(k, ?a) <- v(k, ?a), ?a = 2.0.
        rest(k, ?a) <- v(k, ?a), ?a != "2".  big(k, ?a) <- v(k, ?a), ?a >= 2.5.  big(k, ?a) <- v(k, ?a), ?a > x."#;
    agree(program, &[("v", 2), ("less", 3), ("two", 2), ("rest", 2), ("big", 2)], "k");
}

#[test]
fn dates_compare_by_day_and_only_with_dates() {
    let program =
        "v(k, 1990-05-17). v(k, 0742-04-02). v(k, 2024-02-29). v(k, 1995). v(k, 3). v(k, x).
        less(k, ?a, ?b) <- v(k, ?a), v(k, ?b), ?a < ?b.  late(k, ?a) <- v(k, ?a), ?a >= 1990-05-17.
        last(k, ?a) <- v(k, ?a), unless (v(k, ?a), v(k, ?b), ?a < ?b).";
    agree(program, &[("v", 2), ("less", 3), ("late", 2), ("last", 2)], "k");
    let with_a_look_alike = format!("{program} v(k, \"2023-02-30\").");
    assert_eq!(export(&mut base(&with_a_look_alike), "").unwrap_err().code(), Code::Unsupported);
}

#[test]
fn branches_and_unless_over_a_path() {
    let rules = "next(?x, ?y) <- (e(?x, ?y) or f(?x, ?z), f(?z, ?y)).
        reach(?x, ?y) <- next(?x, ?z), (?y = ?z or reach(?z, ?y)).
        e(?x, ?y), ?y in {a, d}, ?x not in {b} -> marked(?x, ?y).  pair(?x, ?y) <- f(?x, _), ?y in {a, 2}.
        safe(?x) <- e(?x, _), unless (e(?x, ?y), f(?y, _)).
        plain(?x) <- next(?x, _), unless (f(?x, _) or e(?x, ?y), unless e(?y, _)).";
    let slots = [("next", 2), ("reach", 2), ("marked", 2), ("pair", 2), ("safe", 1), ("plain", 1)];
    agree(&format!("{EDGES} {rules}"), &slots, FRAMES);
}

#[test]
fn whole_numbers_are_computed() {
    let program = "n(k, 7). n(k, -7). n(k, 3). n(k, -3). n(k, 4). n(k, 3000000000). price(k, 0.5).
        sums(k, ?a, ?b, ?a mod ?b, ?d * 2) <- n(k, ?a), n(k, ?b), ?d = abs(-?a - ?b).
        next(k, ?a) <- n(k, ?a), n(k, ?a + 1).  last(k, ?a) <- n(k, ?a), unless n(k, ?a + 1), ?a * ?a > 10.";
    agree(program, &[("sums", 5), ("next", 2), ("last", 2)], "k");
}

#[test]
fn mod_is_exact_at_the_ends_of_64_bits() {
    let program = "n(k, 5). n(k, -5). n(k, 9223372036854775807). n(k, 9223372036854775806).
        n(k, -9223372036854775807). n(k, -9223372036854775808). n(k, -1).
        rest(k, ?a, ?b, ?a mod ?b) <- n(k, ?a), n(k, ?b).
        rest(k, ?a, 0, ?a mod 9223372036854775807) <- n(k, ?a).
        deep(k, ?a, ?a mod 1009 mod 503 mod 251 mod 127) <- n(k, ?a).";
    agree(program, &[("rest", 4), ("deep", 3)], "k");
}

#[test]
fn slots_without_arguments_and_facts_that_were_learned() {
    let program =
        "raining(). wet() <- raining(), unless covered(). dry() <- unless raining(). calm() <- unless windy().
        penguin(?x) -> not flies(?x). flies(Robin). suppose penguin(Robin).
        unknown U. rich(U). same(U, Ann). gone(Bo). retract gone(Bo).";
    let script = export(&mut base(program), "").unwrap();
    let views =
        ["wet", "dry", "calm", "not_penguin", "rich", "gone"].map(|name| view(&script, name));
    assert_eq!(views, ["yes", "", "yes", "Robin", "Ann", ""]);
}

#[test]
fn the_database_does_the_work() {
    let mut base = base(
        "slot above(_, _): transitive. above(?x, ?y) <- on(?x, ?y). on(a, b). on(b, c). ask above(a, _).",
    );
    let script = export(&mut base, "").unwrap()
        + "INSERT INTO told_on VALUES ('c', 'd'); DELETE FROM told_on WHERE c1 = 'a';";
    assert_eq!(view(&script, "above"), "b c, b d, c d");
}

#[test]
fn wide_joins_and_long_unions() {
    let walk = |steps| {
        (0..steps).map(|at| format!("e(?x{at}, ?x{})", at + 1)).collect::<Vec<_>>().join(", ")
    };
    let blockers: String = (0..80).map(|at| format!(", unless b{at}(?x)")).collect();
    let many: String = (0..600).map(|at| format!("many(?x, {at}) <- e(?x, a).")).collect();
    let program = format!(
        "e(a, b). e(b, c). e(c, a). b79(a). far(?x0, ?x97) <- {}. free(?x) <- e(?x, _){blockers}. {many}
         at(a). at(?x0), {} -> at(?x70).",
        walk(97),
        walk(70)
    );
    agree(&program, &[("far", 2), ("free", 1), ("many", 2), ("at", 1)], "a b c");
}

#[test]
fn the_deepest_view_that_is_written_runs() {
    let layers = |count: usize, rule: &str| {
        let rules = (0..count)
            .map(|at| rule.replace('P', &format!("p{}", at + 1)).replace('Q', &format!("p{at}")));
        export(
            &mut base(&format!("p0(a, a). {}", rules.collect::<String>())),
            &format!("for p{count}"),
        )
    };
    let chain = "P(?x, ?y) <- Q(?x, ?y). ";
    let doubling = "P(?x, ?z) <- Q(?x, ?y), Q(?y, ?z). ";
    assert_eq!(view(&layers(99, chain).unwrap(), "p99"), "a a");
    assert_eq!(view(&layers(6, doubling).unwrap(), "p6"), "a a");
    assert_eq!(
        [layers(100, chain), layers(20, doubling)].map(|it| it.unwrap_err().code()),
        [Code::Limit; 2]
    );
}

#[test]
fn a_long_chain_is_followed() {
    let edges: String = (0..1500).map(|at| format!("e({at}, {}).", at + 1)).collect();
    let script =
        export(&mut base(&format!("{edges} at(0). at(?x), e(?x, ?y) -> at(?y).")), "").unwrap();
    assert_eq!(query(&script, &["SELECT CAST(count(*) AS TEXT) FROM \"at\"".into()]), [[["1501"]]]);
}

#[test]
fn what_has_no_view_is_refused_by_name_and_spares_other_slots() {
    for (program, words) in [
        (
            "rule Knot: p(?x, ?z) <- p(?x, ?y), e(?y, ?w), p(?w, ?z).",
            "rule `Knot` cannot be written in SQL: its recursion",
        ),
        (
            "slot p(_, _): transitive. p(?x, ?y) <- p(?x, ?z), e(?z, ?y), ?x != ?y.",
            "transitivity of the slot `p`",
        ),
        (
            "rule Game: p(?x) <- e(?x, ?y), unless p(?y).",
            "`Game` cannot be written in SQL: what its `unless`",
        ),
        (
            "default birds: p(?x).",
            "`default birds: p(?x)` cannot be written in SQL: it is a default",
        ),
        ("rule Love: e(?x, _) -> some ?w (p(?x, ?w)).", "`Love` cannot be written in SQL: `some`"),
        (
            "rule Size: p(?x, ?n) <- e(?x, _), ?n = count{?y: e(?x, ?y)}.",
            "`Size` cannot be written in SQL: it has an",
        ),
        ("p(?who) <- unless e(?who, _).", "no step lists the values of `?who`"),
        ("unknown Boss. p(Boss).", "`Boss` is an unknown"),
        ("unknown Boss. p(?x) <- e(?x, Boss).", "`Boss` is an unknown"),
        ("p(0). p(?n), ?n < 5 -> p(?n + 1).", "might never end"),
        ("n(a, 1). p(?x, ?n / 2) <- n(?x, ?n).", "divide"),
        ("n(a, 0.5). m(?x, ?n) <- n(?x, ?n). p(?x, ?n + 2) <- m(?x, ?n).", "decimals"),
        (
            "set s = {a, b}. slot p(s, s): total.",
            "the slot `p` cannot be written in SQL: it is `total`",
        ),
    ] {
        let mut base = base(&format!("e(a, b). {program}"));
        for rest in ["", "for p"] {
            let error = export(&mut base, rest).unwrap_err();
            assert_eq!(error.code(), Code::Unsupported);
            assert!(
                error.message().contains(words) && error.to_string().contains("for SLOT"),
                "{error}"
            );
        }
        let script = export(&mut base, "for e").unwrap();
        assert!(view(&script, "e") == "a b" && !script.contains("told_p"));
    }
}
