//! `pieq lsp`

use super::{Console, Exit, Failure};

/// Serve an editor by the Language Server Protocol, on standard input and output
#[derive(clap::Args)]
#[command(after_help = "An editor starts this command; the chapter \"Editors\" of the book has the set-ups.\n\n\
    Example:\n  pieq lsp --stdio\n\nIn Neovim:\n  vim.lsp.start({ name = 'pieq', cmd = { 'pieq', 'lsp' } })")]
pub struct Args {
    /// Changes nothing; some editors pass it
    #[arg(long = "stdio")]
    _stdio: bool,
}

pub fn run(_args: Args, console: &mut Console) -> Exit {
    if std::io::IsTerminal::is_terminal(&std::io::stdin()) {
        console.eprint("pieq lsp waits for an editor's messages; see `pieq lsp --help`, and leave with Ctrl-C\n");
    }
    match crate::apps::editor::serve() {
        Ok(true) => Ok(()),
        // The protocol asks for status 1 after an end without `shutdown`.
        Ok(false) => Err(Failure::NotOk),
        Err(error) => Err(Failure::Usage(format!("cannot serve the editor: {error}"))),
    }
}
