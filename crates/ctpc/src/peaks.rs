use crate::ClusterError;
use crate::table::{Bounds, Table, is_usable};

/// Distinct hours among which each linear combination of the series has its maximum.
pub(crate) fn peak_hours(table: &Table, combinations: &[Vec<f64>]) -> Result<Vec<usize>, ClusterError> {
    let mut hours: Vec<usize> = Vec::new();
    for coefficients in combinations {
        let series = table.series_count();
        if coefficients.len() != series || !coefficients.iter().copied().all(is_usable) {
            return Err(ClusterError::BadPeak { coefficients: coefficients.clone(), series });
        }
        let combine = |row: &[f64]| row.iter().zip(coefficients).map(|(value, factor)| value * factor).sum();
        let combined: Vec<f64> = table.rows().map(combine).collect();
        let Bounds { min, max } = Bounds::of(&combined);
        // Any step keeps the peak of a constant, and one hour can serve several combinations.
        if min < max && !hours.iter().any(|&hour| combined[hour] == max) {
            hours.extend(combined.iter().position(|&value| value == max));
        }
    }
    Ok(hours)
}
