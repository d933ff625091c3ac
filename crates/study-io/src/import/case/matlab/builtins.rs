//! The functions and constants that case files call on.

use super::value::{Value, size};
use super::{Fault, Workspace};
use crate::diagnostic::quoted;

/// What each of MATPOWER's index functions returns, in order, as runs of names that count up from a number.
const INDEX_FUNCTIONS: [(&str, &[(u8, &str)]); 4] = [
    (
        "idx_bus",
        &[
            (1, "PQ PV REF NONE"),
            (
                1,
                "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN",
            ),
        ],
    ),
    (
        "idx_brch",
        &[
            (1, "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS"),
            (14, "PF QF PT QT MU_SF MU_ST"),
            (12, "ANGMIN ANGMAX"),
            (20, "MU_ANGMIN MU_ANGMAX"),
        ],
    ),
    (
        "idx_gen",
        &[
            (1, "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN"),
            (22, "MU_PMAX MU_PMIN MU_QMAX MU_QMIN"),
            (11, "PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF"),
        ],
    ),
    ("idx_cost", &[(1, "PW_LINEAR POLYNOMIAL"), (1, "MODEL STARTUP SHUTDOWN NCOST COST")]),
];

/// The outputs of one index function, or of all.
pub(super) fn column_numbers(function: Option<&str>) -> impl Iterator<Item = (&'static str, f64)> {
    let chosen =
        INDEX_FUNCTIONS.iter().filter(move |(name, _)| function.is_none_or(|wanted| wanted == *name));
    chosen
        .flat_map(|(_, runs)| *runs)
        .flat_map(|&(first, names)| names.split(' ').zip((first..).map(f64::from)))
}

fn constant(name: &str) -> Option<f64> {
    Some(match name {
        "Inf" | "inf" => f64::INFINITY,
        "NaN" | "nan" => f64::NAN,
        "pi" => std::f64::consts::PI,
        "eps" => f64::EPSILON,
        "true" => 1.0,
        // A case is loaded without arguments.
        "false" | "nargin" => 0.0,
        _ => return None,
    })
}

fn elementwise(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "sqrt" => f64::sqrt,
        "abs" => f64::abs,
        "exp" => f64::exp,
        "log" => f64::ln,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "round" => f64::round,
        "floor" => f64::floor,
        "ceil" => f64::ceil,
        _ => return None,
    })
}

impl Workspace<'_> {
    /// The value of a name that is no variable. The cursor stands after the `(`, if there is one.
    pub(super) fn call(&mut self, name: &str, has_arguments: bool) -> Result<Value, Fault> {
        let unknown = self.fault(format!("{} is not known", quoted(name)));
        if !(["zeros", "ones", "size", "find"].contains(&name) || elementwise(name).is_some()) {
            return constant(name).filter(|_| !has_arguments).map(Value::Number).ok_or(unknown);
        }
        let mut arguments = Vec::new();
        while has_arguments && !self.tokens.take(")") {
            self.spend(1)?;
            arguments.push(self.expression()?);
            self.tokens.take(",");
        }
        let unknown = self.fault(format!("{name} is not known with such arguments"));
        match (name, &arguments[..]) {
            ("zeros" | "ones", &[Value::Number(height), Value::Number(width)]) => {
                let number = f64::from(name == "ones");
                Ok(Value::of_rows(self.matrix_of([height as usize, width as usize], |_, _| number)?))
            }
            ("size", [matrix, Value::Number(axis @ (1.0 | 2.0))]) => {
                Ok(Value::Number(size(&self.rows(matrix.clone())?)[*axis as usize - 1] as f64))
            }
            ("find", [mask]) => {
                let is_row = self.rows(mask.clone())?.len() == 1;
                let numbers = self.numbers(mask.clone())?;
                let found: Vec<usize> =
                    (1..=numbers.len()).filter(|place| numbers[place - 1] != 0.0).collect();
                let shape = if is_row { [1, found.len()] } else { [found.len(), 1] };
                Ok(Value::of_rows(self.matrix_of(shape, |row, column| found[row + column] as f64)?))
            }
            (_, [value]) => self.map(value.clone(), elementwise(name).ok_or(unknown)?),
            _ => Err(unknown),
        }
    }
}
