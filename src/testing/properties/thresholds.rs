//! Recursion through an aggregate that must reach a threshold gives the least fixpoint, however the
//! rule is written.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::sample::select;

use super::harness::{Reached, hold, run};
use crate::KnowledgeBase;

const GUESTS: u32 = 6;

const RULES: [&str; 4] = [
    "comes(?x) <- needs(?x, ?k), ?n = count{?y: friend(?x, ?y), comes(?y)}, ?n >= ?k.",
    "needs(?x, ?k), ?n = count{?y: friend(?x, ?y), comes(?y)}, ?n >= ?k -> comes(?x).",
    "comes(?x) <- needs(?x, ?k), seen(?x, ?n), ?n >= ?k. seen(?x, ?n) <- ?n = count{?y: friend(?x, ?y), comes(?y)}.",
    "needs(?x, ?k), seen(?x, ?n), ?n >= ?k -> comes(?x). seen(?x, ?n) <- ?n = sum{?w, ?y: friend(?x, ?y), comes(?y), ?w = 1}.",
];

fn least_fixpoint(needs: &[usize], friends: &BTreeSet<(u32, u32)>) -> BTreeSet<u32> {
    (0..GUESTS).fold(BTreeSet::new(), |coming, _| {
        let seen = |guest| {
            friends.iter().filter(|&&(one, other)| one == guest && coming.contains(&other)).count()
        };
        (0..GUESTS).filter(|&guest| seen(guest) >= needs[guest as usize]).collect()
    })
}

#[test]
fn of_guests_who_wait_for_their_friends() {
    let needs = vec(select(vec![0, 1, 1, 2]), GUESTS as usize);
    let changes = vec((0..GUESTS, 0..GUESTS, 0..GUESTS), 10..25);
    hold(
        20,
        &(select(RULES.to_vec()), needs, changes),
        &["friends who count each other"],
        |(rules, needs, changes)| {
            let mut kb = KnowledgeBase::new();
            let mut friends = BTreeSet::new();
            let mut reached = Reached::new();
            let told: String = needs
                .iter()
                .enumerate()
                .map(|(guest, need)| format!("needs({guest}, {need}). "))
                .collect();
            kb.run(&format!("{rules} {told}")).map_err(|error| error.to_string())?;
            for (one, other, asked) in changes {
                let retract = if friends.insert((one, other)) { "" } else { "retract" };
                friends.retain(|&pair| retract.is_empty() || pair != (one, other));
                let line = format!("{retract} friend({one}, {other}). ask comes({asked}).");
                let coming = least_fixpoint(&needs, &friends);
                let got = run(&mut kb, &line);
                if got != [if coming.contains(&asked) { "yes" } else { "unknown" }] {
                    return Err(format!("{line} gives {got:?}"));
                }
                let is_mutual = |&(a, b): &(u32, u32)| {
                    a != b
                        && coming.contains(&a)
                        && coming.contains(&b)
                        && friends.contains(&(b, a))
                };
                reached.extend(
                    friends.iter().any(is_mutual).then_some("friends who count each other"),
                );
            }
            Ok(reached)
        },
    );
}
