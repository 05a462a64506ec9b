//! `--keep`: the transcript on the disk, brought up to date before each statement is acknowledged.

use std::io;
use std::path::{Path, PathBuf};

use super::base::Turn;
use super::failure::Failure;
use super::reloading::Deaf;
use super::saving::newer_format;
use super::transcript::TranscriptMark;
use super::{Error, KnowledgeBase, Notice, Source};
use crate::formats::journal::{self, Refusal};
use crate::formats::overwrite::Content;
use crate::host::{DefaultHost, Host, JournalFile, Unopened, Unwritten};
use crate::syntax::ast::Statement;
use crate::syntax::{Code, Reader, Remark};

/// A record that starts with this replaces all the records before it.
const RESET: &[u8] = b"reset.\n";

pub(super) struct Keeper {
    file: Box<dyn JournalFile>,
    path: PathBuf,
    /// The transcript as of the end of each record, with where that is. Empty if the file must start afresh.
    stages: Vec<(TranscriptMark, u64)>,
}

/// What `--keep` found.
pub struct Resumed {
    /// The facts and the rules, unless the journal is new.
    pub sizes: Option<(usize, usize)>,
    pub torn: Option<Notice>,
}

fn refusal(path: &Path, refusal: Result<Refusal, Unopened>) -> Error {
    let name = path.display();
    let (code, remark) = match refusal {
        Err(Unopened::Io(error)) => (
            Code::Io,
            Remark::new(format!("cannot keep a journal in `{name}`: {error}"))
                .help("name a file that you may write to, on a disk with room"),
        ),
        Err(Unopened::InUse) => (
            Code::Io,
            Remark::new(format!("another meno is keeping `{name}`"))
                .help("quit that one, or `load` the file to read it as it is now"),
        ),
        Err(Unopened::ReadOnly) => (
            Code::Io,
            Remark::new(format!("cannot keep a journal in `{name}`: it is read-only"))
                .help("make it writable, or `load` the file to read it as it is"),
        ),
        Ok(Refusal::NotAJournal) | Err(Unopened::NotAFile) => (
            Code::Data,
            Remark::new(format!("`{name}` is not a meno journal, and has not been changed"))
                .help(format!("name a new file; `meno --keep NEW {name}` starts it from a knowledge base")),
        ),
        Ok(Refusal::Newer(version)) => {
            let newer = newer_format(version);
            (newer.code, Remark { message: format!("`{name}`: {}", newer.remark.message), ..*newer.remark })
        }
        Ok(Refusal::Damaged(line)) => (
            Code::Data,
            Remark::new(format!(
                "the record on line {line} of `{name}` is damaged or was edited; the file has not been changed"
            ))
            .help(format!("look at that record; `meno --keep NEW {name}` then reads the file without its checksums")),
        ),
    };
    Error { code, notice: Box::new(remark.into()) }
}

impl KnowledgeBase {
    /// Resumes from a journal, or starts one. The base is empty.
    pub(crate) fn keep(&mut self, path: &Path) -> Result<Resumed, Error> {
        let (mut file, bytes) =
            DefaultHost.open_journal(path, &journal::header()).map_err(|it| refusal(path, Err(it)))?;
        let (start, records) = journal::read_records(&bytes).map_err(|it| refusal(path, Ok(it)))?;
        let end = records.last().map_or(start, |last| last.end);
        let mut cut_off = || {
            Ok((bytes.len() - end, file.set_aside(&bytes[end..], "torn")?))
                .and_then(|torn| file.truncate(end as u64).map(|()| torn))
        };
        let torn = (end < bytes.len()).then(&mut cut_off).transpose().map_err(|it| refusal(path, Err(it.into())))?;
        let name = path.display().to_string();
        let (mut stages, mut line, mut counted) = (vec![(self.transcript.mark(), start as u64)], 1, 0);
        for record in &records {
            line += bytes[std::mem::replace(&mut counted, record.start)..record.start]
                .iter()
                .filter(|&&it| it == b'\n')
                .count();
            let source = Source::named(&name, bytes[record.clone()].into())?.starting_at(line);
            if self.run_record(&source)? {
                stages.clear();
            }
            stages.push((self.transcript.mark(), record.end as u64));
        }
        self.keeper = Some(Keeper { file, path: path.into(), stages });
        let torn = torn.map(|(length, aside)| {
            let remark =
                Remark::new(format!("`{name}` ends in {length} bytes of a statement that was never acknowledged"));
            remark.help(format!("they are set aside in `{}`", aside.display())).into()
        });
        Ok(Resumed { sizes: (!records.is_empty()).then(|| self.sizes()), torn })
    }

