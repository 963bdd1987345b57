//! One input, checked by all backends.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use satisfiability::smtlib::{Command, Interpreter, Response, Script};
use satisfiability::{Backend, Differential, Disagreement, Error, Fault, Features, Generator, ModelCheck};
use satisfiability::{Opinion, Result, Solver, SolverInfo, Verdict};

use super::Arguments;
use super::inputs::Input;

/// The name under which a file's `:status` is an opinion.
const STATUS: &str = ":status";

pub(super) struct Case {
    pub(super) input: String,
    /// For each check, the backends' opinions, and then that of the file's status if it has one.
    pub(super) checks: Vec<Vec<Opinion>>,
    pub(super) fault: Option<Disagreement>,
    pub(super) saved_at: Option<PathBuf>,
    pub(super) error: Option<Error>,
}

pub(super) struct Examiner<'a> {
    pub(super) members: Vec<SolverInfo>,
    solver: Differential,
    generator: Option<Generator>,
    arguments: &'a Arguments,
}

impl<'a> Examiner<'a> {
    pub(super) fn start(backends: &[Backend], arguments: &'a Arguments) -> Result<Self> {
        if let Some(folder) = &arguments.reduce {
            fs::create_dir_all(folder).map_err(|error| unwritable(folder, &error))?;
        }
        let solvers = backends
            .iter()
            .map(|backend| backend.clone().timeout(arguments.timeout).start())
            .collect::<Result<Vec<_>>>()?;
        let members = solvers.iter().map(|solver| solver.info().clone()).collect();
        let features = arguments.theories.iter().fold(Features::NONE, |all, theory| all | theory.features());
        let generator = arguments.random.map(|_| Generator::new(0, features));
        Ok(Self { members, solver: Differential::new(solvers)?, generator, arguments })
    }

    pub(super) fn examine(&mut self, input: &Input) -> Case {
        let mut case = Case { input: input.to_string(), checks: Vec::new(), fault: None, saved_at: None, error: None };
        case.error =
            self.load(input).and_then(|script| self.run(&script, &mut case)).and_then(|()| self.save(&mut case)).err();
        case
    }

    fn load(&mut self, input: &Input) -> Result<Script> {
        match (input, &mut self.generator) {
            (Input::File(path), _) => crate::open(path)?.collect(),
            (Input::Unusable(_, reason), _) => Err(Error::Invalid(reason.clone())),
            (Input::Random { seed, number }, generator) => {
                let generator = generator.get_or_insert_with(|| Generator::new(0, Features::NONE));
                generator.reseed(seed.rotate_left(32) ^ *number as u64);
                Ok(generator.script())
            }
        }
    }

    fn run(&mut self, script: &Script, case: &mut Case) -> Result<()> {
        self.solver.reset()?;
        let (mut interpreter, mut status) = (Interpreter::new(&mut self.solver), None);
        for (position, command) in script.commands().iter().enumerate() {
            let outcome = match command {
                Command::SetInfo(keyword, value) if keyword == "status" => {
                    status = [Verdict::Sat, Verdict::Unsat].into_iter().find(|verdict| verdict.name() == value);
                    continue;
                }
                Command::Check(_) => interpreter.execute(command),
                Command::Assert { .. }
                | Command::Push(_)
                | Command::Pop(_)
                | Command::Reset
                | Command::ResetAssertions
                | Command::SetOption(..) => {
                    // A refused assertion shows as an error of the checks that it bears on.
                    let _ = interpreter.execute(command);
                    continue;
                }
                _ => continue,
            };
            let mut opinions = interpreter.solver().opinions().to_vec();
            if let (Err(error), true) = (&outcome, opinions.is_empty()) {
                opinions = self.members.iter().map(|member| Opinion::new(member.clone(), Err(error.clone()))).collect();
            }
            let claimed = status.take().map(|verdict| claim(verdict, &opinions));
            opinions.extend(claimed.clone());
            case.checks.push(opinions.clone());
            case.fault = match (outcome, claimed) {
                (Err(Error::Disagreement(found)), _) => Some(Disagreement::new(found.fault, opinions, found.script)),
                (Ok(Response::Verdict(verdict)), Some(claim))
                    if !verdict.is_unknown() && claim.answer.as_ref().ok() != Some(&verdict) =>
                {
                    Some(Disagreement::new(
                        Fault::Verdicts,
                        opinions,
                        script.commands()[..=position].iter().cloned().collect(),
                    ))
                }
                _ => continue,
            };
            break;
        }
        Ok(())
    }

    fn save(&mut self, case: &mut Case) -> Result<()> {
        let (Some(folder), Some(fault)) = (&self.arguments.reduce, &mut case.fault) else { return Ok(()) };
        // A status holds only for the script as it stands, so a fault that rests on it cannot be shrunk.
        let says = |verdict: Verdict| {
            fault.opinions[..self.members.len()].iter().any(|opinion| opinion.answer.as_ref().ok() == Some(&verdict))
        };
        if fault.fault != Fault::Verdicts || (says(Verdict::Sat) && says(Verdict::Unsat)) {
            *fault = self.solver.reduce(fault, self.arguments.reduce_budget);
        }
        let stem = Path::new(&case.input).file_stem().unwrap_or_default().to_string_lossy();
        let (path, file) = create_new(folder, &stem)?;
        let mut out = BufWriter::new(file);
        let summary = [format!("{}: {}", case.input, fault.fault)]
            .into_iter()
            .chain(fault.opinions.iter().map(Opinion::to_string));
        summary.collect::<Vec<_>>().join("\n").split(['\n', '\r']).try_for_each(|line| writeln!(out, "; {line}"))?;
        fault.script.write_to(out)?;
        case.saved_at = Some(path);
        Ok(())
    }
}

fn claim(verdict: Verdict, opinions: &[Opinion]) -> Opinion {
    let is_refuted = verdict.is_unsat() && opinions.iter().any(|opinion| opinion.model == Some(ModelCheck::Holds));
    let mut opinion = Opinion::new(SolverInfo::new(STATUS, ""), Ok(verdict));
    opinion.is_refuted = is_refuted;
    opinion
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display())).into()
}

/// Never overwrites, since inputs in different folders may share a name, and shards share `folder`.
fn create_new(folder: &Path, stem: &str) -> Result<(PathBuf, File)> {
    let mut path = folder.join(format!("{stem}.smt2"));
    let mut number = 1;
    loop {
        match File::create_new(&path) {
            Ok(file) => return Ok((path, file)),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            Err(error) => return Err(unwritable(&path, &error)),
        }
        path = folder.join(format!("{stem}-{number}.smt2"));
    }
}
