//! The engine's counterparts of the sorts, symbols and values that have integers, with a word for each integer.

use crate::collections::{HashMap, ScopeChange, ScopedMap};
use crate::encode::integers::Stop;
use crate::encode::integers::shapes::integer_in;
use crate::op::bits::constant;
use crate::{Datatype, DatatypeDeclaration, Feature, Function, Op, Result, Sort, Term, Value};

/// An array variable or an uninterpreted function.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Table {
    Array(Term),
    Function(Function),
}

impl Table {
    pub(super) fn of(cell: &Term) -> Self {
        match cell.op() {
            Some(Op::Call(function)) => Self::Function(function.clone()),
            _ => Self::Array(cell.children()[0].clone()),
        }
    }
}

#[derive(Debug)]
pub(super) struct Words {
    width: u32,
    variables: ScopedMap<Term, Term>,
    functions: HashMap<Function, Function>,
    /// `None` while its fields are looked at.
    datatypes: HashMap<Datatype, Option<Datatype>>,
    exposed: ScopedMap<Table, ()>,
    /// The cells that were made while the engine did not have their table, by their table and their count.
    cells: ScopedMap<(Table, usize), Term>,
    /// No fewer than any table has now.
    cell_counts: HashMap<Table, usize>,
}

impl Words {
    /// There are then more words than terms, so integers that do not fit can be renamed to words that are not in use.
    pub(super) const LEAST_WIDTH: u32 = 32;

    pub(super) fn new(width: u32) -> Self {
        Self {
            width,
            variables: ScopedMap::default(),
            functions: HashMap::default(),
            datatypes: HashMap::default(),
            exposed: ScopedMap::default(),
            cells: ScopedMap::default(),
            cell_counts: HashMap::default(),
        }
    }

    pub(super) fn follow(&mut self, change: ScopeChange) {
        self.variables.follow(change);
        self.exposed.follow(change);
        self.cells.follow(change);
    }

    pub(super) fn width(&self) -> u32 {
        self.width
    }

    pub(super) fn require_width(&self, width: u32) -> Result<(), Stop> {
        if width > self.width { Err(Stop::WordsTooNarrow(width)) } else { Ok(()) }
    }

    pub(super) fn is_exposed(&self, table: &Table) -> bool {
        self.exposed.contains(table)
    }

    pub(super) fn add_cell(&mut self, table: Table, cell: &Term) {
        let count = self.cell_counts.entry(table.clone()).or_default();
        while *count > 0 && !self.cells.contains(&(table.clone(), *count - 1)) {
            *count -= 1;
        }
        self.cells.insert((table, *count), cell.clone());
        *count += 1;
    }

    /// The cells that the engine does not have with `table`.
    pub(super) fn cells_of(&self, table: &Table) -> Vec<Term> {
        (0..).map_while(|position| self.cells.get(&(table.clone(), position)).cloned()).collect()
    }

    /// The cells that have to be tied to the engine's table now.
    pub(super) fn expose(&mut self, table: Table) -> Vec<Term> {
        let cells = if self.is_exposed(&table) { Vec::new() } else { self.cells_of(&table) };
        self.exposed.insert(table, ());
        cells
    }

    fn sort(&mut self, sort: &Sort) -> Result<Sort, Stop> {
        Ok(match sort {
            Sort::Int => Sort::BitVec(self.width),
            Sort::Array(array) => Sort::array(self.sort(array.index())?, self.sort(array.element())?),
            Sort::Datatype(datatype) => self.datatype(datatype)?.sort(),
            Sort::Uninterpreted(named) if sort.features().contains(Feature::Ints) => {
                let arguments = named.arguments().iter().map(|argument| self.sort(argument));
                Sort::applied(&format!("|{sort:?}"), arguments.collect::<Result<Vec<Sort>, Stop>>()?)
            }
            _ => sort.clone(),
        })
    }

    fn datatype(&mut self, datatype: &Datatype) -> Result<Datatype, Stop> {
        match self.datatypes.get(datatype) {
            _ if !datatype.sort().features().contains(Feature::Ints) => return Ok(datatype.clone()),
            Some(Some(counterpart)) => return Ok(counterpart.clone()),
            Some(None) => return Err(Stop::Unsupported("recursive datatypes".into())),
            None => self.datatypes.insert(datatype.clone(), None),
        };
        let mut declaration = DatatypeDeclaration::new(&format!("|{} {}", datatype.name(), self.datatypes.len()));
        for constructor in datatype.constructors() {
            let fields: Vec<_> = constructor.fields().collect();
            let sorts = fields.iter().map(|field| self.sort(&field.sort())).collect::<Result<Vec<Sort>, Stop>>()?;
            declaration =
                declaration.constructor(constructor.name(), fields.iter().map(|field| field.name()).zip(sorts));
        }
        let counterpart = declaration.declare()?.of([])?;
        self.datatypes.insert(datatype.clone(), Some(counterpart.clone()));
        Ok(counterpart)
    }

