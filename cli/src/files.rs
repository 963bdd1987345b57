//! The files that commands write.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use satisfiability::{Error, Result};

pub(crate) fn unwritable(path: &Path, error: &impl Display) -> Error {
    io::Error::other(format!("cannot write {}: {error}", path.display())).into()
}

/// Never overwrites, since inputs in different folders may share a name, and shards share `folder`.
pub(crate) fn create_new(folder: &Path, stem: &str, extension: &str) -> Result<(PathBuf, File)> {
    let mut path = folder.join(format!("{stem}.{extension}"));
    let mut number = 1;
    loop {
        match File::create_new(&path) {
            Ok(file) => return Ok((path, file)),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            Err(error) => return Err(unwritable(&path, &error)),
        }
        path = folder.join(format!("{stem}-{number}.{extension}"));
    }
}
