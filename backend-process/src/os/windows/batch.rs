//! Batch files, which only `cmd.exe` can run. Their arguments must reach them as text.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{env, io};

use windows_spawn::Command;

/// No quoting keeps `cmd.exe` from acting on these.
const UNQUOTABLE: [char; 4] = ['"', '%', '\r', '\n'];

/// The command that runs `file`, which may be a batch file.
pub(super) fn command_for<'a>(file: &Path, arguments: impl Iterator<Item = &'a OsStr>) -> io::Result<Command> {
    let extension = file.extension().unwrap_or_default();
    if !extension.eq_ignore_ascii_case("bat") && !extension.eq_ignore_ascii_case("cmd") {
        let mut command = Command::new(file);
        command.args(arguments);
        return Ok(command);
    }
    let mut line = quoted(file.as_os_str())?;
    for argument in arguments {
        line += " ";
        line += &quoted(argument)?;
    }
    let system = PathBuf::from(env::var_os("SystemRoot").unwrap_or_else(|| OsString::from(r"C:\Windows")));
    let mut command = Command::new(system.join(r"System32\cmd.exe"));
    // These turn off start-up commands and `!variables!`, and take just the outer quotes off the line.
    command.args(["/d", "/v:off", "/s", "/c"]).raw_arg(format!("\"{line}\""));
    Ok(command)
}

fn quoted(word: &OsStr) -> io::Result<String> {
    let Some(text) = word.to_str().filter(|text| !text.contains(UNQUOTABLE)) else {
        let message = format!("a batch file cannot be run with {word:?}, since cmd.exe would interpret it");
        return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
    };
    let is_plain = |character: char| character.is_ascii_alphanumeric() || r"\:.-_".contains(character);
    if !text.is_empty() && text.chars().all(is_plain) {
        return Ok(text.into());
    }
    // The program that it is passed on to would take a last backslash for an escape of the quote.
    let last_backslashes = &text[text.trim_end_matches('\\').len()..];
    Ok(format!("\"{text}{last_backslashes}\""))
}
