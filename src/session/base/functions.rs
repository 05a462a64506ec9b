//! The calls through which a program gives a knowledge base its own functions and tests.

use std::panic::AssertUnwindSafe;

use super::KnowledgeBase;
use crate::explain::Value;
use crate::session::problem::Error;
use crate::store::{Definition, Functions, OwnedLabel};
use crate::syntax::{Code, Function, InQuotes, Number, Remark, is_word, nfc};

impl KnowledgeBase {
    /// Defines `@name`, a function of `arity` arguments, which can then stand wherever a built-in
    /// one can.
    ///
    /// ```
    /// use meno::{KnowledgeBase, Value};
    ///
    /// let mut base = KnowledgeBase::new();
    /// base.define("domain", 1, |args| match &args[0] {
    ///     Value::Name(address) => Ok(address.split_once('@').map_or(Value::Missing, |it| it.1.into())),
    ///     _ => Err("an address is a name".into()),
    /// })?;
    /// base.run(r#"email(Ann, "ann@example.org"). host(?p, @domain(?e)) <- email(?p, ?e)."#)?;
    /// assert_eq!(base.run("ask host(Ann, ?h)")?[0].to_string(), r#"?h = "example.org""#);
    /// # Ok::<(), meno::Error>(())
    /// ```
    ///
    /// The function must be pure. Its results are stored, and it is called again at any time, to
    /// rebuild a proof or to withdraw a fact. No limit or cancellation stops it while it runs.
    ///
    /// Its arguments are names, numbers or compound terms, and so is its result. [`Value::Missing`]
    /// means that the step has no answer. `Err` fails the statement with [`Code::Arithmetic`], as do
    /// a decimal that is not finite and a new name of over 10,000 characters. If the function
    /// panics, the base is put back as it was before the statement, and the panic goes on. What came
    /// before can then no longer be undone.
    ///
    /// As with a built-in function, a comparison whose call fails is simply false in a constraint
    /// and in `decide`, which tries it on every name.
    ///
    /// A definition outlasts `reset`, `reload` and `undo`. It is not saved, so a program must define
    /// its functions before it loads a base that calls them.
    ///
    /// # Errors
    ///
    /// The name is not a word, or is that of a built-in function, or has been defined already.
    pub fn define(
        &mut self,
        name: &str,
        arity: usize,
        f: impl Fn(&[Value]) -> Result<Value, String> + Send + Sync + 'static,
    ) -> Result<(), Error> {
        self.add_function(name, arity, false, f)
    }

    /// Defines `@name` as a test, which is a step of its own and may follow `not`. In all else it is
    /// like a function from [`define`](Self::define).
    ///
    /// ```
    /// use meno::{KnowledgeBase, Truth, Value};
    ///
    /// let mut base = KnowledgeBase::new();
    /// base.define_test("is_even", 1, |args| Ok(matches!(args[0], Value::Integer(n) if n % 2 == 0)))?;
    /// assert_eq!(base.run("ask @is_even(4), not @is_even(7)")?[0].truth(), Some(Truth::Yes));
    /// # Ok::<(), meno::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for `define`.
    pub fn define_test(
        &mut self,
        name: &str,
        arity: usize,
        f: impl Fn(&[Value]) -> Result<bool, String> + Send + Sync + 'static,
    ) -> Result<(), Error> {
        self.add_function(name, arity, true, move |args| Ok(Value::Integer(f(args)?.into())))
    }

    fn add_function(
        &mut self,
        name: &str,
        arity: usize,
        is_test: bool,
        f: impl Fn(&[Value]) -> Result<Value, String> + Send + Sync + 'static,
    ) -> Result<(), Error> {
        let refusal = |code, remark: Remark| Error { code, notice: Box::new(remark.into()) };
        let functions = &mut self.state.engine.words.functions;
        let name = nfc(name).into_owned();
        check_name(functions, &name).map_err(|remark| refusal(Code::Syntax, remark))?;
        let compute =
            move |args: &[OwnedLabel]| to_label(f(&args.iter().map(to_value).collect::<Vec<_>>())?);
        let compute = AssertUnwindSafe(Box::new(compute) as Box<_>);
        if functions.add(Definition { name, arity, is_test, compute }) {
            return Ok(());
        }
        let remark = Remark::new(format!("a base may have {} functions", Functions::MOST));
        Err(refusal(Code::Limit, remark.help("let one function do more, by a further argument")))
    }
}

fn check_name(functions: &Functions, name: &str) -> Result<(), Remark> {
    let (message, help) = if !is_word(name) {
        let help = "a name is a letter and then letters, digits or `_`; leave out the `@`";
        (format!("{} cannot be the name of a function", InQuotes(name)), help)
    } else if Function::named(name).is_some() || name == Function::IN.name() {
        (format!("`{name}` is built in"), "choose another name")
    } else if functions.find(name).is_some() {
        let help = "stored conclusions may rest on it; choose another name, or make a new base";
        (format!("`@{name}` is defined already"), help)
    } else {
        return Ok(());
    };
    Err(Remark::new(message).help(help))
}

fn to_value(label: &OwnedLabel) -> Value {
    match label {
        OwnedLabel::Number(number) => Value::of(*number),
        OwnedLabel::Name(name) => Value::Name(name.clone()),
        OwnedLabel::Term(text) => Value::Term(text.clone()),
    }
}

fn to_label(value: Value) -> Result<Option<OwnedLabel>, String> {
    Ok(Some(match value {
        Value::Missing => return Ok(None),
        Value::Integer(whole) => OwnedLabel::Number(Number::Integer(whole)),
        Value::Decimal(decimal) => Number::from_f64(decimal)
            .map(OwnedLabel::Number)
            .ok_or_else(|| format!("its result `{decimal}` is not a finite number"))?,
        Value::Name(name) => OwnedLabel::Name(nfc(&name).into_owned()),
        Value::Term(text) => OwnedLabel::Term(text),
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_journal_names_the_function_that_it_needs_and_resumes_once_that_is_defined() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("journal.kb");
        let kept = || {
            let mut base = KnowledgeBase::new();
            base.define("same", 1, |args| Ok(args[0].clone())).unwrap();
            base.keep(&path).unwrap();
            base
        };
        kept().run("n(k, 3). n(k, ?x) -> m(k, @same(?x)).").unwrap();
        let error = KnowledgeBase::new().keep(&path).err().unwrap();
        assert_eq!(error.message(), "there is no function `@same`");
        assert!(error.to_string().contains("has to define it first"), "{error}");
        assert_eq!(kept().run("ask m(k, ?x)").unwrap()[0].to_string(), "?x = 3");
    }
}
