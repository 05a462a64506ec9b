//! `import` of large tables, beside SWI-Prolog's `csv_read_file` with `assertz`.
//!
//! `cargo bench --bench import [-- ROWS]`. Each table is read at that size and at a tenth of it. It
//! fails if meno is less than 10 times as fast as SWI-Prolog, or if ten times the rows take over 12
//! times the time or the memory.

mod memory;
mod timing;

use std::env;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use timing::{Timing, measure, measure_within};

#[derive(Clone, Copy, Debug)]
enum Table {
    /// Pairs of names, each name in about twenty of them.
    Edges,
    /// A number, a quoted name, a town and a decimal.
    Orders,
}

impl Table {
    fn write(self, rows: u64, path: &Path) -> io::Result<()> {
        let mut out = BufWriter::new(File::create(path)?);
        let scrambled = |row: u64| (row + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 24;
        match self {
            Self::Edges => writeln!(out, "source,target")?,
            Self::Orders => writeln!(out, "id,customer,town,price")?,
        }
        for (row, any) in (0..rows).map(|row| (row, scrambled(row))) {
            let some = any % rows.div_ceil(10);
            let cents = any / 7 % 100_000;
            match self {
                Self::Edges => writeln!(out, "n{some},n{}", row / 10)?,
                Self::Orders => writeln!(
                    out,
                    "{row},\"Lee, {some}\",t{},{}.{:02}",
                    any % 997,
                    cents / 100,
                    cents % 100
                )?,
            }
        }
        out.flush()
    }
}

fn meno(path: &Path) -> Command {
    let mut command = timing::meno();
    command.args(["run", "--format", "json", "-e", &format!("import {path:?} as row")]);
    command
}

fn prolog(path: &Path) -> Command {
    let goal = format!(
        "csv_read_file({path:?}, [_|Rows]), maplist(assertz, Rows), length(Rows, N), print(N), nl"
    );
    let mut command = Command::new("swipl");
    command.args(["--stack-limit=4g", "-q", "-g", &goal, "-t", "halt"]);
    command
}

/// CPU seconds and peak memory.
fn cost_of_meno(rows: u64, path: &Path) -> io::Result<(f64, f64)> {
    let facts =
        |output: &str| serde_json::from_str::<serde_json::Value>(output).ok()?["facts"].as_u64();
    match measure(&mut meno(path), facts, &rows)? {
        Timing::Took(time) => Ok((time.as_secs_f64(), memory::peak(&meno(path))?)),
        other => Err(io::Error::other(format!("meno: {other}"))),
    }
}

fn main() -> io::Result<()> {
    memory::serve_if_asked()?;
    let rows: u64 = env::args().find_map(|rows| rows.parse().ok()).unwrap_or(1_000_000);
    let file = tempfile::NamedTempFile::new()?;
    let mut is_met = true;
    println!(
        "| Table | {} rows | {rows} rows | Growth | SWI-Prolog | Speed-up |\n|---|---|---|---|---|---|",
        rows / 10
    );
    for table in [Table::Edges, Table::Orders] {
        let cost =
            |rows| table.write(rows, file.path()).and_then(|()| cost_of_meno(rows, file.path()));
        let (small_time, small_peak) = cost(rows / 10)?;
        let (time, peak) = cost(rows)?;
        let count = |output: &str| output.trim().parse().ok();
        let peer =
            measure_within(Duration::from_secs(600), &mut prolog(file.path()), count, &rows)?;
        let Timing::Took(peer_time) = peer else {
            return Err(io::Error::other(format!("SWI-Prolog: {peer}")));
        };
        let slower = time / small_time;
        let larger = peak / small_peak;
        let speed_up = peer_time.as_secs_f64() / time;
        print!("| {table:?} | {small_time:.3} s, {small_peak:.0} MB | {time:.2} s, {peak:.0} MB ");
        println!("| {slower:.1}× time, {larger:.1}× memory | {peer} | {speed_up:.0}× |");
        is_met &= speed_up >= 10.0 && slower <= 12.0 && larger <= 12.0;
    }
    if is_met { Ok(()) } else { Err(io::Error::other("a target is missed")) }
}
