//! The journal of `--keep`: a file that holds the saved view of the log.
//!
//! It is brought up to date before each outermost statement is acknowledged.

use std::io;
use std::path::{Path, PathBuf};

use super::context::Context;
use super::failure::{Failure, newer_format};
use super::log::{LogMark, Rewind};
use super::problem::{Error, Notice};
use super::source::Source;
use super::state::State;
use crate::formats::journal::{Records, Refusal, header, read_records, record_line};
use crate::formats::overwrite::Content;
use crate::host::{Host, JournalFile, Unopened, Unwritten};
use crate::syntax::{Code, FormatVersion, Remark};

/// A record whose statements start with this replaces all the records before it.
const RESET: &[u8] = b"reset.\n";

/// The end of a record, in the log and in the file.
#[derive(Clone, Copy)]
struct RecordEnd {
    mark: LogMark,
    offset: u64,
}

/// Invariant: for each of `ends`, the file up to its offset rebuilds the log up to its mark.
pub struct Journal {
    file: Box<dyn JournalFile>,
    path: PathBuf,
    /// The format of the file's header. If that is an older one, each new record names its own.
    version: FormatVersion,
    /// They are in order. With none, the next record must start with `RESET`.
    ends: Vec<RecordEnd>,
}

/// What a journal held when it was opened.
pub struct Resumed {
    /// The numbers of facts and rules, unless the journal is new.
    pub sizes: Option<(usize, usize)>,
    /// The warning about an unfinished last record.
    pub torn: Option<Notice>,
}

impl Journal {
    /// Opens or creates a journal, and has `run_record` run each of its records on `state`.
    pub fn resume(
        host: &dyn Host,
        path: &Path,
        state: &mut State,
        mut run_record: impl FnMut(&mut State, &Source) -> Result<(), Error>,
    ) -> Result<(Self, Resumed), Error> {
        let (mut file, bytes) =
            host.open_journal(path, &header()).map_err(|why| unopened(path, why))?;
        let Records { version, start, records } =
            read_records(&bytes).map_err(|why| unreadable(path, why))?;
        let end = records.last().map_or(start, |last| last.end);
        let torn = (end < bytes.len()).then(|| cut_off(&mut *file, path, &bytes, end));
        let torn = torn.transpose().map_err(|error| unopened(path, error.into()))?;

        let name = path.display().to_string();
        let mut ends = vec![RecordEnd { mark: state.log.mark(), offset: start as u64 }];
        let (mut line, mut counted) = (1, 0);
        for record in &records {
            line += bytes[counted..record.start].iter().filter(|&&byte| byte == b'\n').count();
            counted = record.start;
            run_record(
                state,
                &Source::named(&name, bytes[record.clone()].into())?
                    .starting_at(line)
                    .in_format(version),
            )?;
            if state.log.take_rewind() == Some(Rewind::Replaced) {
                ends.clear();
            }
            ends.push(RecordEnd { mark: state.log.mark(), offset: record.end as u64 });
        }
        let sizes = (!records.is_empty()).then(|| state.sizes());
        Ok((Self { file, path: path.into(), version, ends }, Resumed { sizes, torn }))
    }

    /// Brings the file up to date with the log.
    ///
    /// `will_undo` says whether the caller takes the statement back if this fails.
    pub fn update(
        &mut self,
        state: &mut State,
        will_undo: bool,
        ctx: &mut Context<'_>,
    ) -> Result<(), Failure> {
        // After going back, the log may come to the same marks again with other statements.
        if let Some(rewind) = state.log.take_rewind() {
            self.ends.truncate(self.ends.partition_point(|end| Rewind::To(end.mark) <= rewind));
        }
        self.write(state, ctx).map_err(|mut remark| {
            remark.message += match will_undo {
                true => "; this statement changed nothing",
                false => "; this took effect, but is not in the journal yet",
            };
            (*remark).error(Code::Io).into()
        })
    }

