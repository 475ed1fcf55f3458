//! `completions`: a script that teaches a shell the commands and flags.

use anyhow::Result;
use clap::Command;
use clap_complete::Shell;

use super::console;
use super::status::Status;

const NAME: &str = "mlfv-report";
/// clap's bash script spells a hyphen in the program's name in two ways, and then never finds a
/// subcommand (clap-rs/clap#6421). So it is made for a name without one, and registered for the real one.
const NAME_FOR_BASH: &str = "mlfv_report";

pub(super) fn main(shell: Shell, mut command: Command) -> Result<Status> {
    let name = if shell == Shell::Bash { NAME_FOR_BASH } else { NAME };
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, name, &mut script);
    let script = String::from_utf8(script)?;
    console::say(script.replace(&format!(" {NAME_FOR_BASH}\n"), &format!(" {NAME}\n")));
    Ok(Status::Success)
}
