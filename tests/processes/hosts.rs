//! Unix hosts that are killed, fork, reap their own children, ignore `SIGCHLD` or are short of address space.
//!
//! Each case changes its whole process, so it runs as an ignored test in a process of its own.

use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};
use satisfiability::prelude::*;
use satisfiability::{Config, Error, Result, Subprocess};
use serial_test::serial;

use crate::census::{children, eventually, group};
use crate::require;
use crate::support::{hard_problem, skip};

/// Runs the ignored test `name` through `launcher`, which is a program and its first arguments.
fn run_alone(launcher: &[&str], name: &str) -> Result<()> {
    let output = Command::new(launcher[0])
        .args(&launcher[1..])
        .arg(std::env::current_exe()?)
        .args(["--ignored", "--exact", &format!("hosts::{name}"), "--nocapture"])
        .output()?;
    let (stdout, stderr) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success() && stdout.contains("1 passed"), "{}\n{stdout}\n{stderr}", output.status);
    Ok(())
}

fn pid(id: u32) -> Pid {
    Pid::from_raw(id.cast_signed()).unwrap()
}

#[test]
#[serial]
fn a_process_that_got_a_dead_solvers_id_is_left_alone() -> Result<()> {
    let _ = require!("z3");
    // In a namespace of its own, a process may choose the next id.
    let launcher = ["unshare", "--user", "--map-root-user", "--pid", "--fork", "--mount-proc"];
    if !Command::new(launcher[0]).args(&launcher[1..]).arg("true").status().is_ok_and(|status| status.success()) {
        skip("a namespace for process ids");
        return Ok(());
    }
    run_alone(&launcher, "host_that_reaps")
}

#[test]
#[ignore = "it is started by another test"]
fn host_that_reaps() -> Result<()> {
    let solver = Subprocess::z3().start(&Config::default())?;
    let id = solver.process_id().unwrap();
    kill_process(pid(id), Signal::KILL).unwrap();
    waitpid(Some(pid(id)), WaitOptions::empty()).unwrap();

    fs::write("/proc/sys/kernel/ns_last_pid", (id - 1).to_string())?;
    let mut bystander = Command::new("sleep").arg("1").process_group(0).spawn()?;
    assert_eq!(bystander.id(), id);
    drop(solver);
    assert!(bystander.wait()?.success());
    Ok(())
}

#[test]
#[serial]
fn a_host_may_ignore_sigchld() -> Result<()> {
    let _ = require!("z3");
    run_alone(&["env", "--ignore-signal=CHLD"], "host_that_ignores_sigchld")
}

#[test]
#[ignore = "it is started by another test"]
fn host_that_ignores_sigchld() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let broken = folder.path().join("broken");
    fs::write(&broken, "#!/no/such/interpreter\n")?;
    fs::set_permissions(&broken, fs::Permissions::from_mode(0o755))?;
    for program in [folder.path().join("missing"), broken] {
        assert!(matches!(Subprocess::command(program).start(&Config::default()), Err(Error::Unavailable { .. })));
    }

    let mut solver = Subprocess::command("sh").args(["-c", "z3 -in; true"]).start(&Config::default())?;
    assert!(solver.check()?.is_sat());
    let first = solver.process_id().unwrap();
    // Its leader is reaped at once, and the rest of the group must still be stopped.
    kill_process(pid(first), Signal::KILL).unwrap();
    assert!(eventually(|| children().is_empty()));
    assert_eq!(group(first).len(), 1);
    solver.reset()?;
    assert!(solver.check()?.is_sat() && eventually(|| group(first).is_empty()));
    let second = solver.process_id().unwrap();
    drop(solver);
    assert!(children().is_empty() && eventually(|| group(second).is_empty()));
    Ok(())
}

#[test]
#[serial]
fn a_forked_copy_leaves_the_parents_solver_alone() -> Result<()> {
    let _ = require!("z3");
    run_alone(&["env"], "host_that_forks")
}

#[test]
#[ignore = "it is started by another test"]
#[allow(unsafe_code)]
fn host_that_forks() -> Result<()> {
    let x = Int::var("x");
    let mut solver = Subprocess::z3().start(&Config::default())?;
    solver.assert(x.eq(7))?;
    let id = solver.process_id();
    for copy_solves in [false, true] {
        assert!(solver.check()?.is_sat());
        // SAFETY: the only other thread is the test harness, which waits for this one and holds no lock.
        let copy = unsafe { libc::fork() };
        if copy == 0 {
            let is_right = !copy_solves || solver.solve(x.gt(7)).is_ok_and(|model| model.is_none());
            drop(solver);
            // SAFETY: it ends the copy without running the harness's clean-up.
            unsafe { libc::_exit(i32::from(!is_right)) };
        }
        let (_, status) = waitpid(Pid::from_raw(copy), WaitOptions::empty()).unwrap().unwrap();
        assert_eq!(status.exit_status(), Some(0));
        assert_eq!((solver.eval(&x)?, solver.process_id()), (7.into(), id));
    }
    Ok(())
}

#[test]
#[serial]
#[cfg(feature = "z3")]
fn many_flat_assertions_need_no_large_stack() -> Result<()> {
    run_alone(&["sh", "-c", r#"ulimit -v 1500000 && exec "$0" "$@""#], "host_with_little_address_space")
}

#[test]
#[ignore = "it is started by another test"]
#[cfg(feature = "z3")]
fn host_with_little_address_space() -> Result<()> {
    let flags = Bool::vector("flag", 1000);
    let mut solver = "z3-native".parse::<Backend>()?.start()?;
    solver.assert_all((0..400_000).map(|i| &flags[i % 1000] | &flags[i / 400]))?;
    assert!(solver.check()?.is_sat());
    solver.set_timeout(Some(Duration::from_secs(60)));
    assert!(solver.check_assuming(&[!&flags[0]])?.is_unsat());
    Ok(())
}

/// The parent that the next test kills. Its solver is the shell command in `WRAPPER`.
#[test]
#[ignore = "it is started by another test, and never ends"]
fn doomed_parent() -> Result<()> {
    let wrapper = Subprocess::command("bash").args(["-c", &std::env::var("WRAPPER").unwrap()]);
    let mut solver = thread::spawn(move || wrapper.start(&Config::default())).join().unwrap()?;
    println!("\nsolver {}", solver.process_id().unwrap());
    solver.check_assuming(&[hard_problem()]).map(drop)
}

#[test]
#[serial]
fn a_solver_dies_with_its_parent() -> Result<()> {
    const PLAIN: &str = "z3 -in; true";
    const CLOSING: &str = r#"for fd in $(seq 3 250); do eval "exec $fd>&-"; done; z3 -in; true"#;
    let _ = require!("z3");
    for (signal, wrapper) in [(Signal::KILL, PLAIN), (Signal::TERM, PLAIN), (Signal::KILL, CLOSING)] {
        let mut parent = Command::new(std::env::current_exe()?)
            .args(["doomed_parent", "--ignored", "--nocapture"])
            .env("WRAPPER", wrapper)
            .stdout(Stdio::piped())
            .spawn()?;
        let mut lines = BufReader::new(parent.stdout.take().unwrap()).lines().map_while(std::io::Result::ok);
        let solver: u32 = lines.find_map(|line| line.strip_prefix("solver ")?.parse().ok()).unwrap();
        thread::sleep(Duration::from_millis(200));
        assert_eq!(group(solver).len(), 2);
        kill_process(Pid::from_child(&parent), signal).unwrap();
        parent.wait()?;
        assert!(eventually(|| group(solver).is_empty()), "{signal:?}, {wrapper}");
    }
    Ok(())
}
