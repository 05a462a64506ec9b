//! Works out a housing allowance, and asks only for what the rules need.
//! `cargo run --example consultation`
//!
//! The program answers from its own records where it can, and otherwise asks on standard input.

use std::io;

use meno::{Error, KnowledgeBase, Prepared, Question, Reply, Value};

/// What the office has on file about the claimant.
fn on_file(slot: &str) -> Option<Value> {
    match slot {
        "claimed_on" => Some("2024-04-02".into()),
        "birth_date" => Some("1990-05-17".into()),
        "status" => Some("citizen".into()),
        _ => None,
    }
}

fn reply(question: &Question) -> Reply {
    if let Some(value) = on_file(question.slot()).filter(|_| question.complaint().is_none()) {
        return Reply::Values(vec![value]);
    }
    println!("{question}");
    io::stdin().lines().next().and_then(Result::ok).map_or(Reply::Cancel, Reply::Typed)
}

fn main() -> Result<(), Error> {
    let mut base = KnowledgeBase::new();
    base.run("use benefits.")?;
    base.on_question(reply);

    let claimant = [Value::from("Ann")];
    let award = base.execute(&Prepared::new("ask award(?who, ?monthly)", &["who"])?, &claimant)?;
    // A warning says so if the result rests on a question that was answered `unknown`.
    base.warnings().iter().for_each(|warning| println!("Note: {}", warning.message()));
    if let Some([monthly]) = award.answers().and_then(|answers| answers.rows().next()) {
        println!("The award is {monthly} a month.");
    } else {
        let why_not = Prepared::new("whynot award(?who, _)", &["who"])?;
        println!("There is no award. {}", base.execute(&why_not, &claimant)?);
    }
    Ok(())
}
