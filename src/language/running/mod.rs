//! The words for what the engine `run` finds.

use crate::calculus::print::Printer;
use crate::engines::run::Meeting;

/// Such as `call of the server on x`. Use the printer that has printed the state, which names the channel.
pub fn describe_meeting(meeting: Meeting, printer: &mut Printer) -> String {
    let kind = if meeting.has_choice {
        "choice"
    } else if meeting.has_server {
        "call of the server"
    } else {
        "communication"
    };
    format!("{kind} on {}", printer.name(meeting.channel))
}
