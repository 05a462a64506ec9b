//! Writes the SQL script: the tables with their rows, and each view after those that it reads.

use rustc_hash::{FxHashMap, FxHashSet};

use super::datalog::{Body, Program, Rel};
use super::select::{HOLDS, Queries};
use super::text::{self, Identifiers};
use super::{Exported, arithmetic, refusal};
use crate::sorting::Sort;
use crate::store::{Tuple, Vocabulary};
use crate::syntax::{Code, Quoted};

const ROWS_PER_INSERT: usize = 500;
/// PostgreSQL cannot index a longer row, so a table that has one gets no primary key.
const MAX_KEY_BYTES: usize = 2000;
/// The limits on nested views. A database expands a view again at each use: SQLite stops at 65,535
/// uses of a table, and both databases expand views recursively.
const MAX_USES: usize = 30_000;
const MAX_DEPTH: usize = 100;

/// The start of every script. SQLite has no `SET`, but its comments do not nest as PostgreSQL's do,
/// so it takes the `SET` lines for comments.
const PREAMBLE: &str = "\
-- Written by meno, in UTF-8, for SQLite and PostgreSQL.
-- Each slot is a view with the columns c1, c2, ... The facts that were told are in the tables told_*.
-- Every value is text. A name that could be taken for a number is in double quotes.
-- Only PostgreSQL runs the next two lines, which make it read the text as it is written.
/* /* */ -- */ SET client_encoding = 'UTF8';
/* /* */ -- */ SET standard_conforming_strings = on;
BEGIN;
";

/// The text of an export, with the figures that are reported to the user.
#[derive(Default)]
pub struct Script {
    pub text: String,
    pub tables: usize,
    pub rows: usize,
    pub views: usize,
    /// The slots whose views could not be given the slot's name, each with the identifier used.
    pub renamed: Vec<(String, String)>,
    /// The slots that axioms mention but that get no view.
    pub left_out: Vec<String>,
}

pub fn write(program: &Program, words: &Vocabulary) -> Exported<Script> {
    let groups = program.groups();
    check_size(program, &groups)?;
    arithmetic::check_whole(program, &groups, words)?;
    let mut script = Script { text: PREAMBLE.into(), ..Script::default() };
    let mut identifiers = Identifiers::default();
    let names = script.name(program, groups.concat(), &mut identifiers);
    for (slot, why) in &program.left_out {
        script.text += &format!(
            "-- The slot {} is left out: {why}.\n",
            text::comment(&Quoted(slot).to_string())
        );
        script.left_out.push(slot.clone());
    }
    let queries = Queries { program, words, names: &names };
    let found = identifiers.similar("so_far");
    let mut keyed = FxHashSet::default();
    for group in &groups {
        let rel = group[0];
        let first = &program[group[0]];
        if let Body::Rows(rows) = &first.body {
            let key = identifiers.similar(&format!("key_of_{}", first.name));
            keyed.extend(script.table(&names[&rel], &key, first.width, rows, words).then_some(rel));
        } else if let Body::AtLeast { of, least } = first.body {
            script.view(&names[&rel], first.width, &queries.at_least(of, first.width, least));
        } else if group.len() > 1 {
            let width = group.iter().map(|&rel| program[rel].width.max(1)).max().unwrap_or(1);
            let whole = identifiers.similar(&format!("circle_of_{}", first.name));
            script.view(&whole, width + 1, &queries.recursive(group, &found)?);
            for (tag, &rel) in group.iter().enumerate() {
                let columns = text::columns(program[rel].width).join(", ");
                let select =
                    format!("SELECT {columns} FROM {whole} WHERE c{} = '{tag}'", width + 1);
                script.view(&names[&rel], program[rel].width, &select);
            }
        } else if first.reads().contains(&rel) {
            script.view(&names[&rel], first.width, &queries.recursive(group, &found)?);
        } else {
            script.view(
                &names[&rel],
                first.width,
                &queries.plain(rel, |rel| keyed.contains(&rel))?,
            );
        }
    }
    script.text += "\nCOMMIT;\n";
    Ok(script)
}

fn check_size(program: &Program, groups: &[Vec<Rel>]) -> Exported {
    let mut sizes = FxHashMap::<Rel, (usize, usize)>::default();
    for group in groups {
        let reads =
            group.iter().flat_map(|&rel| program[rel].reads()).filter_map(|read| sizes.get(&read));
        let (uses, depth) =
            reads.fold((1, 0), |(uses, depth), its| (uses + its.0, depth.max(its.1 + 1)));
        if uses > MAX_USES || depth > MAX_DEPTH {
            let why = format!(
                "it would rest on over {MAX_USES} uses of other views, or on {MAX_DEPTH} layers of them"
            );
            return Err(refusal(
                Code::Limit,
                &format!("the view `{}`", Quoted(&program[group[0]].name)),
                &why,
            ));
        }
        sizes.extend(group.iter().map(|&rel| (rel, (uses, depth))));
    }
    Ok(())
}

impl Script {
    fn name(
        &mut self,
        program: &Program,
        mut rels: Vec<Rel>,
        identifiers: &mut Identifiers,
    ) -> FxHashMap<Rel, String> {
        rels.arrange_by_key(|&rel| (!program[rel].public, rel));
        let slots = rels.iter().filter(|&&rel| program[rel].public);
        let mut names: FxHashMap<_, _> =
            slots.filter_map(|&rel| Some((rel, identifiers.exact(&program[rel].name)?))).collect();
        for rel in rels {
            names.entry(rel).or_insert_with(|| {
                let wanted = &program[rel].name;
                let name = identifiers.similar(&program[rel].name);
                if program[rel].public {
                    self.text += &format!(
                        "-- The slot {} is {name}.\n",
                        text::comment(&Quoted(wanted).to_string())
                    );
                    self.renamed.push((wanted.clone(), name.clone()));
                }
                name
            });
        }
        names
    }

    /// Writes a table and its rows. Returns true if the table was given a primary key.
    fn table(
        &mut self,
        name: &str,
        key: &str,
        width: usize,
        rows: &[Tuple],
        words: &Vocabulary,
    ) -> bool {
        let mut inserts = String::new();
        let mut keyed = true;
        for batch in rows.chunks(ROWS_PER_INSERT) {
            let row = |row: &Tuple| {
                let values: Vec<_> = row.iter().map(|&val| text::literal(words, val)).collect();
                format!("\n  ({})", if width == 0 { HOLDS.into() } else { values.join(", ") })
            };
            let values: Vec<_> = batch.iter().map(row).collect();
            keyed &= values.iter().all(|row| row.len() <= MAX_KEY_BYTES);
            inserts += &format!("INSERT INTO {name} VALUES{};\n", values.join(","));
        }
        let columns = text::columns(width);
        let mut parts: Vec<_> =
            columns.iter().map(|column| format!("{column} TEXT NOT NULL")).collect();
        parts.extend(
            keyed.then(|| format!("CONSTRAINT {key} PRIMARY KEY ({})", columns.join(", "))),
        );
        self.text +=
            &format!("\nCREATE TABLE {name} ({});\n{inserts}ANALYZE {name};\n", parts.join(", "));
        self.tables += 1;
        self.rows += rows.len();
        keyed
    }

    fn view(&mut self, name: &str, width: usize, query: &str) {
        self.text +=
            &format!("\nCREATE VIEW {name} ({}) AS\n  {query};\n", text::columns(width).join(", "));
        self.views += 1;
    }
}
