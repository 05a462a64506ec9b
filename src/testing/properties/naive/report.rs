//! Turns the rows of a question into its output: the chosen variables, sorted and cut.

use std::cmp::Ordering;

use super::Lines;
use super::path::Followed;
use crate::syntax::Code;
use crate::syntax::ast::{Direction, Name, Question};
use crate::testing::properties::logic::{Bindings, Frame, Step, Symbol};

pub struct Report {
    shown: Vec<Symbol>,
    by: Vec<(Symbol, Direction)>,
    first: usize,
}

impl Report {
    /// Reads the report of a question, whose steps are `path`.
    pub fn read(question: &Question, path: &[Step]) -> Result<Self, Code> {
        let mut all = Vec::<Symbol>::new();
        for name in path.iter().flat_map(Step::variables) {
            if !name.starts_with('#') && !all.contains(&name) {
                all.push(name);
            }
        }
        let Some(report) = &question.report else {
            return Ok(Self { shown: all, by: Vec::new(), first: usize::MAX });
        };
        let find =
            |name: &Name| all.iter().find(|it| ***it == *name.text).cloned().ok_or(Code::Unsafe);
        let by = report.by.iter().map(|(name, direction)| Ok((find(name)?, *direction)));
        Ok(Self {
            shown: match &report.shown[..] {
                [] => all.clone(),
                chosen => chosen.iter().map(find).collect::<Result<_, _>>()?,
            },
            by: by.collect::<Result<_, Code>>()?,
            first: report.first.map_or(usize::MAX, |count| count as usize),
        })
    }

    pub fn lines(&self, followed: &Followed) -> Lines {
        let word = match (followed.rows.is_empty(), self.shown.is_empty()) {
            (true, true) if followed.denied => "no",
            (true, _) => "unknown",
            (false, true) => "yes",
            (false, false) => return self.table(followed.rows.iter().collect()),
        };
        vec![word.into()]
    }

    fn table(&self, mut rows: Vec<&Bindings>) -> Lines {
        let ties = self.shown.iter().map(|name| (name.clone(), Direction::Ascending));
        let keys: Vec<_> = self.by.iter().cloned().chain(ties).collect();
        rows.sort_by(|a, b| {
            let orders = keys.iter().map(|(it, way)| order(a[it].frame(), b[it].frame(), *way));
            orders.fold(Ordering::Equal, Ordering::then)
        });
        let mut lines = Lines::new();
        for row in rows {
            let cells: Vec<_> = self.shown.iter().map(|name| row[name].frame().cloned()).collect();
            let line = answer_line(&self.shown, &cells);
            if !lines.contains(&line) && lines.len() < self.first {
                lines.push(line);
            }
        }
        lines
    }
}

/// Orders two cells. A missing value comes last in both directions.
fn order(a: Option<&Frame>, b: Option<&Frame>, direction: Direction) -> Ordering {
    match (a, b, direction) {
        (Some(a), Some(b), Direction::Ascending) => a.cmp(b),
        (Some(a), Some(b), Direction::Descending) => b.cmp(a),
        _ => a.is_none().cmp(&b.is_none()),
    }
}

pub fn answer_line(variables: &[impl AsRef<str>], cells: &[Option<Frame>]) -> String {
    let pairs = variables.iter().zip(cells).map(|(name, cell)| {
        format!("?{} = {}", name.as_ref(), cell.as_ref().map_or("_".into(), Frame::to_string))
    });
    pairs.collect::<Vec<_>>().join(", ")
}
