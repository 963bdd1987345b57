//! What is different on Windows: how a program is named, found and stopped.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{env, fs};

use satisfiability::prelude::*;
use satisfiability::{Config, Error, FailureKind, Result, Subprocess};
use serial_test::serial;

use crate::census::{eventually, group};
use crate::support::hard_problem;
use crate::{mock, require};

fn z3_exe() -> PathBuf {
    let folders = env::var_os("PATH").unwrap();
    env::split_paths(&folders).map(|folder| folder.join("z3.exe")).find(|file| file.exists()).unwrap()
}

#[test]
#[serial]
fn a_command_line_takes_windows_paths() -> Result<()> {
    let _ = require!("z3");
    let folder = tempfile::tempdir()?;
    let [plain, awkward] = ["O'Brien", "Program Files (x86), too"].map(|name| folder.path().join(name));
    for place in [&plain, &awkward] {
        fs::create_dir(place)?;
        fs::copy(z3_exe(), place.join("z3.exe"))?;
    }
    let [plain, awkward] = [plain.display(), awkward.display()];
    for line in [
        format!(r"cmd:{plain}\z3.exe -in"),
        format!(r"cmd:{plain}\Z3 -in"),
        format!(r#"cmd:"{awkward}\z3.exe" -in"#),
        format!(r#"diff:cmd:{plain}\z3 -in,cmd:'{awkward}\z3' -in"#),
    ] {
        let name = line.parse::<Backend>()?.to_string();
        let backend: Backend = name.parse()?;
        assert_eq!(backend.to_string(), name);
        assert!(backend.start()?.check()?.is_sat(), "{line}");
    }
    Ok(())
}

#[test]
#[serial]
fn a_batch_file_on_the_path_is_a_solver() -> Result<()> {
    let _ = require!("z3");
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("wrapped.cmd"), format!("@\"{}\" %*\r\n", z3_exe().display()))?;
    let inherited = env::var_os("PATH").unwrap();
    let path = env::join_paths(env::split_paths(&inherited).chain([folder.path().into()])).unwrap();
    let start = || Subprocess::z3().program("wrapped").start(&Config::default());
    let mut solver = temp_env::with_var("PATH", Some(path), start)?;
    let id = solver.process_id().unwrap();
    assert!(solver.check()?.is_sat());
    assert_eq!(group(id).len(), 2);
    drop(solver);
    assert!(eventually(|| group(id).is_empty()));
    Ok(())
}

#[test]
#[serial]
fn the_arguments_of_a_batch_file_stay_text() -> Result<()> {
    let _ = require!("z3");
    let folder = tempfile::tempdir()?;
    let [script, noted, marker] = ["with space.bat", "noted", "marker"].map(|name| folder.path().join(name));
    fs::write(&script, format!("@echo %1 >\"{}\"\r\n@\"{}\" -in\r\n", noted.display(), z3_exe().display()))?;
    let start = |argument: &str| Subprocess::command(&script).args([argument]).start(&Config::default());
    let argument = format!("a&echo>{}", marker.display());
    assert!(start(&argument)?.check()?.is_sat());
    assert!(fs::read_to_string(noted)?.contains(&argument) && !marker.exists());
    for refused in ["%PATH%", "a\"b", "a\nb"] {
        assert!(start(refused).unwrap_err().to_string().contains("cmd.exe would interpret it"));
    }
    Ok(())
}

#[test]
#[serial]
fn a_program_that_is_no_solver_is_named() {
    let error = Subprocess::z3().program(r"C:\no\such\z3").start(&Config::default()).unwrap_err();
    assert!(matches!(error, Error::Unavailable { .. }) && error.to_string().contains(r"`C:\no\such\z3 -in"), "{error}");
    let exiting = Subprocess::command("cmd").args(["/c", "exit", "3"]);
    let mute = mock::always("mute").reply_timeout(Duration::from_millis(100));
    for (program, kind) in [(exiting, FailureKind::Crashed), (mute, FailureKind::Unresponsive)] {
        let error = program.start(&Config::default()).unwrap_err();
        assert!(matches!(&error, Error::Solver(failure) if failure.kind == kind), "{error}");
    }
}

/// Runs the ignored test `name` in a process of its own, and gives the id of its first solver too.
fn start_parent(name: &str) -> Result<(Child, u32)> {
    let arguments = [name, "--ignored", "--nocapture"];
    let mut parent = Command::new(env::current_exe()?).args(arguments).stdout(Stdio::piped()).spawn()?;
    let mut lines = BufReader::new(parent.stdout.take().unwrap()).lines().map_while(std::io::Result::ok);
    let solver = lines.find_map(|line| line.strip_prefix("solver ")?.parse().ok()).unwrap();
    Ok((parent, solver))
}

/// The parent that the next test kills.
#[test]
#[ignore = "it is started by another test, and never ends"]
fn doomed_parent() -> Result<()> {
    let mut solver = std::thread::spawn(|| mock::always("none").start(&Config::default())).join().unwrap()?;
    println!("\nsolver {}", solver.process_id().unwrap());
    solver.check_assuming(&[hard_problem()]).map(drop)
}

#[test]
#[serial]
fn a_solver_dies_with_its_parent() -> Result<()> {
    let _ = require!("z3");
    let (mut parent, solver) = start_parent("doomed_parent")?;
    // An idle Z3 would end by itself with its input.
    std::thread::sleep(Duration::from_millis(500));
    assert_eq!(group(solver).len(), 2);
    parent.kill()?;
    parent.wait()?;
    assert!(eventually(|| group(solver).is_empty()));
    Ok(())
}

/// The parent that the next test kills.
#[test]
#[ignore = "it is started by another test, and never ends"]
fn restless_parent() -> Result<()> {
    let start = || Subprocess::yices().start(&Config::default());
    println!("\nsolver {}", start()?.process_id().unwrap());
    loop {
        start()?;
    }
}

#[test]
#[serial]
fn a_solver_dies_with_a_parent_that_is_just_starting_it() -> Result<()> {
    let _ = require!("yices");
    for round in 0..20 {
        let (mut parent, _) = start_parent("restless_parent")?;
        std::thread::sleep(Duration::from_millis(7 * round));
        parent.kill()?;
        parent.wait()?;
        assert!(eventually(|| group(parent.id()).is_empty()), "in round {round}");
    }
    Ok(())
}

#[test]
#[serial]
fn replies_that_z3_holds_back_arrive() -> Result<()> {
    let _ = require!("z3");
    for arguments in [&[][..], &["smtlib2_compliant=true"]] {
        let mut solver = Subprocess::z3().args(arguments).start(&Config::default())?;
        assert!(solver.check()?.is_sat());
        assert!(solver.statistics()?.counters.contains_key("rlimit-count"));
        let error = solver.raw("(get-value (undeclared))").unwrap_err();
        assert!(matches!(&error, Error::Solver(failure) if failure.kind == FailureKind::Rejected), "{error}");
    }
    Ok(())
}

#[test]
#[serial]
fn what_this_build_of_yices_lacks_is_no_crash() -> Result<()> {
    let x = Int::var("x");
    let mut solver = require!("yices").start()?;
    let error = solver.solve((&x * &x).eq(4)).unwrap_err();
    assert!(matches!(&error, Error::Unsupported { feature, .. } if feature.contains("non-linear")), "{error}");
    assert!(solver.solve(x.eq(4))?.is_some());
    Ok(())
}
