//! `slots`, `sets`, `find` and `show`.

use crate::support::{Folder, events};

/// Returns what the statements print, with one space between the cells of a row.
fn printed(statements: &str) -> Vec<String> {
    let ran = Folder::new().with("a.kb", statements).run(&["run", "a.kb"]);
    assert_eq!(ran.ended().0, 0, "{}", ran.err);
    ran.out.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

fn repeated(count: usize, statement: impl Fn(usize) -> String) -> String {
    (0..count).map(|at| statement(at) + "\n").collect()
}

#[test]
fn slots_are_listed_with_their_declarations_facts_and_rules() {
    let base = "slot parent(people, _): inverse child. parent(Ann, Bo), not parent(Bo, Ann).
        alone(?x) <- isa(?x, people), unless child(?x, _).
        alone(?x) <- 0 = count{?y: parent(?x, ?y)}.
        default people: busy(?x). raining(). quietly ask typo(Ann).";
    let listed = [
        "alone(_) 0 facts 2 rules",
        "busy(_) 0 facts 1 rule",
        "child(_, _): inverse parent 2 facts",
        "isa(_, _) 1 fact",
        "parent(people, _): inverse child 2 facts",
        "raining() 1 fact",
    ];
    assert_eq!(printed(&format!("{base} slots.")), listed);
    assert_eq!(printed("slots. sets."), ["There are no slots yet.", "There are no sets yet."]);
    let many = printed(&(repeated(503, |at| format!("s{at}(a).")) + "slots."));
    assert!(many.len() == 501 && many[500].starts_with("... and 3 more; `find"));
}

#[test]
fn a_member_counts_once_however_many_ways_lead_to_it() {
    let base = "subset(pets, animals), subset(birds, animals), subset(parrots, pets).
        subset(parrots, birds), isa(Polly, parrots), isa(Polly, pets), isa(Rex, pets).
        set sizes = {1..3}. slot at(_, places).";
    let tree = [
        "animals 2 members",
        "├─ birds 1 member",
        "│ └─ parrots 1 member",
        "└─ pets 2 members",
        "└─ parrots 1 member, also listed under another set",
        "places 0 members",
        "sizes 3 members, closed",
    ];
    assert_eq!(printed(&format!("{base} sets.")), tree);
    // A question stores what is inherited, which adds no branch.
    let asked = "quietly ask subset(parrots, ?s), member(animals, ?a).";
    assert_eq!(printed(&format!("{base} {asked} sets.")), tree);
}

#[test]
fn a_cycle_of_sets_is_shown_once_from_its_top() {
    let base = "isa(x, low), subset(low, a), subset(a, b), subset(b, a), subset(b, b), isa(y, b).";
    let tree = [
        "b 2 members",
        "└─ a 2 members",
        "├─ b 2 members, in a cycle of equal sets",
        "└─ low 1 member",
    ];
    assert_eq!(printed(&format!("{base} sets.")), tree);
}

#[test]
fn a_blank_node_takes_no_subsets_from_a_named_set() {
    let tree = printed("subset(b, a), subset(c, b), subset(d, c), subset(c, _b1). sets.");
    assert_eq!(tree[3], "└─ d 0 members");
    assert_eq!(tree[4..], ["_b1 0 members", "└─ c 0 members, also listed under another set"]);
}

#[test]
fn a_deep_or_wide_taxonomy_is_cut_and_still_counted() {
    let chain = repeated(20_000, |at| format!("subset(s{}, s{at}).", at + 1));
    let deep = printed(&format!("{chain} isa(x, s20000). sets."));
    assert_eq!((deep.len(), &*deep[0]), (21, "s0 1 member"));
    assert_eq!(deep[20], "└─ ... 1 subset see `show s19`");

    let fan = repeated(1000, |at| format!("subset(s{at}, g{}), isa({at}, s{at}).", at % 5));
    let wide = printed(&format!("{fan} sets."));
    assert_eq!(wide.iter().filter(|line| line.contains("member")).count(), 200);
    assert_eq!(wide.iter().filter(|line| line.ends_with(" 200 members")).count(), 5);
    assert_eq!(wide.iter().filter(|line| line.ends_with(" 1 member")).count(), 195);
    assert_eq!(wide[51], "└─ ... 150 more subsets see `show g0`");

    let flat = printed(&(repeated(130, |at| format!("isa(x, s{at}).")) + "sets."));
    assert!(flat[100].starts_with("... and 30 more"));
}

#[test]
fn find_shows_where_each_name_is_used() {
    let base = "name(1, \"Queen Victoria\"), name(2, victoria), born(victoria, 1819).
        victories(Nelson, 3), name(3, \"Große Straße\"). old(?x) <- name(?x, Victor).
        quietly ask name(1, Victorious).";
    let found = [
        "Slots",
        "victories(_, _) 1 fact",
        "Names",
        "Victor in no stored fact",
        "\"Queen Victoria\" name(1, \"Queen Victoria\")",
        "victoria name(2, victoria)",
        "born(victoria, 1819)",
    ];
    assert_eq!(printed(&format!("{base} find \"VICTOR\".")), found);
    assert!(printed(&format!("{base} find \"STRASSE\"."))[1].contains("name(3,"));
    assert_eq!(printed("find \"x\\ty\"."), ["No name or slot contains \"x\\ty\"."]);

    let many = printed(&(repeated(60, |at| format!("p(a{at}, a).")) + "find a."));
    assert_eq!(many[4], "... and 57 more; see `show a`");
    assert_eq!(many.last().unwrap(), "... and 11 more; a longer text finds fewer");
}

#[test]
fn show_adds_what_points_at_a_frame_and_what_a_set_holds() {
    let base = "parent(Ann, Bo), not likes(Cy, Bo), gave(Di, Rex, Bo), likes(Bo, Bo).
        subset(dogs, pets), subset(pugs, dogs), isa(Rex, pugs), isa(Tom, pets), keeps(Bo, pets).";
    let pointing = [
        "Facts that point at it",
        "gave(Di, Rex, Bo) told",
        "not likes(Cy, Bo) told",
        "parent(Ann, Bo) told",
    ];
    assert_eq!(printed(&format!("{base} show Bo."))[3..], pointing);
    let set = [
        "pets",
        "Subsets",
        "dogs 1 member",
        "Members (2)",
        "Rex, Tom",
        "Facts that point at it",
        "keeps(Bo, pets) told",
    ];
    assert_eq!(printed(&format!("{base} show pets.")), set);
    let merged = printed("unknown X. owes(Ann, X). same(X, Bo). show X.");
    assert!(merged.contains(&"owes(Ann, Bo) derived".to_owned()), "{merged:?}");
}

#[test]
fn the_advice_after_a_cut_list_gives_the_whole_list() {
    let base =
        repeated(60, |at| format!("gave({at}, Rex, Bo), isa({at}, all), subset(s{at}, top)."));
    for frame in ["Bo", "all", "top"] {
        let last = printed(&format!("{base} show {frame}.")).pop().unwrap();
        assert!(last.starts_with("... and 10 more"), "{last}");
        let advice: String =
            last.split('`').skip(1).step_by(2).map(|it| format!("{it}. ")).collect();
        assert_eq!(
            Folder::new().says(&format!("{base} {advice}")).matches("?x").count(),
            60,
            "{advice}"
        );
    }
}

#[test]
fn looking_changes_nothing() {
    let base = "subset(a, b), subset(b, c), isa(x, a), p(y, x). q(?v) <- p(?v, _), unless r(?v).";
    let looks = "slots. sets. find \"x\". show c. show x.";
    let after = |between: &str| {
        let folder = Folder::new();
        let text = format!("{base} {between} save \"s.kb\". stats.");
        let ran = folder.run(&["run", "--format", "json", "-e", &text]);
        (events(&ran), folder.read("s.kb"))
    };
    let ((plain, saved), (looked, saved_after_looking)) = (after(""), after(looks));
    assert_eq!(saved, saved_after_looking);
    assert_eq!(plain.last().unwrap()["figures"], looked.last().unwrap()["figures"]);
    let topics: Vec<_> = looked.iter().filter_map(|event| event["topic"].as_str()).collect();
    assert_eq!(topics, ["slots", "sets", "find", "show", "show", "stats"]);
}

#[test]
fn a_name_cannot_drive_the_terminal() {
    let name = "\"a\u{1b}[2J\"";
    let base = format!("{name}(b, {name}), isa({name}, {name}), subset({name}, top).");
    let shown = printed(&format!("{base} slots. sets. find a. show top. show {name}.")).concat();
    assert!(shown.contains("[2J") && !shown.contains('\u{1b}'), "{shown}");
}
