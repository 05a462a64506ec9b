//! The lowering of a question with its chosen variables, `by` and `first`.

use super::context::Purpose;
use super::paths::lower_path;
use super::unknown_names::UnknownNames;
use crate::compile::compiler::Compiler;
use crate::compile::path::{Layout, Path};
use crate::compile::schema::Lowered;
use crate::syntax::ast::{Name, Question};
use crate::syntax::{Code, Remark, nearest};

/// Lowers what follows `ask`. There is a layout unless all variables are shown in the usual order.
#[inline]
pub fn lower_question(
    compiler: &mut Compiler<'_>,
    question: &Question<'_>,
) -> Lowered<(Path, Option<Layout>, UnknownNames)> {
    let (mut path, unknown_names) = lower_path(compiler, &question.path, Purpose::Ask)?;
    let Some(report) = &question.report else { return Ok((path, None, unknown_names)) };
    let all = std::mem::take(&mut path.reported);
    let find = |name: &Name<'_>| {
        all.iter().find(|it| it.0 == name.text).cloned().ok_or_else(|| {
            let help = match nearest(&name.text, all.iter().map(|it| it.0.as_str())) {
                Some(near) => format!("did you mean `?{near}`?"),
                None => {
                    "a variable of an aggregate, an `unless` or just one branch stays there".into()
                }
            };
            let remark = Remark::new(format!("the path gives `?{}` no value", name.text));
            remark.at(name.span, "not bound").help(help).error(Code::Unsafe)
        })
    };
    let mut columns = if report.shown.is_empty() { all.clone() } else { Vec::new() };
    for name in &report.shown {
        let column = find(name)?;
        if columns.contains(&column) {
            let remark = Remark::new(format!("`?{}` is listed twice", name.text)).at(name.span, "");
            return Err(remark.help("list each variable once").error(Code::Syntax));
        }
        columns.push(column);
    }
    let shown = columns.len();
    let mut by = Vec::new();
    for (name, direction) in &report.by {
        let column = find(name)?;
        let at = columns.iter().position(|it| *it == column).unwrap_or(columns.len());
        columns.extend((at == columns.len()).then_some(column));
        if by.iter().all(|&(earlier, _)| earlier != at) {
            by.push((at, *direction));
        }
    }
    path.reported = columns;
    let first = report.first.map(|count| usize::try_from(count).unwrap_or(usize::MAX));
    Ok((path, Some(Layout { shown, by, first }), unknown_names))
}
