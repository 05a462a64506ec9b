//! Reads and writes the files that statements name, within the policy and through the host.

use std::io::{self, Write};
use std::path::PathBuf;

use super::context::Context;
use super::failure::Failure;
use super::source::MAX_FILE;
use crate::engine::Engine;
use crate::formats::overwrite::Content;
use crate::syntax::ast::Name;
use crate::syntax::{Code, Diagnostic, Remark};

/// Writes the contents of a file.
type Contents<'a> = &'a mut dyn FnMut(&mut dyn Write) -> io::Result<()>;

/// Resolves the name of a file that is about to be read. The file must be allowed, and fit in
/// memory.
pub fn path_to_read(
    engine: &Engine,
    file: &Name<'_>,
    ctx: &Context<'_>,
) -> Result<PathBuf, Failure> {
    let path = ctx.path_of(file);
    let host = &**ctx.env.host();
    ctx.env.policy.check_read(host, &path, file)?;
    // A file that is too large for any machine gets an error of its own when it is read.
    let size = host.info(&path).map(|it| it.size).filter(|&size| size <= MAX_FILE);
    engine.check_memory(size.unwrap_or(0) as usize)?;
    Ok(path)
}

/// Writes answers, an export or a picture.
pub fn write_output(
    file: &Name<'_>,
    ctx: &mut Context<'_>,
    contents: Contents<'_>,
) -> Result<(), Diagnostic> {
    let is_imported = ctx.env.is_only_imported(&ctx.path_of(file));
    let content = if is_imported { Content::OutputOverImport } else { Content::Output };
    write_file(file, content, ctx, contents).map(drop)
}

/// Writes a file, and returns the name under which the old one was kept, if it had to be.
pub fn write_file(
    file: &Name<'_>,
    content: Content,
    ctx: &mut Context<'_>,
    contents: Contents<'_>,
) -> Result<Option<PathBuf>, Diagnostic> {
    ctx.env.policy.check_write(file)?;
    let path = ctx.path_of(file);
    let written = ctx.env.host().replace(&path, &|start| content.backup_of(start), contents);
    let backup = written.map_err(|why| {
        let help = match file.text.starts_with("~/") {
            true => "meno does not expand `~`: write the folder out",
            false => why.help(),
        };
        let remark = Remark::new(format!("cannot write `{}`: {why}", path.display()));
        remark.at(file.span, "").help(help).error(Code::Io)
    })?;
    ctx.env.note_written(&path);
    if let Some(backup) = &backup {
        let old = path.display();
        let kept = backup.display();
        let message = format!(
            "the new `{old}` lacks some of what the old one held, so that is kept as `{kept}`"
        );
        // `Context::warn` would drop this for a statement that is run again with a reply.
        ctx.sink.backup(ctx.source.notice(Remark::new(message).at(file.span, ""), ctx.span));
    }
    Ok(backup)
}
