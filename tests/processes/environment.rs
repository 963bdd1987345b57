//! `Backend::auto` and the environment.

use satisfiability::prelude::*;
use serial_test::serial;

fn auto(variable: Option<&str>, path: &std::path::Path) -> String {
    let settings = [("SATISFIABILITY_BACKEND", variable.map(std::ffi::OsStr::new)), ("PATH", Some(path.as_os_str()))];
    temp_env::with_vars(settings, || {
        Backend::auto().map_or_else(|error| error.to_string(), |backend| backend.to_string())
    })
}

#[test]
#[serial]
fn auto_follows_the_variable_then_the_build_then_the_path() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    let native = [("z3-native", cfg!(feature = "z3")), ("cvc5-native", cfg!(feature = "cvc5"))]
        .into_iter()
        .find_map(|(name, is_built)| is_built.then_some(name));
    match native.or(cfg!(feature = "builtin").then_some("builtin")) {
        Some(name) => assert_eq!(auto(None, folder.path()), name),
        None => assert!(auto(None, folder.path()).contains("pip install z3-solver")),
    }

    let program = folder.path().join("yices-smt2").with_extension(std::env::consts::EXE_EXTENSION);
    std::fs::copy(std::env::current_exe()?, program)?;
    assert_eq!(auto(Some(""), folder.path()), native.unwrap_or("yices"));
    assert_eq!(auto(Some("cvc5"), folder.path()), "cvc5");
    assert_eq!(auto(Some("diff:z3, yices"), folder.path()), "diff:z3,yices");
    assert!(auto(Some("z4"), folder.path()).starts_with("SATISFIABILITY_BACKEND: unknown backend `z4`"));
    Ok(())
}
