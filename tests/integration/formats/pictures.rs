//! `why ... as` and `show ... as`, which draw proofs and frames as SVG or DOT.

use crate::support::Folder;

#[test]
fn a_proof_is_drawn_beside_the_file_that_asks_and_its_labels_stay_text() {
    let script =
        r#"rule "<b>&lt; \"\\N": q(?x) <- p(?x). p(a). why q(a) as "q.svg". why q(a) as "q.DOT"."#;
    let folder = Folder::new().with("in/a.kb", script);
    assert_eq!(folder.run(&["run", "in/a.kb"]).status, Some(0));
    assert!(folder.read("in/q.svg").contains(r">by &quot;&lt;b&gt;&amp;lt; &quot;\N&quot;</text>"));
    let dot = folder.read("in/q.DOT");
    assert!(
        dot.contains(r#"label="q(a)\n(by \"<b>&amp;lt; \"\\N\")""#) && dot.contains("n1 -> n0;"),
        "{dot}"
    );
}

#[test]
fn without_a_proof_or_a_format_nothing_is_written() {
    let folder = Folder::new().with("p.svg", "old");
    for (statement, status, words) in [
        ("why p(b) as \"p.svg\"", 0, "no file was written"),
        ("why p(a) as \"p.png\"", 1, "error[unsupported]"),
        ("why p(a) as \"missing/p.svg\"", 1, "error[io]"),
        ("why p(a) as", 1, "a file name"),
    ] {
        let ran = folder.run(&["run", "-e", "p(a). q(b)", "-e", statement]);
        assert!(ran.status == Some(status) && ran.err.contains(words), "{ran:?}");
    }
    assert!(folder.read("p.svg") == "old" && !folder.path("p.png").exists());
}

#[test]
fn a_long_proof_is_folded() {
    let facts: String = (0..2000).map(|at| format!("next(n{at}, n{}).\n", at + 1)).collect();
    let script = facts + "on(?a), next(?a, ?b) -> on(?b). on(n0). why on(n2000) as \"p.svg\".";
    let folder = Folder::new();
    let ran = folder.feed(&[], script);
    let boxes = folder.read("p.svg").matches("<g>").count();
    assert!(
        boxes < 70 && ran.out.contains(&format!("leaves out 3,{} steps", 4001 - boxes - 3000)),
        "{boxes} {}",
        ran.err
    );
}

#[test]
fn a_neighbourhood_is_cut_with_a_count_and_its_labels_stay_text() {
    let folder = Folder::new();
    let base = r#"set n = {1..100}. tell member(n, ?i), has(Ann, ?i). "<b>"(Ann, "</text><script>&\""). knows(Bob, Ann)."#;
    assert_eq!(
        folder.says(&format!(
            "{base} show Ann as \"a.svg\". show Ann as \"a.dot\". show Ann as \"a.png\"."
        )),
        "error[unsupported]"
    );
    let svg = folder.read("a.svg");
    let dot = folder.read("a.dot");
    assert!(
        svg.contains(">92 more facts<") && svg.contains(">Bob<") && svg.contains(">&lt;b&gt;<"),
        "{svg}"
    );
    assert!(
        svg.contains("&lt;/text&gt;&lt;script&gt;&amp;&quot;") && !svg.contains("<script"),
        "{svg}"
    );
    assert!(
        dot.contains("-> n0 [label=\" knows\"]") && dot.contains("<script>&amp;\\\"\""),
        "{dot}"
    );
}

#[test]
fn a_taxonomy_shows_direct_links_and_counts_what_is_far() {
    let folder = Folder::new();
    let chain: String = (0..100).map(|at| format!("subset(s{}, s{at}). ", at + 1)).collect();
    let statements =
        format!("{chain} isa(Rex, s3). subset(s0, s1). ask isa(Rex, s0). show s2 as \"a.dot\".");
    assert_eq!(folder.says(&statements), "yes");
    let dot = folder.read("a.dot");
    assert!(
        dot.contains("\"38 more subsets\"") && dot.contains("\"s0\"") && !dot.contains("\"s63\""),
        "{dot}"
    );
    assert_eq!(dot.matches("Rex").count(), 1, "{dot}");
}
