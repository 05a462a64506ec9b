//! Renders a proof for a student to read, with each claim on a line and its reason beside it.

use super::markup::{Markup, Role, TreeNode};
use super::words::{self, counted, grouped};
use crate::explain::{Proof, Reason};
use crate::formats::prose::outline::{Branch, built_in};
use crate::formats::prose::proof::Page;
use crate::store::BuiltIn;

/// A numbered proof with more steps than this shows only its two ends.
const WHOLE_LIST: usize = 200;
const EACH_END: usize = 15;
const PREMISES_NAMED: usize = 8;

pub fn write(out: &mut Markup, proof: &Proof, indent: &str) {
    if let Some(worked) = &proof.worked {
        return super::solution::worked(out, worked, indent);
    }
    let page = Page::new(proof);
    match page.outline.tree() {
        Some(tree) => _ = out.tree(indent, tree.iter().map(|it| node(&page, it)).collect()),
        None => write_list(&page, out, indent),
    }
    words::notes(out, indent, &proof.notes);
}

fn node(page: &Page<'_>, branch: &Branch) -> TreeNode {
    let mut claim = Markup::new();
    let step = &page.outline.steps[branch.step];
    let refuted = branch.parent.map(|parent| &page.outline.steps[parent]).and_then(|parent| {
        match parent.reason {
            Reason::Refuted if step.claim.is_none() && step.remark.is_none() => {
                parent.claim.as_ref()
            }
            _ => None,
        }
    });
    let mut reason = Markup::new();
    match refuted {
        Some(learned) => {
            claim.push(Role::Strong, "Suppose ").append(&page.supposition(learned));
            match built_in(step) {
                Some(BuiltIn::Clash) => reason.faint("then both of these hold"),
                _ => reason.faint("that is ruled out: ").append(&page.reason(branch.step)),
            };
        }
        None => {
            claim.append(&page.claim(branch.step));
            reason = page.reason(branch.step);
        }
    }
    let reason = if branch.folded { Markup::of(Role::Faint, "as shown above") } else { reason };
    TreeNode { last: branch.last.clone(), cells: [claim, reason] }
}

fn write_list(page: &Page<'_>, out: &mut Markup, indent: &str) {
    let list = page.outline.list();
    let number = |step: usize| (list.partition_point(|&other| other < step) + 1).to_string();
    let width = list.len().to_string().len();
    let row = |&step: &usize| {
        let mut claim = Markup::of(Role::Faint, format!("{:>width$}. ", number(step)));
        claim.append(&page.claim(step));
        let mut reason = page.reason(step);
        if let (Reason::Refuted, Some(learned)) =
            (&page.outline.steps[step].reason, &page.outline.steps[step].claim)
        {
            reason = Markup::of(Role::Faint, "it is impossible that ");
            reason.append(&page.supposition(learned));
        }
        let premises = page.outline.premises(step);
        if !premises.is_empty() {
            let named: Vec<_> =
                premises.iter().take(PREMISES_NAMED).map(|&premise| number(premise)).collect();
            reason.faint(format!("; from {}", named.join(", ")));
            if premises.len() > named.len() {
                reason
                    .faint(format!(" and {} more", grouped((premises.len() - named.len()) as u64)));
            }
        }
        [claim, reason]
    };
    if list.len() <= WHOLE_LIST {
        out.table(indent, &list.iter().map(row).collect::<Vec<_>>());
        return;
    }
    let left_out = counted(list.len() - 2 * EACH_END, "more step");
    out.table(indent, &list[..EACH_END].iter().map(row).collect::<Vec<_>>());
    out.plain(indent)
        .faint(format!("... {left_out}; `meno run --format json` gives them all"))
        .end();
    out.table(indent, &list[list.len() - EACH_END..].iter().map(row).collect::<Vec<_>>());
}
