//! The certificates of `satis run`.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use satisfiability::smtlib::Command;
use satisfiability::{AnySolver, Certificate, Certifier, Certify, Error, Result, Solver};

use crate::checks::Checks;
use crate::diagnose;
use crate::files::{create_new, unwritable};
use crate::input::name_within;

/// The options of the built-in solver, which bear on its certificates too.
const OPTIONS: [&str; 3] = ["memory-limit", "random-seed", "easy-conflicts"];

pub(crate) struct Certificates {
    folder: PathBuf,
    /// That of the input.
    stem: String,
    certifier: Certifier,
    checks: Checks,
    is_incomplete: bool,
}

impl Certificates {
    pub(crate) fn in_folder(
        folder: &Path,
        input: &Path,
        solver: &AnySolver,
        options: &[(String, String)],
    ) -> Result<Self> {
        fs::create_dir_all(folder).map_err(|error| unwritable(folder, &error))?;
        let stem = match name_within(input).file_stem() {
            Some(stem) if input != Path::new("-") => stem.to_string_lossy().into(),
            _ => "stdin".into(),
        };
        let options = options.iter().filter(|(name, _)| OPTIONS.contains(&name.trim_start_matches(':')));
        let certifier = options
            .fold(Certifier::suiting(solver.info()), |certifier, (name, value)| certifier.option(name, &**value));
        Ok(Self { folder: folder.into(), stem, certifier, checks: Checks::default(), is_incomplete: false })
    }

    /// Whether some unsat has got none.
    pub(crate) fn is_incomplete(&self) -> bool {
        self.is_incomplete
    }

    /// It must see each command.
    pub(crate) fn follow(&mut self, command: &Command) {
        self.checks.follow(command);
    }

    /// Writes one for the last check, which gave unsat. It fails only if that verdict turns out to be wrong.
    pub(crate) fn add(&mut self, solver: &mut AnySolver) -> Result<()> {
        let number = self.checks.count;
        match self.certify(solver).and_then(|certificate| self.save(&certificate)) {
            Ok(path) => diagnose(format_args!("the certificate for check {number} is {}", path.display())),
            Err(error @ Error::Disagreement(_)) => return Err(error),
            Err(error) => {
                diagnose(format_args!("check {number} gets no certificate: {error}"));
                self.is_incomplete = true;
            }
        }
        Ok(())
    }

    fn certify(&self, solver: &mut AnySolver) -> Result<Certificate> {
        if !self.checks.has_objectives() {
            return solver.certificate_by(&self.certifier);
        }
        // The solver's last check was one of a search, which may have had formulas of its own.
        solver.timeout().into_iter().fold(self.certifier.clone(), Certifier::timeout).certify(self.checks.formulas()?)
    }

    /// A file of that name stays as it is, and is the result if it has the same bytes.
    fn save(&self, certificate: &Certificate) -> Result<PathBuf> {
        let mut bytes = Vec::new();
        certificate.write_to(&mut bytes)?;
        let stem = format!("{}.{}", self.stem, self.checks.count);
        let usual = self.folder.join(format!("{stem}.cert"));
        if fs::metadata(&usual).is_ok_and(|found| found.len() == bytes.len() as u64) && fs::read(&usual)? == bytes {
            return Ok(usual);
        }
        let (path, mut file) = create_new(&self.folder, &stem, "cert")?;
        file.write_all(&bytes).map_err(|error| {
            let _ = fs::remove_file(&path);
            unwritable(&path, &error)
        })?;
        Ok(path)
    }
}
