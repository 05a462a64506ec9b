//! Reads a file and all that it includes, and combines them into one sentence.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::parser::{self, Name, Role, Spellings, Statement};
use super::{File, Refusal, Szs};
use crate::host::Host;
use crate::prover::{Constant, Mode, Predicate, Wff};
use crate::syntax::{Remark, Undecodable, decode};

const MAX_DEPTH: usize = 32;
const MAX_FILES: usize = 10_000;
/// The limit on the size of all files together. A file counts each time that it is included.
const MAX_BYTES: u64 = 256 << 20;

pub struct Problem {
    /// The conjunction of the premises with the denial that all the conjectures hold.
    pub sentence: Wff,
    pub has_conjecture: bool,
}

struct Entry {
    name: Name,
    content: Result<(Role, Wff), Refusal>,
    file: Arc<File>,
}

struct Reader<'a> {
    host: &'a dyn Host,
    library: Option<&'a Path>,
    spellings: Spellings,
    /// The files that are being read, outermost first.
    open: Vec<PathBuf>,
    files: usize,
    bytes: u64,
}

pub fn read(host: &dyn Host, path: &Path, library: Option<&Path>) -> Result<Problem, Refusal> {
    let mut reader = Reader::new(host, library);
    let file = reader.load(path)?;
    assemble(reader.entries(path, &file)?)
}

#[cfg(any(test, fuzzing))]
pub fn from_text(text: &str) -> Result<Problem, Refusal> {
    let file = Arc::new(File { name: String::new(), text: text.into() });
    assemble(Reader::new(&crate::host::MemoryHost::default(), None).entries(Path::new(""), &file)?)
}

fn assemble(entries: Vec<Entry>) -> Result<Problem, Refusal> {
    let (mut premises, mut conjectures) = (Vec::new(), Vec::new());
    let mut negated = false;
    let mut integers = false;
    let mut equality = false;
    for Entry { name, content, file } in entries {
        let (role, wff) = content.map_err(|refusal| refusal.within(&file))?;
        negated |= role == Role::NegatedConjecture;
        integers |= wff.constants().iter().any(|constant| matches!(constant, Constant::Integer(_)));
        equality |= wff.has(&|wff| matches!(wff, Wff::Atom(Predicate::Equal, _)));
        if role == Role::Conjecture { &mut conjectures } else { &mut premises }.push(wff);
        // Provers disagree on what these two combinations mean, so any answer would be wrong for
        // some.
        let (message, help) = if negated && !conjectures.is_empty() {
            (
                "the problem has both a conjecture and a negated conjecture",
                "make one of them an `axiom`",
            )
        } else if integers && equality {
            (
                "the problem has both numbers and equality",
                "write \"1\" for an object that differs from \"2\"",
            )
        } else {
            continue;
        };
        let remark = Remark::new(message).at(name.span, "from here on").help(help);
        return Err(Refusal::new(Szs::Inappropriate, remark).within(&file));
    }
    let has_conjecture = !conjectures.is_empty();
    premises.extend(has_conjecture.then(|| Wff::Join(Mode::All, conjectures).negated()));
    Ok(Problem { sentence: Wff::Join(Mode::All, premises), has_conjecture })
}

impl<'a> Reader<'a> {
    fn new(host: &'a dyn Host, library: Option<&'a Path>) -> Self {
        Self {
            host,
            library,
            spellings: Spellings::default(),
            open: Vec::new(),
            files: 0,
            bytes: 0,
        }
    }

    fn load(&mut self, path: &Path) -> Result<Arc<File>, Refusal> {
        let name = path.display().to_string();
        let too_large = || {
            let limits = format!(
                "{} MiB, {MAX_FILES} files and `include` {MAX_DEPTH} deep",
                MAX_BYTES >> 20
            );
            let remark = Remark::new(format!("with `{name}` the problem is too large"));
            Refusal::new(Szs::GaveUp, remark.help(format!("keep within {limits}")))
        };
        let bytes = self.host.read_at_most(path, MAX_BYTES - self.bytes).map_err(|error| {
            let why = match error.kind() {
                io::ErrorKind::FileTooLarge => return too_large(),
                io::ErrorKind::NotFound => "there is no such file".into(),
                _ => error.to_string(),
            };
            let help = "check the path; an `include` is relative to its file, or to the environment variable `TPTP`";
            Refusal::new(Szs::InputError, Remark::new(format!("cannot read `{name}`: {why}")).help(help))
        })?;
        self.bytes += bytes.len() as u64;
        self.files += 1;
        if self.files > MAX_FILES || self.open.len() > MAX_DEPTH {
            return Err(too_large());
        }
        match decode(bytes) {
            Ok(text) => Ok(Arc::new(File { name, text })),
            Err(Undecodable { lossy, diagnostic }) => Err(Refusal {
                status: Szs::InputError,
                diagnostic,
                file: Some(Arc::new(File { name, text: lossy })),
            }),
        }
    }

    fn entries(&mut self, path: &Path, file: &Arc<File>) -> Result<Vec<Entry>, Refusal> {
        self.open.push(self.host.identity(path));
        let mut entries = Vec::new();
        for statement in
            parser::statements(&file.text, &mut self.spellings).map_err(|it| it.within(file))?
        {
            match statement {
                Statement::Formula { name, content } => {
                    entries.push(Entry { name, content, file: file.clone() })
                }
                Statement::Include { file: name, selection } => {
                    let included = self.include(path, &name).and_then(|all| select(all, selection));
                    entries.extend(included.map_err(|mut refusal| {
                        refusal.diagnostic.remark.span.get_or_insert(name.span);
                        refusal.within(file)
                    })?);
                }
            }
        }
        self.open.pop();
        Ok(entries)
    }

    fn include(&mut self, from: &Path, name: &Name) -> Result<Vec<Entry>, Refusal> {
        let beside = from.parent().unwrap_or(from).join(&name.text);
        let in_library = self.library.map(|library| library.join(&name.text));
        let path = in_library
            .filter(|path| self.host.info(&beside).is_none() && self.host.info(path).is_some())
            .unwrap_or(beside);
        if self.open.contains(&self.host.identity(&path)) {
            let remark = Remark::new(format!("`{}` includes itself", path.display()))
                .at(name.span, "by way of this");
            return Err(Refusal::new(
                Szs::InputError,
                remark.help("remove one `include` from the circle"),
            ));
        }
        let file = self.load(&path)?;
        self.entries(&path, &file)
    }
}

fn select(mut entries: Vec<Entry>, selection: Option<Vec<Name>>) -> Result<Vec<Entry>, Refusal> {
    let Some(selection) = selection else { return Ok(entries) };
    let present: FxHashSet<_> = entries.iter().map(|entry| &entry.name.text).collect();
    if let Some(missing) = selection.iter().find(|name| !present.contains(&name.text)) {
        let remark =
            Remark::new("the included file has no formula of this name").at(missing.span, "");
        return Err(Refusal::new(
            Szs::InputError,
            remark.help("correct the name, or leave it out"),
        ));
    }
    let wanted: FxHashSet<_> = selection.iter().map(|name| &name.text).collect();
    entries.retain(|entry| wanted.contains(&entry.name.text));
    Ok(entries)
}
