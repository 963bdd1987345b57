//! What to check: files, or numbered random problems.

use std::collections::HashSet;
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use satisfiability::{Feature, Features};

use super::Arguments;

#[derive(Clone, Copy)]
pub(super) struct Shard {
    offset: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('/').map(|(index, count)| (index.parse::<usize>(), count.parse::<usize>())) {
            Some((Ok(index), Ok(count @ 1..))) if index <= count => {
                Ok(Self { offset: index.checked_sub(1).unwrap_or(count - 1), count })
            }
            _ => Err("expected I/N, with I from 1 to N"),
        }
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Theory {
    All,
    Ints,
    Reals,
    Nonlinear,
    BitVectors,
    Uninterpreted,
    Arrays,
    ConstantArrays,
    Quantifiers,
    Floats,
    Strings,
    Datatypes,
    Recursion,
    Sequences,
    Lambdas,
}

impl Theory {
    pub(super) fn features(self) -> Features {
        match self {
            Self::All => Features::ALL,
            Self::Ints => Feature::Ints.into(),
            Self::Reals => Feature::Reals.into(),
            Self::Nonlinear => Feature::Nonlinear.into(),
            Self::BitVectors => Feature::BitVectors.into(),
            Self::Uninterpreted => Feature::Uninterpreted.into(),
            Self::Arrays => Feature::Arrays.into(),
            Self::ConstantArrays => Feature::Arrays | Feature::ConstantArrays,
            Self::Quantifiers => Feature::Quantifiers.into(),
            Self::Floats => Feature::Floats.into(),
            Self::Strings => Feature::Strings | Feature::Ints,
            Self::Datatypes => Feature::Datatypes.into(),
            Self::Recursion => Feature::Recursion | Feature::Quantifiers | Feature::Uninterpreted | Feature::Ints,
            Self::Lambdas => Feature::Arrays | Feature::Lambdas,
            Self::Sequences => Feature::Sequences | Feature::Ints,
        }
    }
}

#[derive(Clone)]
pub(super) enum Input {
    File(PathBuf),
    /// A path that gives no scripts, and why.
    Unusable(PathBuf, String),
    Random {
        seed: u64,
        number: usize,
    },
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) | Self::Unusable(path, _) => path.display().fmt(f),
            Self::Random { seed, number } => write!(f, "random-{seed}-{number}"),
        }
    }
}

/// The inputs of one shard.
pub(super) struct Inputs {
    files: Vec<Input>,
    seed: u64,
    total: usize,
    shard: Shard,
}

impl Inputs {
    pub(super) fn of(arguments: &Arguments) -> Self {
        let mut files: Vec<Input> = arguments.paths.iter().flat_map(scripts_in).collect();
        // Every shard must see the same list, in whatever order the paths were given.
        files.sort_by_cached_key(Input::to_string);
        let mut seen = HashSet::new();
        files.retain(|input| !matches!(input, Input::File(path) if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone()))));
        Self { total: arguments.random.unwrap_or(files.len()), files, seed: arguments.seed, shard: arguments.shard }
    }

    pub(super) fn len(&self) -> usize {
        self.total.saturating_sub(self.shard.offset).div_ceil(self.shard.count)
    }

    pub(super) fn get(&self, position: usize) -> Option<Input> {
        let number = (position < self.len()).then(|| self.shard.offset + position * self.shard.count)?;
        Some(self.files.get(number).cloned().unwrap_or(Input::Random { seed: self.seed, number }))
    }
}

fn scripts_in(path: &PathBuf) -> Vec<Input> {
    if !path.is_dir() {
        return vec![Input::File(path.clone())];
    }
    let entries = walkdir::WalkDir::new(path).follow_links(true).into_iter().filter_map(|entry| match entry {
        Ok(entry) => {
            let is_script = entry.file_type().is_file()
                && entry.path().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("smt2"));
            is_script.then(|| Input::File(entry.into_path()))
        }
        Err(error) if error.loop_ancestor().is_some() => None,
        Err(error) => Some(Input::Unusable(error.path().unwrap_or(path).into(), error.to_string())),
    });
    let found: Vec<Input> = entries.collect();
    if found.is_empty() {
        vec![Input::Unusable(path.clone(), format!("{} holds no .smt2 file", path.display()))]
    } else {
        found
    }
}
