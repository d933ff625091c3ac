//! Assignments, and the blocks that decide whether they run.

use std::rc::Rc;

use super::builtins::column_numbers;
use super::tokens::Kind;
use super::value::{Value, size};
use super::{Fault, Workspace};
use crate::diagnostic::quoted;

/// What each statement counts for, since each may leave a variable behind.
const STATEMENT_STEPS: usize = 100;
/// Commands that change no variable. A function with brackets after it cannot, unless it is listed below.
const HARMLESS_COMMANDS: [&str; 10] =
    ["clc", "close", "format", "warning", "disp", "tic", "toc", "more", "break", "continue"];
const CALLS_THAT_ASSIGN: [&str; 8] = ["eval", "evalc", "evalin", "assignin", "load", "run", "clear", "error"];

/// Whether code runs. The least of the enclosing blocks decides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Runs {
    Never,
    /// Within a loop or under an unknown condition, so that whatever it assigns is unknown.
    Perhaps,
    Surely,
}

#[derive(Clone, Copy)]
struct Block {
    line: usize,
    /// The present branch, given the enclosing blocks.
    runs: Runs,
    /// Whether a later branch would be reached.
    rest_runs: Runs,
}

impl Workspace<'_> {
    pub(super) fn run_statements(&mut self) -> Result<(), Fault> {
        let (mut blocks, mut has_begun) = (Vec::<Block>::new(), false);
        // After a `return` that perhaps ran, nothing runs surely.
        let mut ceiling = Runs::Surely;
        while self.tokens.kind != Kind::EndOfFile {
            if self.tokens.ends_statement() {
                self.tokens.advance();
                continue;
            }
            self.spend(STATEMENT_STEPS)?;
            let (line, runs) =
                (self.tokens.line, blocks.last().map_or(ceiling, |block| block.runs.min(ceiling)));
            match (self.tokens.text, blocks.last_mut()) {
                ("function", None) if has_begun => break,
                ("function", None) => self.read_outputs()?,
                ("if", _) => blocks.push(self.branch(line, runs)?),
                ("elseif", Some(block)) => *block = self.branch(block.line, block.rest_runs)?,
                ("else", Some(block)) => {
                    self.tokens.advance();
                    (block.runs, block.rest_runs) = (block.rest_runs, Runs::Never);
                }
                ("for" | "parfor" | "while" | "switch" | "try", _) => {
                    blocks.push(self.uncertain_block(runs)?)
                }
                ("case" | "otherwise" | "catch", Some(_)) => drop(self.tokens.advance()),
                (
                    "end" | "endif" | "endfor" | "endwhile" | "endswitch" | "end_try_catch" | "endfunction",
                    _,
                ) => {
                    self.tokens.advance();
                    blocks.pop();
                }
                ("return", _) if runs == Runs::Surely => return Ok(()),
                ("return", _) => {
                    self.tokens.advance();
                    ceiling = if runs == Runs::Perhaps { runs } else { ceiling };
                }
                _ => self.statement(runs)?,
            }
            has_begun = true;
        }
        blocks.last().map_or(Ok(()), |block| Err((block.line, "this block has no end".into())))
    }

    fn read_outputs(&mut self) -> Result<(), Fault> {
        let mut header = self.tokens.ahead();
        if self.tokens.skip_statement()? {
            while header.text != "=" {
                self.outputs.extend((header.kind == Kind::Name).then_some(header.text));
                header.advance();
            }
        }
        Ok(())
    }

    /// Reads `if` or `elseif` and its condition.
    fn branch(&mut self, line: usize, reached: Runs) -> Result<Block, Fault> {
        self.tokens.advance();
        let start = self.tokens;
        let [runs, rest_runs] = match self.expression().and_then(|value| self.numbers(value)) {
            Ok(numbers) if numbers.is_empty() || numbers.contains(&0.0) => [Runs::Never, Runs::Surely],
            Ok(_) => [Runs::Surely, Runs::Never],
            Err(_) => {
                self.tokens = start;
                if self.tokens.skip_statement()? {
                    return Err((start.line, "a comma must follow this condition".into()));
                }
                [Runs::Perhaps; 2]
            }
        };
        Ok(Block { line, runs: runs.min(reached), rest_runs: rest_runs.min(reached) })
    }

    /// The head of a `for` is left to be read as an assignment.
    fn uncertain_block(&mut self, reached: Runs) -> Result<Block, Fault> {
        let (line, reached) = (self.tokens.line, reached.min(Runs::Perhaps));
        if self.tokens.text == "while" {
            return self.branch(line, reached);
        }
        if self.tokens.advance() == "switch" {
            self.tokens.skip_statement()?;
        } else {
            self.tokens.take("(");
        }
        Ok(Block { line, runs: reached, rest_runs: Runs::Never })
    }

    fn statement(&mut self, runs: Runs) -> Result<(), Fault> {
        let column_names = std::mem::take(&mut self.tokens.column_names);
        let (line, mut end) = (self.tokens.line, self.tokens);
        let assigns = end.skip_statement()?;
        let doubt = (runs == Runs::Perhaps).then(|| {
            (line, "it is assigned in a loop, or under a condition that is not worked out".to_owned())
        });
        match (assigns, self.tokens.kind) {
            _ if runs == Runs::Never => {}
            (true, Kind::Name) => {
                let name = self.tokens.dotted_name();
                if self.tokens.text == "=" {
                    self.column_names.insert(name.clone(), column_names);
                }
                match doubt {
                    Some(doubt) => self.set(&name, Err(doubt)),
                    None => self.assign(&name),
                }
            }
            (true, _) => self.assign_several(doubt)?,
            (false, Kind::Name) => self.command(runs)?,
            // Such as the rows of a matrix whose bracket was closed too early.
            (false, _) if runs == Runs::Surely => return Err(self.tokens.unexpected()),
            (false, _) => {}
        }
        self.tokens = end;
        Ok(())
    }

    fn assign(&mut self, name: &str) {
        let is_whole = self.tokens.take("=");
        if is_whole && self.tokens.text == "struct" {
            let mut rest = self.tokens.ahead();
            if rest.ends_statement() || (rest.take("(") && rest.take(")")) {
                return self.clear(name);
            }
        }
        let value = if is_whole { self.expression() } else { self.changed(name) };
        let is_over = self.tokens.ends_statement();
        self.set(
            name,
            value.and_then(|value| if is_over { Ok(value) } else { Err(self.tokens.unexpected()) }),
        );
    }

    /// The variable after `name(rows, columns) = ...`.
    fn changed(&mut self, name: &str) -> Result<Value, Fault> {
        let matrix = match self.get(name)?.cloned() {
            Some(Value::Mask(_)) => return Err(self.fault("parts of a comparison are not worked out")),
            Some(value) => self.rows(value)?,
            None => Rc::default(),
        };
        self.tokens.expect("(")?;
        let selection = self.selection(size(&matrix))?;
        self.tokens.expect("=")?;
        let new = self.expression()?;
        // With no other owner, the matrix changes in place.
        self.variables.remove(name);
        self.replace(matrix, selection, new)
    }

    /// `[PQ, PV, ...] = idx_bus` and its like.
    fn assign_several(&mut self, doubt: Option<Fault>) -> Result<(), Fault> {
        let (line, mut names) = (self.tokens.line, Vec::new());
        self.tokens.expect("[")?;
        while !self.tokens.take("]") {
            self.spend(STATEMENT_STEPS)?;
            match (self.tokens.kind, self.tokens.text) {
                (Kind::Name, _) | (_, "~") => names.push(self.tokens.dotted_name()),
                _ => self.tokens.expect(",")?,
            }
        }
        self.tokens.expect("=")?;
        let function = self.tokens.text;
        let mut numbers = column_numbers(Some(function)).filter(|_| doubt.is_none());
        for name in names {
            let unknown =
                || doubt.clone().unwrap_or_else(|| (line, format!("{} is not known", quoted(function))));
            self.set(&name, numbers.next().map(|(_, number)| Value::Number(number)).ok_or_else(unknown));
        }
        Ok(())
    }

    fn command(&mut self, runs: Runs) -> Result<(), Fault> {
        let name = self.tokens.dotted_name();
        let is_shown = self.variables.range(name.clone()..format!("{name}/")).next().is_some();
        let is_call = self.tokens.text == "(" && !CALLS_THAT_ASSIGN.contains(&name.as_str());
        match name.as_str() {
            "define_constants" => {
                self.spend(100 * STATEMENT_STEPS)?;
                column_numbers(None).for_each(|(name, number)| self.set(name, Ok(Value::Number(number))));
            }
            "clear" | "clearvars" if self.variables.is_empty() => {}
            "error" if runs == Runs::Perhaps => {}
            _ if is_shown || is_call || HARMLESS_COMMANDS.contains(&name.as_str()) => {}
            _ => return Err(self.fault(format!("{} is not run, and may change the data", quoted(&name)))),
        }
        Ok(())
    }
}
