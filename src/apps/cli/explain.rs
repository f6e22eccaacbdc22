//! `pieq explain`

use super::{Console, Exit, Failure};
use crate::language::report::{Code, Passage, excerpt, nearest};

/// Explain the code of a report: its cause, an example and its cure
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pieq explain lla.context")]
pub struct Args {
    /// Without it, all codes are listed
    code: Option<String>,
}

pub fn run(args: Args, console: &mut Console) -> Exit {
    let Some(wanted) = args.code else {
        for code in Code::ALL {
            console.println(code)?;
        }
        return Ok(());
    };
    let wanted = super::argument::text(&wanted, console)?;
    let code = Code::ALL.iter().find(|code| code.text() == wanted).ok_or_else(|| {
        let near = nearest(&wanted, Code::ALL.iter().map(|code| code.text()));
        let cure = near.map_or("`pieq explain` lists them".into(), |near| format!("did you mean `{near}`?"));
        Failure::Usage(format!("there is no code `{}`; {cure}", excerpt(&wanted)))
    })?;
    console.println(console.style.paint(1, code))?;
    for passage in code.explanation() {
        match passage {
            Passage::Prose(text) => console.print(format_args!("\n{text}\n"))?,
            Passage::Example(text) => {
                console.print(format_args!("\n    {}\n", text.trim_end().replace('\n', "\n    ")))?
            }
        }
    }
    Ok(())
}
