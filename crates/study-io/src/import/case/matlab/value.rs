//! What a variable may hold, and arithmetic on it.

use std::rc::Rc;

use super::{Fault, Workspace};

/// What a row takes beyond its numbers, in units of their size.
pub(super) const ROW_STEPS: usize = 8;

/// A row of a matrix.
#[derive(Clone)]
pub(in crate::import::case) struct Row {
    /// Where it was written, from 1.
    pub line: usize,
    pub numbers: Vec<f64>,
}

#[derive(Clone)]
pub(in crate::import::case) enum Value {
    Number(f64),
    /// Its rows may differ in length, as those of `gencost` often do.
    Matrix(Rc<Vec<Row>>),
    /// The ones and zeros of a comparison, which as an index pick where they are 1.
    Mask(Rc<Vec<Row>>),
    /// A string, or a cell array of strings.
    Texts(Rc<Vec<String>>),
}

impl Value {
    pub(super) fn of_rows(rows: Vec<Row>) -> Self {
        match &rows[..] {
            [row] if row.numbers.len() == 1 => Self::Number(row.numbers[0]),
            _ => Self::Matrix(rows.into()),
        }
    }
}

/// The number of rows, and the length of the first.
pub(super) fn size(rows: &[Row]) -> [usize; 2] {
    [rows.len(), rows.first().map_or(0, |row| row.numbers.len())]
}

impl Workspace<'_> {
    /// A value as rows, which may differ in length.
    pub(super) fn rows(&self, value: Value) -> Result<Rc<Vec<Row>>, Fault> {
        match value {
            Value::Number(number) => Ok(vec![Row { line: self.tokens.line, numbers: vec![number] }].into()),
            Value::Matrix(rows) | Value::Mask(rows) => Ok(rows),
            Value::Texts(_) => Err(self.fault("text stands where a number is needed")),
        }
    }

    /// A value as rows of one length, with the work of going through them accounted for.
    pub(super) fn rectangle(&mut self, value: Value) -> Result<Rc<Vec<Row>>, Fault> {
        let rows = self.rows(value)?;
        let [height, width] = size(&rows);
        self.spend_on_matrix(height, width)?;
        match rows.iter().find(|row| row.numbers.len() != width) {
            Some(row) => {
                Err((row.line, format!("this row has {} values, and the first {width}", row.numbers.len())))
            }
            None => Ok(rows),
        }
    }

    /// The numbers of a value, column by column.
    pub(super) fn numbers(&mut self, value: Value) -> Result<Vec<f64>, Fault> {
        let rows = self.rectangle(value)?;
        Ok((0..size(&rows)[1]).flat_map(|column| rows.iter().map(move |row| row.numbers[column])).collect())
    }

    pub(super) fn matrix_of(
        &mut self,
        [height, width]: [usize; 2],
        number: impl Fn(usize, usize) -> f64,
    ) -> Result<Vec<Row>, Fault> {
        self.spend_on_matrix(height, width)?;
        let line = self.tokens.line;
        let row = |row| Row { line, numbers: (0..width).map(|column| number(row, column)).collect() };
        Ok((0..height).map(row).collect())
    }

    pub(super) fn map(&mut self, value: Value, function: impl Fn(f64) -> f64) -> Result<Value, Fault> {
        self.zip(value, Value::Number(0.0), |number, _| function(number))
    }

    pub(super) fn transpose(&mut self, value: Value) -> Result<Value, Fault> {
        if let Value::Texts(_) = value {
            return Ok(value);
        }
        let is_mask = matches!(value, Value::Mask(_));
        let rows = self.rectangle(value)?;
        let [height, width] = size(&rows);
        let turned = self.matrix_of([width, height], |row, column| rows[column].numbers[row])?;
        Ok(as_mask_if(is_mask, Value::of_rows(turned)))
    }

    pub(super) fn apply(&mut self, operator: &str, left: Value, right: Value) -> Result<Value, Fault> {
        let [is_left_number, is_right_number] =
            [&left, &right].map(|value| matches!(value, Value::Number(_)));
        let arithmetic: Option<fn(f64, f64) -> f64> = match operator {
            "+" => Some(|left, right| left + right),
            "-" => Some(|left, right| left - right),
            ".*" | "*" if operator == ".*" || is_left_number || is_right_number => {
                Some(|left, right| left * right)
            }
            "./" | "/" if operator == "./" || is_right_number => Some(|left, right| left / right),
            ".^" | "^" if operator == ".^" || (is_left_number && is_right_number) => Some(f64::powf),
            _ => None,
        };
        if let Some(arithmetic) = arithmetic {
            return self.zip(left, right, arithmetic);
        }
        let holds: fn(f64, f64) -> bool = match operator {
            "==" => |left, right| left == right,
            "~=" | "!=" => |left, right| left != right,
            "<" => |left, right| left < right,
            "<=" => |left, right| left <= right,
            ">" => |left, right| left > right,
            ">=" => |left, right| left >= right,
            "&" | "&&" => |left, right| left != 0.0 && right != 0.0,
            "|" | "||" => |left, right| left != 0.0 || right != 0.0,
            _ => return Err(self.fault(format!("{operator} between matrices is not worked out"))),
        };
        Ok(as_mask_if(true, self.zip(left, right, |left, right| f64::from(holds(left, right)))?))
    }

    /// Element by element. A single row or column stands for as many as the other side has.
    fn zip(&mut self, left: Value, right: Value, function: impl Fn(f64, f64) -> f64) -> Result<Value, Fault> {
        if let (Value::Number(left), Value::Number(right)) = (&left, &right) {
            return Ok(Value::Number(function(*left, *right)));
        }
        let (left, right) = (self.rectangle(left)?, self.rectangle(right)?);
        let shared = |axis: usize| match [size(&left)[axis], size(&right)[axis]] {
            [1, length] | [length, 1] => Ok(length),
            [length, other] if length == other => Ok(length),
            _ => Err(self.fault("the sizes of two matrices do not agree")),
        };
        let at = |rows: &[Row], row: usize, column: usize| {
            let numbers = &rows[row % rows.len()].numbers;
            numbers[column % numbers.len()]
        };
        let shape = [shared(0)?, shared(1)?];
        let rows =
            self.matrix_of(shape, |row, column| function(at(&left, row, column), at(&right, row, column)))?;
        Ok(Value::of_rows(rows))
    }
}

fn as_mask_if(is_mask: bool, value: Value) -> Value {
    match value {
        Value::Matrix(rows) if is_mask => Value::Mask(rows),
        _ => value,
    }
}
