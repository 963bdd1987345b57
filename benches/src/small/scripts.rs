//! Problems over small integers as SMT-LIB scripts, made from a seed. They are written as a user would.

use std::fmt::Display;

use anyhow::{Result, bail};
use fastrand::Rng;

pub const WORKLOADS: [&str; 8] = ["sudoku", "golomb", "colouring", "magic", "timetable", "packing", "shop", "tour"];

pub fn script(workload: &str, seed: u64) -> Result<String> {
    let mut script = Script { lines: vec!["(set-logic QF_LIA)".into()], rng: Rng::with_seed(seed), objective: None };
    match workload {
        "sudoku" => script.sudoku(4),
        "golomb" => script.golomb(9, 44),
        "colouring" => script.colouring(4, 150, 640),
        "magic" => script.magic(6),
        "timetable" => script.timetable(10, 15, 30),
        "packing" => script.packing(30, 100),
        "shop" => script.shop(8),
        "tour" => script.tour(40),
        _ => bail!("no such workload"),
    }
    let minimize = script.objective.iter().map(|objective| format!("(minimize {objective})"));
    let get_value = script.objective.iter().map(|objective| format!("(get-value ({objective}))"));
    let lines = script.lines.iter().cloned().chain(minimize).chain(["(check-sat)".into()]).chain(get_value);
    Ok(lines.map(|line| line + "\n").collect())
}

struct Script {
    lines: Vec<String>,
    rng: Rng,
    /// The variable to minimise.
    objective: Option<String>,
}

fn apply(op: &str, operands: impl IntoIterator<Item = impl Display>) -> String {
    format!("({op}{})", operands.into_iter().map(|operand| format!(" {operand}")).collect::<String>())
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|second| (0..second).map(move |first| (first, second)))
}

impl Script {
    fn assert(&mut self, formula: String) {
        self.lines.push(format!("(assert {formula})"));
    }

    fn integers(&mut self, prefix: &str, count: usize, low: usize, high: usize) -> Vec<String> {
        let names: Vec<String> = (0..count).map(|number| format!("{prefix}{number}")).collect();
        for name in &names {
            self.lines.push(format!("(declare-const {name} Int)"));
            self.assert(format!("(and (<= {low} {name}) (<= {name} {high}))"));
        }
        names
    }

    fn permutation(&mut self, count: usize) -> Vec<usize> {
        let mut numbers: Vec<usize> = (0..count).collect();
        self.rng.shuffle(&mut numbers);
        numbers
    }

    /// Two cells in five are given, from a shuffled pattern.
    fn sudoku(&mut self, side: usize) {
        let size = side * side;
        let cells = self.integers("c", size * size, 1, size);
        for line in 0..size {
            let corner = line / side * side * size + line % side * side;
            self.assert(apply("distinct", (0..size).map(|step| &cells[line * size + step])));
            self.assert(apply("distinct", (0..size).map(|step| &cells[step * size + line])));
            self.assert(apply("distinct", (0..size).map(|step| &cells[corner + step / side * size + step % side])));
        }
        let [rows, columns] = [(); 2].map(|()| {
            let bands = self.permutation(side);
            bands
                .into_iter()
                .flat_map(|band| self.permutation(side).into_iter().map(move |line| band * side + line))
                .collect::<Vec<_>>()
        });
        let digits = self.permutation(size);
        for position in self.permutation(size * size).into_iter().take(size * size * 2 / 5) {
            let (row, column) = (rows[position / size], columns[position % size]);
            self.assert(format!(
                "(= {} {})",
                cells[position],
                1 + digits[(row % side * side + row / side + column) % size]
            ));
        }
    }

    fn golomb(&mut self, count: usize, length: usize) {
        let marks = self.integers("m", count, 0, length);
        marks.windows(2).for_each(|pair| self.assert(apply("<", pair)));
        let mut differences: Vec<String> =
            pairs(count).map(|(first, second)| apply("-", [&marks[second], &marks[first]])).collect();
        self.rng.shuffle(&mut differences);
        self.assert(apply("distinct", differences));
    }

    fn colouring(&mut self, colours: usize, nodes: usize, edges: usize) {
        let colour = self.integers("c", nodes, 1, colours);
        let mut all: Vec<(usize, usize)> = pairs(nodes).collect();
        self.rng.shuffle(&mut all);
        all[..edges]
            .iter()
            .for_each(|&(first, second)| self.assert(apply("distinct", [&colour[first], &colour[second]])));
    }

