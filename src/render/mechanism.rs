//! Draws the frames, partitions, queues and waiting rules as HTML, for the site.

use std::fmt::Write;

use super::html::{Look, fragment_in};
use super::markup::Markup;
use super::report;
use super::words::counted;
use crate::explain::Fact;
use crate::formats::picture::graph::xml;
use crate::session::mechanism::{Mechanism, StoredFrame};
use crate::syntax::Quoted;
use crate::syntax::ast::Sign;

/// `is_new` picks the facts that are to stand out.
pub fn html(mechanism: &Mechanism, is_new: impl Fn(&Fact) -> bool) -> String {
    let Mechanism { frames, partitions, queue } = mechanism;
    let part = |write: &dyn Fn(&mut Markup)| fragment_in(Look::Classes, write);
    let mut out = String::from("<h3>Partitions</h3>");
    out += &part(&|out| report::partitions(out, partitions));
    out += "<h3>Queues and waiting rules</h3>";
    out += &part(&|out| match queue {
        Some(queue) => report::queue(out, queue),
        None => _ = out.faint("There are too many to list.").end(),
    });
    out += "<h3>Frames</h3><div class=\"frames\">";
    frames.shown.iter().for_each(|it| frame(&mut out, it, &is_new));
    out += "</div>";
    let note = match (frames.shown.is_empty(), frames.more) {
        (true, _) => "No fact is stored yet.".into(),
        (false, 0) => return out,
        (false, more) => {
            format!("... and {}. `show` lists any frame.", counted(more, "older fact"))
        }
    };
    out + &part(&|out| _ = out.faint(&note).end())
}

/// Draws a frame as a table of its slots and their values.
fn frame(
    out: &mut String,
    StoredFrame { name, facts }: &StoredFrame,
    is_new: impl Fn(&Fact) -> bool,
) {
    let name = name.as_ref().map_or("Facts without a frame".into(), ToString::to_string);
    let _ = write!(out, "<table class=\"frame\"><caption>{}</caption>", xml(&name));
    for stored in facts {
        let Fact { sign, slot, args, .. } = &stored.fact;
        let values: Vec<_> = args.iter().skip(1).map(ToString::to_string).collect();
        let _ = write!(
            out,
            "<tr{}><th scope=\"row\">{}{}</th><td>{}</td><td>{}</td></tr>",
            if is_new(&stored.fact) { " class=\"fresh\"" } else { "" },
            if *sign == Sign::Negative { "not " } else { "" },
            xml(&Quoted(slot).to_string()),
            xml(&values.join(", ")),
            xml(report::status(stored).as_str()),
        );
    }
    *out += "</table>";
}