    /// One `undo` takes it back, as it would have before. True if it starts the base afresh.
    fn run_record(&mut self, source: &Source) -> Result<bool, Error> {
        let (mut is_afresh, mut is_remembered) = (false, false);
        for parsed in Reader::new(source.text(), source.ending) {
            is_afresh |= parsed.as_ref().is_ok_and(|it| matches!(it.statement, Statement::Reset));
            let (changes, mut deaf) = (self.history.len(), Deaf);
            let mut turn = Turn::new(source, &parsed, &mut deaf);
            if let Err(Some(mut error)) = self.run_outermost(parsed, &mut turn) {
                error
                    .notice
                    .help
                    .push("the journal has not been changed; correct a copy of it, and `load` that".into());
                return Err(error);
            }
            if self.history.len() != changes && (std::mem::replace(&mut is_remembered, true) || is_afresh) {
                self.history.truncate(self.history.len().saturating_sub(1));
            }
        }
        Ok(is_afresh)
    }

    /// For when the base has been replaced by another.
    pub(super) fn restart_keeping(&mut self) {
        self.keeper.iter_mut().for_each(|keeper| keeper.stages.clear());
    }

    /// For when the transcript goes back: it may come to the same marks again, with other statements.
    pub(super) fn keep_only_up_to(&mut self, mark: TranscriptMark) {
        if let Some(Keeper { stages, .. }) = &mut self.keeper {
            stages.truncate(stages.partition_point(|&(stage, _)| stage <= mark));
        }
    }

    fn write_through(&mut self, keeper: &mut Keeper) -> io::Result<()> {
        let now = self.transcript.mark();
        let (mut statements, since) = match keeper.stages.last() {
            Some(&(since, end)) => {
                if end < keeper.file.end() {
                    keeper.file.truncate(end)?;
                }
                (Vec::new(), since)
            }
            None => (RESET.into(), TranscriptMark::default()),
        };
        self.transcript.write(&self.engine, since, &mut statements)?;
        if !statements.is_empty() {
            keeper.file.append(&[journal::record_line(&statements).as_bytes(), &statements])?;
            keeper.stages.push((now, keeper.file.end()));
        }
        Ok(())
    }

    /// Writes the whole transcript as a new journal, in place of one that another program has disturbed.
    fn rewrite_journal(&self, keeper: &mut Keeper) -> Result<Option<PathBuf>, Unwritten> {
        let mut statements = RESET.to_vec();
        self.transcript.write(&self.engine, TranscriptMark::default(), &mut statements)?;
        let head = journal::header() + &journal::record_line(&statements);
        let backup =
            keeper.file.rewrite(&|start| Content::Journal.backup_of(start), &[head.as_bytes(), &statements])?;
        keeper.stages = vec![(self.transcript.mark(), keeper.file.end())];
        Ok(backup)
    }

    /// `is_undone` says what the caller does with a statement that cannot be written.
    pub(super) fn update_keeper(&mut self, is_undone: bool, turn: &mut Turn<'_>) -> Result<(), Failure> {
        let Some(mut keeper) = self.keeper.take() else { return Ok(()) };
        let written = self.update(&mut keeper, turn);
        self.keeper = Some(keeper);
        written.map_err(|mut remark| {
            remark.message += match is_undone {
                true => "; this statement changed nothing",
                false => "; this took effect, but is not in the journal yet",
            };
            (*remark).error(Code::Io).into()
        })
    }

    fn update(&mut self, keeper: &mut Keeper, turn: &mut Turn<'_>) -> Result<(), Box<Remark>> {
        let has_news = keeper.stages.last() != Some(&(self.transcript.mark(), keeper.file.end()));
        if has_news && keeper.file.is_intact() {
            self.write_through(keeper).map_err(|error| {
                let remark = Remark::new(format!("cannot write `{}`: {error}", keeper.path.display()));
                remark.help("make room on the disk and go on, or `save` to another disk")
            })?;
        }
        // This check follows the write, so that a record never counts while it is in a file without the name.
        if keeper.file.is_intact() {
            return Ok(());
        }
        let disturbed = format!("another program changed or removed `{}`", keeper.path.display());
        let remark = match self.rewrite_journal(keeper) {
            Ok(None) => Remark::new(format!("{disturbed}, so the journal has been written again")),
            Ok(Some(backup)) => Remark::new(format!(
                "{disturbed}, so the journal has been written again; what was there is kept as `{}`",
                backup.display()
            )),
            Err(why) => {
                let remark = Remark::new(format!("{disturbed}, and it cannot be written again: {why}"));
                let remark = remark.help("`save` to another file now, since that journal may lack your work");
                // A question, a `save` or a `quit` has nothing to add, and must still work.
                if has_news {
                    return Err(remark.into());
                }
                remark
            }
        };
        turn.sink.warning(remark.into());
        Ok(())
    }
}