    fn write(&mut self, state: &State, ctx: &mut Context<'_>) -> Result<(), Box<Remark>> {
        let is_current = |end: &RecordEnd| {
            end.offset == self.file.end() && !state.log.mark().has_saved_since(end.mark)
        };
        let has_news = !self.ends.last().is_some_and(is_current);
        if has_news && self.file.is_intact() {
            self.append(state).map_err(|error| {
                let remark =
                    Remark::new(format!("cannot write `{}`: {error}", self.path.display()));
                remark.help("make room on the disk and go on, or `save` to another disk")
            })?;
        }
        // This check follows the write, so that no record is acknowledged in a file that has lost
        // its name.
        if self.file.is_intact() {
            return Ok(());
        }
        let disturbed = format!("another program changed or removed `{}`", self.path.display());
        let remark = match self.rewrite(state) {
            Ok(None) => Remark::new(format!("{disturbed}, so the journal has been written again")),
            Ok(Some(backup)) => Remark::new(format!(
                "{disturbed}, so the journal has been written again; what was there is kept as `{}`",
                backup.display()
            )),
            Err(why) => {
                let remark =
                    Remark::new(format!("{disturbed}, and it cannot be written again: {why}"));
                let remark = remark
                    .help("`save` to another file now, since that journal may lack your work");
                // A question, a `save` or a `quit` has nothing to add, and must still work.
                if has_news {
                    return Err(remark.into());
                }
                remark
            }
        };
        ctx.sink.warning(remark.into());
        Ok(())
    }

    /// Cuts off the records that have been undone, and adds one for what is new in the log.
    fn append(&mut self, state: &State) -> io::Result<()> {
        let (mut statements, since) = match self.ends.last() {
            Some(last) => {
                if last.offset < self.file.end() {
                    self.file.truncate(last.offset)?;
                }
                (Vec::new(), last.mark)
            }
            None => (RESET.into(), LogMark::default()),
        };
        state.log.write_saved(&state.engine, since, &mut statements)?;
        if !statements.is_empty() {
            if self.version != FormatVersion::LATEST {
                statements.splice(0..0, format!("{}\n", FormatVersion::LATEST).into_bytes());
            }
            self.file.append(&[record_line(&statements).as_bytes(), &statements])?;
            self.ends.push(RecordEnd { mark: state.log.mark(), offset: self.file.end() });
        }
        Ok(())
    }

    /// Writes the whole log as a new file, in place of one that another program has disturbed.
    fn rewrite(&mut self, state: &State) -> Result<Option<PathBuf>, Unwritten> {
        let mut statements = RESET.to_vec();
        state.log.write_saved(&state.engine, LogMark::default(), &mut statements)?;
        let head = header() + &record_line(&statements);
        let backup = self
            .file
            .rewrite(&|start| Content::Journal.backup_of(start), &[head.as_bytes(), &statements])?;
        self.version = FormatVersion::LATEST;
        self.ends = vec![RecordEnd { mark: state.log.mark(), offset: self.file.end() }];
        Ok(backup)
    }
}

/// Moves the bytes after the last whole record to a file of their own, and returns the warning.
fn cut_off(
    file: &mut dyn JournalFile,
    path: &Path,
    bytes: &[u8],
    end: usize,
) -> io::Result<Notice> {
    let aside = file.set_aside(&bytes[end..], "torn")?;
    file.truncate(end as u64)?;
    let name = path.display();
    let length = bytes.len() - end;
    let remark = Remark::new(format!(
        "`{name}` ends in {length} bytes of a statement that was never acknowledged"
    ));
    Ok(remark.help(format!("they are set aside in `{}`", aside.display())).into())
}

fn unopened(path: &Path, why: Unopened) -> Error {
    let name = path.display();
    let remark = match why {
        Unopened::Io(error) => Remark::new(format!("cannot keep a journal in `{name}`: {error}"))
            .help("name a file that you may write to, on a disk with room"),
        Unopened::InUse => Remark::new(format!("another meno is keeping `{name}`"))
            .help("quit that one, or `load` the file to read it as it is now"),
        Unopened::ReadOnly => {
            Remark::new(format!("cannot keep a journal in `{name}`: it is read-only"))
                .help("make it writable, or `load` the file to read it as it is")
        }
        Unopened::NotAFile => return unreadable(path, Refusal::NotAJournal),
    };
    Error { code: Code::Io, notice: Box::new(remark.into()) }
}

fn unreadable(path: &Path, refusal: Refusal) -> Error {
    let name = path.display();
    let (code, remark) = match refusal {
        Refusal::NotAJournal => (
            Code::Data,
            Remark::new(format!("`{name}` is not a meno journal, and has not been changed"))
                .help(format!("name a new file; `meno --keep NEW {name}` starts it from a knowledge base")),
        ),
        Refusal::Newer(version) => {
            let newer = newer_format(version);
            (newer.code, Remark { message: format!("`{name}`: {}", newer.remark.message), ..*newer.remark })
        }
        Refusal::Damaged(line) => (
            Code::Data,
            Remark::new(format!(
                "the record on line {line} of `{name}` is damaged or was edited; the file has not been changed"
            ))
            .help(format!("look at that record; `meno --keep NEW {name}` then reads the file without its checksums")),
        ),
    };
    Error { code, notice: Box::new(remark.into()) }
}
