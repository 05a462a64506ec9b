//! Decides who may read a document, and says why. `cargo run --example access_control`
//!
//! The rules are text. The people, the groups and the documents are the program's own data, and go
//! in as values, so no name can be mistaken for a statement.

use meno::{Error, Fact, KnowledgeBase, Prepared, Truth, Value};

const POLICY: &str = r#"
    phrase may_read(?user, ?doc): "{?user} may read {?doc}".
    phrase in_group(?user, ?group): "{?user} is in {?group}".
    phrase shared_with(?doc, ?group): "{?doc} is shared with {?group}".
    phrase suspended(?user): "{?user} is suspended".
    slot may_read(_, given _).
    rule "Groups nest": in_group(?user, ?outer) <- in_group(?user, ?inner), part_of(?inner, ?outer).
    rule "Members may read what is shared": may_read(?user, ?doc) <-
        shared_with(?doc, ?group), in_group(?user, ?group), unless suspended(?user).
"#;

fn main() -> Result<(), Error> {
    let mut base = KnowledgeBase::new();
    base.run(POLICY)?;
    let members = [("Ann O'Neil", "design"), ("Bob", "design"), ("Cy", "sales")];
    base.tell_all(&members.map(|(user, group)| Fact::new("in_group", [user, group])))?;
    base.tell(&Fact::new("part_of", ["design", "R&D"]))?;
    base.tell(&Fact::new("shared_with", ["plan.pdf", "R&D"]))?;
    base.tell(&Fact::new("suspended", ["Bob"]))?;

    let prepare =
        |command| Prepared::new(&format!("{command} may_read(?user, ?doc)"), &["user", "doc"]);
    let (check, why, why_not) = (prepare("ask")?, prepare("why")?, prepare("whynot")?);
    for user in ["Ann O'Neil", "Bob", "Cy"] {
        let request = [Value::from(user), Value::from("plan.pdf")];
        // Only a yes grants access. Anything that is not known is refused.
        let is_granted = base.execute(&check, &request)?.truth() == Some(Truth::Yes);
        println!("{user}: {}", if is_granted { "granted" } else { "refused" });
        println!("{}\n", base.execute(if is_granted { &why } else { &why_not }, &request)?);
    }

    base.retract(&Fact::new("suspended", ["Bob"]))?;
    let answer = base.execute(&check, &["Bob".into(), "plan.pdf".into()])?;
    println!("Bob, once the suspension is lifted: {answer}");
    Ok(())
}
