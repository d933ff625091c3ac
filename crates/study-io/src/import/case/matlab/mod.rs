//! As much of MATLAB as case files use: matrices, arithmetic, indexing and `if`.
//!
//! Whatever cannot be worked out leaves its variable unknown. That is a fault only for whoever needs the
//! variable, so code that has no bearing on the grid does no harm.

mod builtins;
mod expression;
mod indexing;
mod statements;
mod tokens;
mod value;

use std::collections::BTreeMap;

use tokens::Tokens;
pub(super) use value::{Row, Value};

/// A case of 200,000 buses takes about half as many steps. Each stands for eight bytes at most.
const MAX_STEPS: usize = 60_000_000;

/// The line of a fault, and its cause.
pub(super) type Fault = (usize, String);

/// The variables of a script. The fields of a structure go by their dotted names.
pub(super) struct Workspace<'a> {
    tokens: Tokens<'a>,
    variables: BTreeMap<String, Result<Value, Fault>>,
    /// From a `%column_names%` comment above a variable's assignment.
    column_names: BTreeMap<String, &'a str>,
    /// What the function returns.
    pub outputs: Vec<&'a str>,
    steps: usize,
    depth: usize,
    /// What `end` stands for within an index.
    last_index: Option<usize>,
}

impl<'a> Workspace<'a> {
    /// Runs a script, or the first function of a file.
    pub fn run(text: &'a str) -> Result<Self, Fault> {
        let mut workspace = Self {
            tokens: Tokens::new(text),
            variables: BTreeMap::new(),
            column_names: BTreeMap::new(),
            outputs: Vec::new(),
            steps: 0,
            depth: 0,
            last_index: None,
        };
        workspace.run_statements()?;
        Ok(workspace)
    }

    /// A variable, which is unknown too if the structure that it belongs to is.
    pub fn get(&self, name: &str) -> Result<Option<&Value>, Fault> {
        if let Some(known) = self.variables.get(name) {
            return known.as_ref().map(Some).map_err(Fault::clone);
        }
        let mut parents = name.rmatch_indices('.').filter_map(|(dot, _)| self.variables.get(&name[..dot]));
        parents.find_map(|parent| parent.as_ref().err()).map_or(Ok(None), |fault| Err(fault.clone()))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.variables.keys().map(String::as_str)
    }

    pub fn column_names(&self, name: &str) -> Vec<&'a str> {
        self.column_names.get(name).map_or_else(Vec::new, |names| names.split_whitespace().collect())
    }

    fn set(&mut self, name: &str, value: Result<Value, Fault>) {
        self.clear(name);
        self.variables.insert(name.to_owned(), value);
    }

    fn clear(&mut self, name: &str) {
        // `/` follows `.` in ASCII.
        let fields = self.variables.range(format!("{name}.")..format!("{name}/"));
        for field in fields.map(|(field, _)| field.clone()).collect::<Vec<_>>() {
            self.variables.remove(&field);
        }
        self.variables.remove(name);
    }

    fn fault(&self, cause: impl Into<String>) -> Fault {
        (self.tokens.line, cause.into())
    }

    /// Accounts for work that is about to be done, so that no file takes unbounded time or memory.
    fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps > MAX_STEPS { Err(self.fault("the file makes too many values")) } else { Ok(()) }
    }

    fn spend_on_matrix(&mut self, rows: usize, columns: usize) -> Result<(), Fault> {
        self.spend(rows.saturating_mul(columns.saturating_add(value::ROW_STEPS)))
    }
}
