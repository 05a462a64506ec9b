//! The REPL's input when it is not a terminal. rustyline would drop an unfinished last statement.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{mem, str, thread};

use super::console::{Console, io_error, notice};
use crate::repl::gather::{self, Entry, Gatherer};
use crate::session::{Error, KnowledgeBase, OutputSink, Place, Source};
use crate::syntax::{Code, FormatVersion};

const CHUNK: usize = 16 * 1024;
/// How long a statement without its full stop waits for a line that continues it: a moment if the
/// writer may be waiting for the answer, and longer if the text was plainly cut in mid-flow.
const MOMENT: Duration = Duration::from_millis(20);
const MID_FLOW: Duration = Duration::from_secs(2);

pub fn converse(base: &mut KnowledgeBase, console: &mut Console) {
    let mut input = Lines::from_stdin();
    let mut gatherer = Gatherer::default();
    // A statement with bytes that are not text is gathered to its end, and then refused whole.
    let mut spoiled = None;
    // The input is one text, so a `format` statement holds for the entries after it.
    let mut version = FormatVersion::LATEST;
    while !console.is_closed() {
        let Some(bytes) = input.next(|| console.flush()) else { break };
        let number = gatherer.next_line();
        let bytes =
            bytes.strip_prefix("\u{feff}".as_bytes()).filter(|_| number == 1).unwrap_or(&bytes);
        if let Err(error) = str::from_utf8(bytes) {
            spoiled.get_or_insert_with(|| not_text(bytes, error.valid_up_to(), number));
        }
        let continued =
            |so_far: &str| input.peek().is_some_and(|next| gather::continues(so_far, &next));
        let entry = gatherer.push(String::from_utf8_lossy(bytes).trim_end_matches('\r'), continued);
        if !gatherer.is_open() {
            run(base, console, entry, spoiled.take(), &mut version);
        }
    }
    if let Some(error) = input.failure {
        let _ = console.error(io_error(format!("cannot read standard input: {error}")));
    } else if !console.is_closed() {
        run(base, console, gatherer.take(), spoiled, &mut version);
    }
}

fn run(
    base: &mut KnowledgeBase,
    console: &mut Console,
    entry: Option<Entry>,
    spoiled: Option<Error>,
    version: &mut FormatVersion,
) {
    let _ = match (spoiled, entry) {
        (Some(error), _) => console.error(error),
        (None, Some(entry)) => {
            let source = Source::typed(&entry.text).starting_at(entry.line).in_format(*version);
            if entry.text.contains("format") {
                *version = source.statements().last_version();
            }
            console.perform(base, &source)
        }
        (None, None) => return,
    };
}

pub fn not_text(bytes: &[u8], valid: usize, line: usize) -> Error {
    const CONTEXT: usize = 40;
    let before: Vec<char> = String::from_utf8_lossy(&bytes[..valid]).chars().collect();
    let mut excerpt: String = before[before.len().saturating_sub(CONTEXT)..].iter().collect();
    let mark = excerpt.len()..excerpt.len() + char::REPLACEMENT_CHARACTER.len_utf8();
    excerpt.extend(String::from_utf8_lossy(&bytes[valid..]).trim_end().chars().take(CONTEXT));
    let label = format!("the byte 0x{:02X}", bytes[valid]);
    let mut notice = notice("the input is not valid UTF-8".to_owned());
    let (column, end) = (before.len() + 1, (line, before.len() + 2));
    notice.place = Some(Place { file: None, line, column, end, excerpt, mark, label });
    notice.help.push(
        "convert the text to UTF-8; `meno run -` also reads UTF-16 with a byte-order mark"
            .to_owned(),
    );
    Error { code: Code::Syntax, notice: Box::new(notice) }
}

/// Lines of bytes. A thread reads them, so that looking ahead need not block.
struct Lines {
    chunks: Receiver<io::Result<Vec<u8>>>,
    whole: VecDeque<Vec<u8>>,
    partial: Vec<u8>,
    mid_flow: bool,
    ended: bool,
    failure: Option<io::Error>,
}

impl Lines {
    fn from_stdin() -> Self {
        let (sender, chunks) = mpsc::sync_channel(4);
        let reader = move || {
            let mut buffer = vec![0; CHUNK];
            loop {
                let chunk = match io::stdin().read(&mut buffer) {
                    Ok(0) => return,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                    read => read.map(|length| buffer[..length].to_vec()),
                };
                let failed = chunk.is_err();
                if sender.send(chunk).is_err() || failed {
                    return;
                }
            }
        };
        let failure = thread::Builder::new().spawn(reader).err();
        Self {
            chunks,
            whole: VecDeque::new(),
            partial: Vec::new(),
            mid_flow: false,
            ended: false,
            failure,
        }
    }

    /// Returns the next line. `before_waiting` is called before it blocks, since the writer may be
    /// waiting for an answer.
    fn next(&mut self, before_waiting: impl FnOnce()) -> Option<Vec<u8>> {
        if self.whole.is_empty() {
            before_waiting();
        }
        while self.whole.is_empty() && self.receive(Duration::MAX) {}
        self.whole.pop_front()
    }

    /// Looks at the next line that is not blank, if it comes soon.
    fn peek(&mut self) -> Option<String> {
        let mut place = 0;
        loop {
            match self.whole.get(place).map(|line| String::from_utf8_lossy(line).into_owned()) {
                Some(line) if gather::is_blank(&line) => place += 1,
                Some(line) => return Some(line),
                None if self.receive(if self.mid_flow { MID_FLOW } else { MOMENT }) => {}
                None => return None,
            }
        }
    }

    /// Waits for more input, and returns whether anything came.
    fn receive(&mut self, patience: Duration) -> bool {
        if self.ended {
            return false;
        }
        match self.chunks.recv_timeout(patience) {
            Ok(Ok(chunk)) => {
                for piece in chunk.split_inclusive(|&byte| byte == b'\n') {
                    self.partial.extend_from_slice(piece);
                    if self.partial.pop_if(|byte| *byte == b'\n').is_some() {
                        self.whole.push_back(mem::take(&mut self.partial));
                    }
                }
                self.mid_flow = chunk.len() == CHUNK || !self.partial.is_empty();
            }
            Ok(Err(error)) => (self.failure, self.ended) = (Some(error), true),
            Err(RecvTimeoutError::Timeout) => return false,
            Err(RecvTimeoutError::Disconnected) => {
                self.ended = true;
                self.whole
                    .extend(Some(mem::take(&mut self.partial)).filter(|last| !last.is_empty()));
            }
        }
        true
    }
}