    fn magic(&mut self, size: usize) {
        let cells = self.integers("c", size * size, 1, size * size);
        self.assert(apply("distinct", &cells));
        let rows_and_columns = (0..size).flat_map(|line| [(line * size, 1), (line, size)]);
        for (start, step) in rows_and_columns.chain([(0, size + 1), (size - 1, size - 1)]) {
            let sum = apply("+", (0..size).map(|position| &cells[start + position * step]));
            self.assert(format!("(= {sum} {})", size * (size * size + 1) / 2));
        }
        let (cell, value) = (self.rng.usize(..cells.len()), self.rng.usize(1..=cells.len()));
        self.assert(format!("(= {} {value})", cells[cell]));
    }

    /// Each class has a lesson in every slot. Teachers and rooms do not clash, and a teacher has slots off.
    fn timetable(&mut self, classes: usize, teachers: usize, slots: usize) {
        let lessons = self.integers("l", classes * slots, 0, slots - 1);
        let mut of_class = vec![Vec::new(); classes];
        let mut of_teacher = vec![Vec::new(); teachers];
        let mut of_room = vec![Vec::new(); classes + 2];
        let mut slots_off = vec![Vec::new(); teachers];
        let mut unplaced = self.permutation(lessons.len()).into_iter();
        for slot in 0..slots {
            let (teacher, room) = (self.permutation(teachers), self.permutation(of_room.len()));
            for (class, lesson) in unplaced.by_ref().take(classes).enumerate() {
                of_class[class].push(&lessons[lesson]);
                of_teacher[teacher[class]].push(&lessons[lesson]);
                of_room[room[class]].push(&lessons[lesson]);
            }
            teacher[classes..classes + 2].iter().for_each(|&idle| slots_off[idle].push(slot));
        }
        for (taught, off) in of_teacher.iter().zip(&slots_off) {
            for (lesson, slot) in taught.iter().flat_map(|lesson| off.iter().map(move |slot| (lesson, slot))) {
                self.assert(format!("(not (= {lesson} {slot}))"));
            }
        }
        for mut group in [of_class, of_teacher, of_room].concat() {
            self.rng.shuffle(&mut group);
            self.assert(apply("distinct", group));
        }
    }

    /// The fewest bins for items of a tenth to a half of their capacity.
    fn packing(&mut self, items: usize, capacity: usize) {
        let weights: Vec<usize> = (0..items).map(|_| self.rng.usize(capacity / 10..=capacity / 2)).collect();
        let bins = items / 2;
        let bin_of = self.integers("b", items, 0, bins - 1);
        let used = self.integers("used", 1, 1, bins).remove(0);
        bin_of.iter().for_each(|bin| self.assert(format!("(< {bin} {used})")));
        for bin in 0..bins {
            let loads = bin_of.iter().zip(&weights).map(|(own, weight)| format!("(ite (= {own} {bin}) {weight} 0)"));
            self.assert(format!("(<= {} {capacity})", apply("+", loads)));
        }
        self.objective = Some(used);
    }

    /// The least makespan of a job shop with as many jobs as machines.
    fn shop(&mut self, size: usize) {
        let durations: Vec<usize> = (0..size * size).map(|_| self.rng.usize(1..=15)).collect();
        let horizon = durations.iter().sum::<usize>() / 3;
        let starts = self.integers("s", size * size, 0, horizon);
        let makespan = self.integers("makespan", 1, 0, horizon).remove(0);
        let ends_by = |task: usize, time: &str| format!("(<= (+ {} {}) {time})", starts[task], durations[task]);
        let machines: Vec<usize> = (0..size).flat_map(|_| self.permutation(size)).collect();
        for task in 0..size * size {
            self.assert(ends_by(task, if (task + 1) % size == 0 { &makespan } else { &starts[task + 1] }));
        }
        for (first, second) in pairs(size * size).filter(|&(first, second)| machines[first] == machines[second]) {
            self.assert(apply("or", [ends_by(first, &starts[second]), ends_by(second, &starts[first])]));
        }
        self.objective = Some(makespan);
    }

    /// A round trip through all towns, each of which has roads to five others.
    fn tour(&mut self, towns: usize) {
        let next = self.integers("next", towns, 0, towns - 1);
        let position = self.integers("position", towns, 0, towns - 1);
        self.assert(apply("distinct", &next));
        self.assert(format!("(= {} 0)", position[0]));
        let trip = self.permutation(towns);
        for (step, &town) in trip.iter().enumerate() {
            let mut roads: Vec<usize> =
                self.permutation(towns).into_iter().filter(|&other| other != town).take(4).collect();
            roads.insert(self.rng.usize(..=4), trip[(step + 1) % towns]);
            self.assert(apply("or", roads.iter().map(|other| format!("(= {} {other})", next[town]))));
            for other in roads.into_iter().filter(|&other| other != 0) {
                self.assert(format!(
                    "(=> (= {} {other}) (= {} (+ {} 1)))",
                    next[town], position[other], position[town]
                ));
            }
        }
    }
}