    pub(super) fn variable(&mut self, variable: &Term) -> Result<Term, Stop> {
        if !self.variables.contains(variable) {
            let counterpart = Term::helper(self.sort(variable.sort())?);
            self.variables.insert(variable.clone(), counterpart);
        }
        Ok(self.known_variable(variable).expect("it has one").clone())
    }

    pub(super) fn known_variable(&self, variable: &Term) -> Option<&Term> {
        self.variables.get(variable)
    }

    pub(super) fn function(&mut self, function: &Function) -> Result<Function, Stop> {
        if function.is_defined() {
            return Err(Stop::Unsupported("integers beside recursive functions".into()));
        }
        if !has_integers(function) {
            return Ok(function.clone());
        }
        if !self.functions.contains_key(function) {
            let parameters =
                function.parameters().iter().map(|sort| self.sort(sort)).collect::<Result<Vec<_>, Stop>>()?;
            let counterpart = Function::fresh(parameters, self.sort(function.result())?);
            self.functions.insert(function.clone(), counterpart);
        }
        Ok(self.functions[function].clone())
    }

    pub(super) fn op(&mut self, op: &Op) -> Result<Op, Stop> {
        Ok(match op {
            Op::Call(function) => Op::Call(self.function(function)?),
            Op::ConstArray(sort) => match self.sort(&Sort::Array(sort.clone()))? {
                Sort::Array(sort) => Op::ConstArray(sort),
                _ => op.clone(),
            },
            Op::Construct(own) => Op::Construct(self.datatype(own.datatype())?.constructor_at(own.index())),
            Op::Is(own) => Op::Is(self.datatype(own.datatype())?.constructor_at(own.index())),
            Op::Field(own) => Op::Field(self.datatype(own.constructor().datatype())?.field(own.name())?),
            _ => op.clone(),
        })
    }

    /// The counterpart of a term that has only values, symbols and operators which are the engine's.
    pub(super) fn counterpart_of_cell(&mut self, cell: &Term) -> Result<Term, Stop> {
        cell.try_fold(|node, operands| match (integer_in(node), node.op()) {
            (Some(integer), _) => {
                self.require_width(u32::try_from(integer.bits() + 1).unwrap_or(u32::MAX))?;
                Ok(constant(integer.clone(), self.width))
            }
            _ if !node.features().contains(Feature::Ints) => Ok(node.clone()),
            (_, Some(op)) => Ok(Term::apply(self.op(op)?, operands.iter().cloned())?),
            _ => self.variable(node),
        })
    }
}

pub(super) fn has_integers(function: &Function) -> bool {
    function.parameters().iter().chain([function.result()]).any(|sort| sort.features().contains(Feature::Ints))
}

/// The value of `sort` that the engine's `value` stands for. It recurses on the depth of the sort.
pub(super) fn with_integers(value: &Term, sort: &Sort) -> Option<Term> {
    let decoded = match (sort, value.op()) {
        _ if !sort.features().contains(Feature::Ints) => value.clone(),
        (Sort::Int, _) => match value.as_constant()? {
            Value::BitVec(bits) => bits.signed().into(),
            _ => return None,
        },
        (Sort::Uninterpreted(named), _) => match value.as_constant()? {
            Value::Element(element) => Value::Element(element.with_sort(named.clone())).into(),
            _ => return None,
        },
        (Sort::Datatype(datatype), Some(Op::Construct(constructor))) => {
            let constructor = datatype.constructor_at(constructor.index());
            let fields =
                constructor.fields().zip(value.children()).map(|(field, value)| with_integers(value, &field.sort()));
            constructor.apply(fields.collect::<Option<Vec<Term>>>()?).ok()?
        }
        (Sort::Array(array), _) => {
            let mut stores = Vec::new();
            let mut beneath = value;
            while let Some([inner, index, element]) = beneath.operands_of(&Op::Store) {
                stores.push([with_integers(index, array.index())?, with_integers(element, array.element())?]);
                beneath = inner;
            }
            let Op::ConstArray(_) = beneath.op()? else { return None };
            let default =
                Term::unary(Op::ConstArray(array.clone()), with_integers(&beneath.children()[0], array.element())?);
            stores.into_iter().rfold(default, |array, [index, element]| Term::build(Op::Store, [array, index, element]))
        }
        _ => return None,
    };
    (decoded.sort() == sort).then_some(decoded)
}
