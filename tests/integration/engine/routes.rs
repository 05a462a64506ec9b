//! Shortest paths: their proofs, and the error for listing every length.

use meno::KnowledgeBase;

use crate::support::Folder;

const DIRECT: &str = "trip(?a, ?b, ?d) <- road(?a, ?b, ?d).";

#[test]
fn the_proof_of_a_shortest_path_has_its_roads_and_no_others() {
    let script = format!(
        "road(a, c, 9). road(a, b, 1). road(b, a, 1). road(b, c, 2). road(c, d, 3). road(a, d, 20).
         {DIRECT} trip(?a, ?c, ?d + ?w) <- best(?a, ?b, ?d), road(?b, ?c, ?w).
         best(?a, ?b, ?m) <- trip(?a, ?b, _), ?m = min{{?d: trip(?a, ?b, ?d)}}.
         why best(a, d, 6)."
    );
    let ran = Folder::new().with("a.kb", &script).run(&["run", "a.kb"]);
    let told = ran.out.lines().filter(|it| it.ends_with("told"));
    let roads: Vec<_> = told.filter_map(|it| it.get(it.find("road")?..=it.find(')')?)).collect();
    assert_eq!(roads, ["road(a, b, 1)", "road(b, c, 2)", "road(c, d, 3)"], "{}", ran.out);
}

#[test]
fn listing_the_lengths_round_a_cycle_stops_before_any_limit_and_points_to_min() {
    let mut base = KnowledgeBase::new();
    let rule = "trip(?a, ?c, ?d + ?w) <- trip(?a, ?b, ?d), road(?b, ?c, ?w).";
    base.run(&format!("limit facts 20000. road(a, b, 1). road(b, a, 2). {DIRECT} {rule}")).unwrap();
    let error = base.run("ask trip(a, b, ?d).").unwrap_err().to_string();
    assert!(error.contains("never end") && error.contains("?m = min{"), "{error}");
}

#[test]
fn lengths_without_a_cycle_or_with_a_bound_are_all_listed() {
    let chain: String = (0..9000).map(|at| format!("road({at}, {}, 1). ", at + 1)).collect();
    for (roads, bound) in [(&*chain, ""), ("road(0, 0, 1).", ", ?d < 9000")] {
        let rule = format!("trip(?a, ?c, ?d + ?w) <- trip(?a, ?b, ?d){bound}, road(?b, ?c, ?w).");
        let script = format!("{roads} {DIRECT} {rule} ask ?n = count{{?d: trip(0, _, ?d)}}.");
        let ran = Folder::new().with("a.kb", &script).run(&["run", "--format", "plain", "a.kb"]);
        assert_eq!(ran.out, "?n = 9000\n", "{}", ran.err);
    }
}
