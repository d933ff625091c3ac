//! Expressions, which are worked out as they are read.

use std::rc::Rc;

use super::tokens::Kind;
use super::value::{ROW_STEPS, Row, Value};
use super::{Fault, Workspace};

const MAX_DEPTH: usize = 40;
/// From the loosest to the tightest. Signs bind between the last two.
const OPERATORS: [&[&str]; 9] = [
    &["||"],
    &["&&"],
    &["|"],
    &["&"],
    &["==", "~=", "!=", "<", "<=", ">", ">="],
    &[":"],
    &["+", "-"],
    &["*", "/", ".*", "./"],
    &["^", ".^"],
];
const RANGE_LEVEL: usize = 5;
const POWER_LEVEL: usize = 8;

/// Within brackets, a space may end a value: `[1 -2]` has two, and `[1 - 2]` one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spaces {
    Ignored,
    Separate,
}

impl Workspace<'_> {
    pub(super) fn expression(&mut self) -> Result<Value, Fault> {
        self.operators_from(0, Spaces::Ignored)
    }

    fn operators_from(&mut self, lowest: usize, spaces: Spaces) -> Result<Value, Fault> {
        if self.depth >= MAX_DEPTH {
            return Err(self.fault("the expression is nested too deeply"));
        }
        self.depth += 1;
        let value = self.operation(lowest, spaces);
        self.depth -= 1;
        value
    }

    fn operation(&mut self, lowest: usize, spaces: Spaces) -> Result<Value, Fault> {
        let mut left = self.signed(lowest, spaces)?;
        while let Some(level) = self.operator_level(spaces).filter(|level| *level >= lowest) {
            let operator = self.tokens.advance();
            let right = self.operators_from(level + 1, spaces)?;
            left = if level == RANGE_LEVEL {
                self.range(left, right, spaces)?
            } else {
                self.apply(operator, left, right)?
            };
        }
        Ok(left)
    }

    fn operator_level(&self, spaces: Spaces) -> Option<usize> {
        let tokens = self.tokens;
        let is_sign = spaces == Spaces::Separate && matches!(tokens.text, "+" | "-") && tokens.follows_space;
        if tokens.kind != Kind::Mark || (is_sign && !tokens.ahead().follows_space) {
            return None;
        }
        OPERATORS.iter().position(|operators| operators.contains(&tokens.text))
    }

    fn signed(&mut self, lowest: usize, spaces: Spaces) -> Result<Value, Fault> {
        if matches!(self.tokens.text, "+" | "-" | "~" | "!") {
            let sign = self.tokens.advance();
            let value = self.operators_from(lowest.max(POWER_LEVEL), spaces)?;
            return match sign {
                "+" => self.map(value, |number| number),
                "-" => self.map(value, |number| -number),
                _ => self.apply("==", value, Value::Number(0.0)),
            };
        }
        let mut value = self.operand(spaces)?;
        while self.tokens.kind == Kind::Mark && (self.tokens.take("'") || self.tokens.take(".'")) {
            value = self.transpose(value)?;
        }
        Ok(value)
    }

    fn range(&mut self, first: Value, second: Value, spaces: Spaces) -> Result<Value, Fault> {
        let ends = if self.tokens.take(":") {
            [first, second, self.operators_from(RANGE_LEVEL + 1, spaces)?]
        } else {
            [first, Value::Number(1.0), second]
        };
        let [Value::Number(first), Value::Number(step), Value::Number(last)] = ends else {
            return Err(self.fault("a range needs plain numbers"));
        };
        let count = if step == 0.0 { 0 } else { ((last - first) / step + 1.0 + 1e-10) as usize };
        Ok(Value::of_rows(self.matrix_of([1, count], |_, index| first + step * index as f64)?))
    }

    fn operand(&mut self, spaces: Spaces) -> Result<Value, Fault> {
        let start = self.tokens;
        match (start.kind, start.text) {
            (Kind::Number, text) => {
                self.tokens.advance();
                let number = text.parse().or_else(|_| text.replace(['d', 'D'], "e").parse());
                number.map(Value::Number).map_err(|_| start.unexpected())
            }
            (Kind::Text, text) => {
                self.tokens.advance();
                Ok(Value::Texts(vec![text.trim_matches(['\'', '"']).to_owned()].into()))
            }
            (Kind::Name, "end") => {
                self.tokens.advance();
                self.last_index.map(|last| Value::Number(last as f64)).ok_or_else(|| start.unexpected())
            }
            (Kind::Name, _) => {
                let name = self.tokens.dotted_name();
                let has_arguments =
                    !(spaces == Spaces::Separate && self.tokens.follows_space) && self.tokens.take("(");
                match self.get(&name)?.cloned() {
                    Some(value) if has_arguments => self.select(value),
                    Some(value) => Ok(value),
                    None => self.call(&name, has_arguments).map_err(|(_, cause)| (start.line, cause)),
                }
            }
            (_, "(") => {
                self.tokens.advance();
                let value = self.expression()?;
                self.tokens.expect(")").map(|()| value)
            }
            (_, "[") => self.matrix(),
            (_, "{") => self.cell_array(),
            _ => Err(start.unexpected()),
        }
    }

    /// One of the values within brackets, which must stand apart from the next.
    fn element(&mut self) -> Result<Value, Fault> {
        let value = self.operators_from(0, Spaces::Separate)?;
        let is_apart = self.tokens.follows_space
            || self.tokens.ends_statement()
            || matches!(self.tokens.text, "]" | "}");
        if is_apart { Ok(value) } else { Err(self.tokens.unexpected()) }
    }

    fn matrix(&mut self) -> Result<Value, Fault> {
        self.tokens.advance();
        // The rows from `open` on are still growing to the right.
        let (mut rows, mut open) = (Vec::<Row>::new(), 0);
        let mut has_mask = false;
        while !self.tokens.take("]") {
            if self.tokens.take(";") || self.tokens.take("\n") {
                open = rows.len();
            } else if !self.tokens.take(",") {
                let line = self.tokens.line;
                let value = self.element()?;
                has_mask |= matches!(value, Value::Mask(_));
                self.append(value, line, &mut rows, open)?;
            }
        }
        if has_mask {
            return Err(self.fault("comparisons within brackets are not worked out"));
        }
        Ok(Value::of_rows(rows))
    }

    fn append(&mut self, value: Value, line: usize, rows: &mut Vec<Row>, open: usize) -> Result<(), Fault> {
        if let (Value::Number(number), [row]) = (&value, &mut rows[open..]) {
            row.numbers.push(*number);
            return self.spend(1);
        }
        let is_number = matches!(value, Value::Number(_));
        let block = self.rows(value)?;
        self.spend(block.iter().map(|row| row.numbers.len() + ROW_STEPS).sum())?;
        if block.iter().all(|row| row.numbers.is_empty()) {
            return Ok(());
        }
        if rows.len() == open {
            let placed = |row: Row| if is_number { Row { line, ..row } } else { row };
            rows.extend(Rc::unwrap_or_clone(block).into_iter().map(placed));
        } else if rows.len() - open == block.len() {
            rows[open..]
                .iter_mut()
                .zip(block.iter())
                .for_each(|(row, more)| row.numbers.extend(&more.numbers));
        } else {
            return Err((line, "matrices side by side differ in height".into()));
        }
        Ok(())
    }

    fn cell_array(&mut self) -> Result<Value, Fault> {
        self.tokens.advance();
        let mut texts = Vec::new();
        while !self.tokens.take("}") {
            if self.tokens.take(";") || self.tokens.take("\n") || self.tokens.take(",") {
                continue;
            }
            match self.element()? {
                Value::Texts(more) if more.len() == 1 => {
                    self.spend(ROW_STEPS + more[0].len() / 8)?;
                    texts.push(more[0].clone());
                }
                _ => return Err(self.fault("a cell array may hold only text")),
            }
        }
        Ok(Value::Texts(texts.into()))
    }
}
