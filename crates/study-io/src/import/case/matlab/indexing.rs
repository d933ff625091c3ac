//! Reading and changing parts of a matrix.

use std::rc::Rc;

use super::value::{Row, Value, size};
use super::{Fault, Workspace};

/// The rows and the columns that an index picks, from 0.
pub(super) type Selection = [Vec<usize>; 2];

impl Workspace<'_> {
    /// Reads what follows the `(` after a matrix of the given size.
    pub(super) fn selection(&mut self, [height, width]: [usize; 2]) -> Result<Selection, Fault> {
        let mut ahead = self.tokens;
        let mut depth = 0_usize;
        while !ahead.text.is_empty() && (depth > 0 || !matches!(ahead.text, "," | ")")) {
            self.spend(1)?;
            match ahead.advance() {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        let selection = match (ahead.text, height, width) {
            (",", ..) => {
                let rows = self.positions(height)?;
                self.tokens.expect(",")?;
                [rows, self.positions(width)?]
            }
            (_, 0 | 1, _) => [vec![0], self.positions(width)?],
            (_, _, 1) => [self.positions(height)?, vec![0]],
            _ => return Err(self.fault("a matrix needs a row and a column as its index")),
        };
        self.tokens.expect(")").map(|()| selection)
    }

    fn positions(&mut self, length: usize) -> Result<Vec<usize>, Fault> {
        if self.tokens.take(":") {
            self.spend(length)?;
            return Ok((0..length).collect());
        }
        let outer = self.last_index.replace(length);
        let index = self.expression();
        self.last_index = outer;
        let index = index?;
        let is_mask = matches!(index, Value::Mask(_));
        let numbers = self.numbers(index)?;
        if is_mask {
            return Ok((0..numbers.len()).filter(|&place| numbers[place] != 0.0).collect());
        }
        let position = |&number: &f64| match number {
            1.0..1e9 if number.fract() == 0.0 => Ok(number as usize - 1),
            _ => Err(self.fault(format!("the index {number} is not a whole number from 1"))),
        };
        numbers.iter().map(position).collect()
    }

    pub(super) fn select(&mut self, value: Value) -> Result<Value, Fault> {
        if matches!(value, Value::Mask(_)) {
            return Err(self.fault("parts of a comparison are not worked out"));
        }
        let matrix = self.rows(value)?;
        let [rows, columns] = self.selection(size(&matrix))?;
        self.spend_on_matrix(rows.len(), columns.len())?;
        let pick = |&row: &usize| {
            let row = matrix.get(row)?;
            let numbers = columns.iter().map(|&column| row.numbers.get(column).copied());
            Some(Row { line: row.line, numbers: numbers.collect::<Option<_>>()? })
        };
        let picked = rows.iter().map(pick).collect::<Option<_>>();
        picked.map(Value::of_rows).ok_or_else(|| self.fault("the index lies outside the matrix"))
    }

    /// `matrix` with `new` at the selection. It grows by zeros if need be.
    pub(super) fn replace(
        &mut self,
        mut matrix: Rc<Vec<Row>>,
        [rows, columns]: Selection,
        new: Value,
    ) -> Result<Value, Fault> {
        let new = self.rectangle(new)?;
        let ([height, width], [new_height, new_width]) = (size(&matrix), size(&new));
        let is_deletion = new.is_empty() && columns.iter().copied().eq(0..width);
        let needed = |picked: &[usize], length| picked.iter().map(|last| last + 1).fold(length, usize::max);
        let grown = [needed(&rows, height), needed(&columns, width)];
        self.spend_on_matrix(rows.len(), columns.len())?;
        let is_resized = grown != [height, width];
        if is_deletion || is_resized || Rc::strong_count(&matrix) > 1 {
            let longest = matrix.iter().map(|row| row.numbers.len()).fold(grown[1], usize::max);
            self.spend_on_matrix(grown[0], longest)?;
        }
        let target = Rc::make_mut(&mut matrix);
        if is_deletion && !is_resized {
            let mut is_kept = vec![true; height];
            rows.iter().for_each(|&row| is_kept[row] = false);
            let mut is_kept = is_kept.into_iter();
            target.retain(|_| is_kept.next().unwrap_or(true));
            return Ok(Value::Matrix(matrix));
        }
        let (count, new_count) = (rows.len() * columns.len(), new_height * new_width);
        let are_vectors = (rows.len() == 1 || columns.len() == 1) && (new_height == 1 || new_width == 1);
        let fits =
            [new_height, new_width] == [rows.len(), columns.len()] || (are_vectors && count == new_count);
        if !(fits || new_count == 1 || count + new_count == 0) {
            return Err(self.fault("the two sides differ in size"));
        }
        if count > 0 && is_resized {
            target.resize(grown[0], Row { line: self.tokens.line, numbers: Vec::new() });
            target.iter_mut().for_each(|row| row.numbers.resize(grown[1].max(row.numbers.len()), 0.0));
        }
        let places = rows.iter().flat_map(|&row| columns.iter().map(move |&column| (row, column)));
        for ((row, column), number) in places.zip(new.iter().flat_map(|row| &row.numbers).cycle()) {
            let short = || (self.tokens.line, format!("row {} is shorter than the first", row + 1));
            *target[row].numbers.get_mut(column).ok_or_else(short)? = *number;
        }
        Ok(if size(&matrix) == [1, 1] { Value::Number(matrix[0].numbers[0]) } else { Value::Matrix(matrix) })
    }
}
