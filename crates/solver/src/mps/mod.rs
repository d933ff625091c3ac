//! Export in the free MPS format.

mod names;

use std::io::{self, BufWriter, Write};

use crate::{Column, Program, Row};

impl Program {
    /// Writes the program in the free MPS format, with every digit of its numbers.
    ///
    /// The names of a [`Program::named`] are kept, with `_` for spaces and other marks that readers misread, and
    /// a suffix such as `~7` on repeats. Otherwise columns are `c0`, `c1`, ... and rows `r0`, `r1`, ...
    ///
    /// Readers disagree on the sign of an objective's constant, so it becomes the cost of a last column,
    /// `CONSTANT`, which is fixed at 1.
    ///
    /// # Errors
    ///
    /// Those of `writer`, and [`io::ErrorKind::InvalidInput`], before anything is written, for what the format
    /// cannot hold: NaN, an infinite cost or coefficient, or a row whose sides cross.
    pub fn write_mps(&self, writer: impl Write) -> io::Result<()> {
        let (columns, rows) =
            self.names.as_ref().map_or((&[][..], &[][..]), |names| (&names.columns, &names.rows));
        let mut file = MpsFile {
            program: self,
            column_names: names::distinct(columns, self.columns().len(), 'c'),
            row_names: names::distinct(rows, self.rows().len(), 'r'),
            out: BufWriter::new(writer),
        };
        if let Some(name) = file.unwritable() {
            let message =
                format!("MPS cannot hold `{name}`: its numbers must be finite, and its sides in order");
            return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
        }
        writeln!(file.out, "NAME stormgrid")?;
        file.write_rows()?;
        file.write_columns()?;
        file.write_sides()?;
        file.write_bounds()?;
        writeln!(file.out, "ENDATA")?;
        file.out.flush()
    }
}

struct MpsFile<'a, W: Write> {
    program: &'a Program,
    column_names: Vec<String>,
    row_names: Vec<String>,
    out: BufWriter<W>,
}

impl<W: Write> MpsFile<'_, W> {
    /// The name of the first column or row that the format cannot hold.
    fn unwritable(&self) -> Option<&str> {
        let program = self.program;
        let are_numbers = |(lower, upper): (f64, f64)| lower < f64::INFINITY && upper > f64::NEG_INFINITY;
        let column_fits = |column| are_numbers(program.bounds(column)) && program.cost(column).is_finite();
        let term_fits =
            |&(column, value): &(Column, f64)| column.index() < program.costs.len() && value.is_finite();
        let row_fits = |row| {
            let (lower, upper) = program.sides(row);
            are_numbers((lower, upper)) && lower <= upper && program.terms(row).iter().all(term_fits)
        };
        let column =
            program.columns().position(|column| !column_fits(column)).map(|index| &self.column_names[index]);
        let row = program.rows().position(|row| !row_fits(row)).map(|index| &self.row_names[index]);
        column.or(row).map(String::as_str).or((!program.constant_cost.is_finite()).then_some("COST"))
    }

    fn write_rows(&mut self) -> io::Result<()> {
        writeln!(self.out, "ROWS\n N COST")?;
        for (row, name) in self.program.rows().zip(&self.row_names) {
            let kind = match self.program.sides(row) {
                (lower, upper) if lower == upper => 'E',
                (lower, _) if lower.is_finite() => 'G',
                (_, upper) if upper.is_finite() => 'L',
                _ => 'N',
            };
            writeln!(self.out, " {kind} {name}")?;
        }
        Ok(())
    }

    fn write_columns(&mut self) -> io::Result<()> {
        let program = self.program;
        let mut entries: Vec<Vec<(Row, f64)>> = vec![Vec::new(); program.costs.len()];
        for row in program.rows() {
            program.terms(row).iter().for_each(|&(column, value)| entries[column.index()].push((row, value)));
        }
        writeln!(self.out, "COLUMNS")?;
        let mut among_integers = false;
        for ((column, name), entries) in program.columns().zip(&self.column_names).zip(entries) {
            if among_integers != program.is_integer(column) {
                among_integers = !among_integers;
                writeln!(
                    self.out,
                    "    MARKER 'MARKER' '{}'",
                    if among_integers { "INTORG" } else { "INTEND" }
                )?;
            }
            // A column exists only if it has a line.
            if program.cost(column) != 0.0 || entries.is_empty() {
                writeln!(self.out, "    {name} COST {:?}", program.cost(column))?;
            }
            for (row, value) in entries {
                writeln!(self.out, "    {name} {} {value:?}", self.row_names[row.index()])?;
            }
        }
        if among_integers {
            writeln!(self.out, "    MARKER 'MARKER' 'INTEND'")?;
        }
        if program.constant_cost != 0.0 {
            writeln!(self.out, "    CONSTANT COST {:?}", program.constant_cost)?;
        }
        Ok(())
    }

    fn write_sides(&mut self) -> io::Result<()> {
        let program = self.program;
        let rows = program.rows().map(|row| program.sides(row)).zip(&self.row_names);
        writeln!(self.out, "RHS")?;
        for ((lower, upper), name) in rows.clone() {
            let side = if lower.is_finite() { lower } else { upper };
            if side.is_finite() && side != 0.0 {
                writeln!(self.out, "    RHS {name} {side:?}")?;
            }
        }
        writeln!(self.out, "RANGES")?;
        for ((lower, upper), name) in rows {
            if lower < upper && (upper - lower).is_finite() {
                writeln!(self.out, "    RNG {name} {:?}", upper - lower)?;
            }
        }
        Ok(())
    }

    fn write_bounds(&mut self) -> io::Result<()> {
        writeln!(self.out, "BOUNDS")?;
        for (column, name) in self.program.columns().zip(&self.column_names) {
            let (lower, upper) = self.program.bounds(column);
            if lower == upper {
                writeln!(self.out, " FX BND {name} {lower:?}")?;
                continue;
            }
            // Readers disagree on the default bounds of integers, and on the lower bound below a negative one.
            match (lower.is_finite(), upper.is_finite()) {
                (false, false) => writeln!(self.out, " FR BND {name}")?,
                (false, true) => writeln!(self.out, " MI BND {name}")?,
                (true, _) if lower != 0.0 || upper < 0.0 => writeln!(self.out, " LO BND {name} {lower:?}")?,
                (true, _) => {}
            }
            if upper.is_finite() {
                writeln!(self.out, " UP BND {name} {upper:?}")?;
            } else if lower.is_finite() && self.program.is_integer(column) {
                writeln!(self.out, " PL BND {name}")?;
            }
        }
        if self.program.constant_cost != 0.0 {
            writeln!(self.out, " FX BND CONSTANT 1.0")?;
        }
        Ok(())
    }
}
