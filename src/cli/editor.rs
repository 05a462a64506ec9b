//! The REPL at a terminal: line editing, highlighting and history.

mod dumb;

use std::borrow::Cow;
use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::{env, fs};

use rustyline::completion::{Completer, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::Validator;
use rustyline::{Behavior, ColorMode, CompletionType, Config, Context, Editor, Helper};

use self::dumb::DumbTerminal;
pub use self::dumb::on_ctrl_c;
use super::console::{Console, io_error, notice};
use super::consult::{self, Keyboard, REPLIES};
use super::paint::{self, Paint};
use super::startup;
use super::status::Status;
use crate::api::Completion;
use crate::render::markup::{self, Markup};
use crate::repl::gather::Gatherer;
use crate::repl::prompt;
use crate::session::{KnowledgeBase, OutputSink, Source};

const HISTORY_LENGTH: usize = 5000;

type LineEditor<'a> = Editor<Assistant<'a>, FileHistory>;

/// Runs the REPL. It loads the files itself, since they may have questions for the user.
pub fn converse(base: &mut KnowledgeBase, console: &mut Console, files: &[PathBuf]) -> Status {
    match read_and_run(&RefCell::new(base), console, files) {
        Ok(()) => Status::Success,
        Err(error) => {
            let _ = console.error(io_error(format!("cannot read from the terminal: {error}")));
            Status::Failure
        }
    }
}

fn read_and_run<'a>(
    base: &'a RefCell<&'a mut KnowledgeBase>,
    console: &mut Console,
    files: &[PathBuf],
) -> rustyline::Result<()> {
    let mut terminal = Terminal::open()?;
    terminal.editor.set_helper(Some(Assistant { base }));
    let mut history = History::load(&mut terminal.editor);
    let monitor = base.borrow().monitor();
    startup::load(files, console, |source, console| {
        consult::perform(&mut base.borrow_mut(), source, console, &mut terminal)
    });
    let mut gatherer = Gatherer::default();
    while !console.is_closed() {
        console.flush();
        let first = prompt::first_line(&base.borrow());
        let prompt = if gatherer.is_open() { prompt::continuation(&first) } else { first };
        let (entries, ended) = match terminal.reply(&prompt) {
            // An empty line ends an unfinished statement, and its error then says what is missing.
            Ok(text) if text.trim().is_empty() => (Vec::from_iter(gatherer.take()), false),
            Ok(text) => (gatherer.push_all(&text), false),
            Err(ReadlineError::Eof) => (Vec::from_iter(gatherer.take()), true),
            Err(ReadlineError::Interrupted) => {
                gatherer.take();
                continue;
            }
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                gatherer.take();
                let _ = console.error(io_error("what was typed is not valid UTF-8".to_owned()));
                continue;
            }
            Err(error) => return Err(error),
        };
        monitor.resume();
        for entry in entries {
            history.add(&mut terminal.editor, console, &entry.text);
            if consult::perform(
                &mut base.borrow_mut(),
                &Source::typed(&entry.text),
                console,
                &mut terminal,
            )
            .is_break()
            {
                // Ctrl-C stops the rest of a pasted text too.
                gatherer.take();
                break;
            }
        }
        if ended {
            break;
        }
    }
    Ok(())
}

struct Terminal<H: Helper> {
    editor: Editor<H, FileHistory>,
    /// The input of a terminal that cannot edit lines. With one, the editor only keeps the history.
    dumb: Option<DumbTerminal>,
}

impl<H: Helper> Terminal<H> {
    fn open() -> rustyline::Result<Self> {
        Ok(Self {
            editor: Editor::with_config(config(Paint::of(&io::stdout()))?)?,
            dumb: DumbTerminal::detect(),
        })
    }
}

impl<H: Helper> Keyboard for Terminal<H> {
    fn reply(&mut self, prompt: &Markup) -> rustyline::Result<String> {
        match &mut self.dumb {
            Some(dumb) => dumb.read_line(prompt.as_str()),
            None => {
                self.editor.readline(&(prompt.as_str(), &*Paint::of(&io::stdout()).markup(prompt)))
            }
        }
    }
}

/// The keyboard of a run that has no prompt of its own. It leaves the terminal alone until there is
/// a question.
#[derive(Default)]
pub struct OnDemand(Option<Terminal<()>>);

impl Keyboard for OnDemand {
    fn reply(&mut self, prompt: &Markup) -> rustyline::Result<String> {
        match &mut self.0 {
            Some(terminal) => terminal.reply(prompt),
            None => self.0.insert(Terminal::open()?).reply(prompt),
        }
    }
}

fn config(paint: Paint) -> rustyline::Result<Config> {
    Ok(Config::builder()
        .max_history_size(HISTORY_LENGTH)?
        .completion_type(CompletionType::List)
        .color_mode(if paint == Paint::Colour { ColorMode::Enabled } else { ColorMode::Disabled })
        // With the answers going to a file, the prompt still belongs on the screen.
        .behavior(if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm })
        .build())
}

/// The file that keeps statements across runs, or `None` if there is none or it cannot be written.
struct History(Option<PathBuf>);

impl History {
    fn load(editor: &mut LineEditor<'_>) -> Self {
        let path = Self::path();
        // A device or a pipe could be read for ever, and a first run has no file yet.
        if let Some(path) = path.as_ref().filter(|path| path.is_file()) {
            let _ = editor.load_history(path);
        }
        Self(path.filter(|path| path.is_file() || !path.exists()))
    }

    fn path() -> Option<PathBuf> {
        if let Some(path) = env::var_os("MENO_HISTORY") {
            return (!path.is_empty()).then(|| path.into());
        }
        let state =
            env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
        Some(state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("meno/history"))
    }

    /// Adds a statement and saves it at once, so that a run which is killed loses nothing.
    fn add(&mut self, editor: &mut LineEditor<'_>, console: &mut Console, statement: &str) {
        let _ = editor.add_history_entry(statement);
        let Some(path) = &self.0 else { return };
        let folder = fs::create_dir_all(path.parent().unwrap_or(Path::new("")));
        if let Err(error) =
            folder.map_err(ReadlineError::from).and_then(|()| editor.append_history(path))
        {
            let mut warning =
                notice(format!("cannot save the history in {}: {error}", path.display()));
            warning.help.push(
                "set MENO_HISTORY to another file, or to nothing to keep no history".to_owned(),
            );
            console.warning(warning);
            self.0 = None;
        }
    }
}

/// Completes and highlights the line that is being typed.
struct Assistant<'a> {
    base: &'a RefCell<&'a mut KnowledgeBase>,
}

impl Completer for Assistant<'_> {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let (start, found) = match self.base.try_borrow() {
            Ok(base) => {
                let Completion { start, candidates } = base.complete(&line[..cursor]);
                (start, candidates)
            }
            // A statement is running, so this is the reply to its question.
            Err(_) => (
                0,
                REPLIES
                    .iter()
                    .filter(|word| word.starts_with(&line[..cursor]))
                    .map(|&word| word.into())
                    .collect(),
            ),
        };
        let pair =
            |replacement: String| Pair { display: replacement.trim_end().to_owned(), replacement };
        Ok((start, found.into_iter().map(pair).collect()))
    }
}

impl Highlighter for Assistant<'_> {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        Cow::Owned(paint::colour(markup::highlight(line)))
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

impl Hinter for Assistant<'_> {
    type Hint = String;
}

impl Validator for Assistant<'_> {}

impl Helper for Assistant<'_> {}
