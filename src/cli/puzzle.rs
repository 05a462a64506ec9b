//! `meno puzzle`: writes a new grid puzzle.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command, value_parser};

use super::console::{complain, notice, write_output};
use super::status::Status;
use crate::puzzles::{self, OWN_SEEDS, Order, Refusal, SIDES, Size};
use crate::session::{Error, Notice};
use crate::syntax::Code;

pub struct Options {
    order: Order,
    output: Option<PathBuf>,
}

pub fn command() -> Command {
    let option = |name: &'static str, value| Arg::new(name).long(name).value_name(value);
    Command::new("puzzle")
        .about("Write a new grid puzzle, with one solution and no spare clue")
        .args([
            option("size", "PxA").default_value("4x4").value_parser(size).help(format!(
                "P people with A attributes, each from {} to {}",
                SIDES.start(),
                SIDES.end()
            )),
            option("depth", "N").value_parser(value_parser!(usize)).help(
                "How deeply the suppositions of `questions` nest; 0 needs none [default: 1, if the size allows]",
            ),
            option("seed", "N").value_parser(value_parser!(u64)).help(
                "The same seed gives the same puzzle [default: a new one, noted in the puzzle]",
            ),
            option("output", "FILE")
                .short('o')
                .value_parser(value_parser!(PathBuf))
                .help("Write to this file"),
        ])
        .after_help("Exit status: 0, or 1 if no puzzle was written, or 2 for a wrong call.")
}

fn size(text: &str) -> Result<Size, String> {
    let side = |text: &str| text.parse().ok().filter(|side| SIDES.contains(side));
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(places, attributes)| side(places).zip(side(attributes)));
    sides.map(|(places, attributes)| Size { places, attributes }).ok_or_else(|| {
        format!(
            "write people x attributes, such as 4x3, each from {} to {}",
            SIDES.start(),
            SIDES.end()
        )
    })
}

impl From<&ArgMatches> for Options {
    fn from(matches: &ArgMatches) -> Self {
        let size: Size = *matches.get_one("size").expect("it has a default");
        let depth = matches.get_one("depth").copied().unwrap_or(size.usual_depth());
        let seed = matches
            .get_one("seed")
            .copied()
            .unwrap_or_else(|| RandomState::new().hash_one(()) % OWN_SEEDS);
        Self { order: Order { size, depth, seed }, output: matches.get_one("output").cloned() }
    }
}

pub fn run(Options { order, output }: &Options) -> io::Result<Status> {
    let (error, status) = match (puzzles::puzzle(*order), output) {
        (Ok(text), None) => {
            return io::stdout().write_all(text.as_bytes()).map(|()| Status::Success);
        }
        (Ok(text), Some(file)) => match write_output(file, &text) {
            Ok(()) => return Ok(Status::Success),
            Err(error) => (error, Status::Failure),
        },
        (Err(refusal @ Refusal::TooDeep), _) => (refused(*order, refusal), Status::WrongCall),
        (Err(refusal @ Refusal::NotFound), _) => (refused(*order, refusal), Status::Failure),
    };
    complain(&error);
    Ok(status)
}

fn refused(Order { size, depth, seed }: Order, refusal: Refusal) -> Error {
    let (message, help) = match refusal {
        Refusal::TooDeep => {
            let sizes =
                SIDES.flat_map(|places| SIDES.map(move |attributes| Size { places, attributes }));
            let enough =
                sizes.filter(|it| it.deepest() >= depth).min_by_key(|it| it.places * it.attributes);
            let otherwise = enough.map_or("no size goes that deep".into(), |it| {
                format!("`--size {it}` goes that deep")
            });
            (
                format!("meno makes no {size} puzzle of depth {depth}"),
                format!("`--depth {}` is the most for this size; {otherwise}", size.deepest()),
            )
        }
        Refusal::NotFound => (
            format!("seed {seed} gave no {size} puzzle of depth {depth} within the limit on work"),
            "try another seed".into(),
        ),
    };
    Error { code: Code::Limit, notice: Box::new(Notice { help: vec![help], ..notice(message) }) }
}
