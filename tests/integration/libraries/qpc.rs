//! `qpc` agrees with calculations on a cascade of tanks.

use std::cmp::Ordering::{Equal, Greater, Less};
use std::fmt::Write;

use super::all_pass;

/// Tank `i` empties through pipe `i` into tank `i + 1`, and the last one has no outlet.
fn cascade(tanks: usize) -> String {
    let mut script = String::from("use qpc.\n");
    for tank in 1..=tanks {
        writeln!(script, "isa(tank{tank}, containers).").unwrap();
    }
    for tank in 1..tanks {
        writeln!(script, "spout(pipe{tank}, tank{tank}, tank{}).", tank + 1).unwrap();
    }
    script
}

fn expect_trends(tanks: usize, trend: impl Fn(usize) -> &'static str) -> String {
    (1..=tanks)
        .map(|tank| format!("ask trend(tank{tank}, ?way).\n%= ?way = {}\n", trend(tank)))
        .collect()
}

const SIZES: [usize; 3] = [2, 5, 20];

#[test]
fn water_works_its_way_down_a_cascade() {
    all_pass(SIZES.map(|tanks| {
        let mut script = cascade(tanks) + &expect_trends(tanks, |_| "steady");
        for filled in 1..tanks {
            writeln!(script, "filled_with(tank{filled}, water).").unwrap();
            script += &expect_trends(tanks, |tank| match tank {
                1 => "falling",
                _ if tank <= filled => "ambiguous",
                _ if tank == filled + 1 => "rising",
                _ => "steady",
            });
            writeln!(script, "ask ?n = count{{?f: member(flows, ?f)}}.\n%= ?n = {filled}").unwrap();
        }
        (tanks.to_string(), script)
    }));
}

#[test]
fn known_rates_decide_a_full_cascade() {
    all_pass(SIZES.map(|tanks| {
        // Pipe 0 is a tap. The numbers are never told, only how they compare.
        let rate = |pipe: usize| [2, 1, 1, 3, 2][pipe % 5];
        let mut script =
            cascade(tanks) + "spout(pipe0, mains, tank1). filled_with(mains, water).\n";
        for tank in 1..=tanks {
            writeln!(script, "filled_with(tank{tank}, water).").unwrap();
        }
        for pipe in 1..tanks {
            let above = pipe - 1;
            script += &match i32::cmp(&rate(above), &rate(pipe)) {
                Greater => format!("faster(pipe{above}, pipe{pipe}).\n"),
                Equal => format!("as_fast(pipe{above}, pipe{pipe}).\n"),
                Less => format!("faster(pipe{pipe}, pipe{above}).\n"),
            };
        }
        let trends = |shut: Option<usize>| {
            let flow =
                |pipe: usize| if pipe == tanks || Some(pipe) == shut { 0 } else { rate(pipe) };
            expect_trends(tanks, |tank| match i32::cmp(&flow(tank - 1), &flow(tank)) {
                Greater => "rising",
                Equal => "steady",
                Less => "falling",
            })
        };
        script += &trends(None);
        for pipe in 0..tanks {
            write!(script, "shut(pipe{pipe}).\n{}retract shut(pipe{pipe}).\n", trends(Some(pipe)))
                .unwrap();
        }
        (tanks.to_string(), script + &trends(None))
    }));
}
