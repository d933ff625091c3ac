//! The `[forecast]` section.

use stormgrid_forecast::History;
use stormgrid_study::LoadForecast;

use super::Section;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::series::read_history;

pub(super) fn read(section: &mut Section, diagnostics: &mut Diagnostics) -> Option<LoadForecast> {
    let model = section.optional("model", diagnostics);
    let seed = section.optional("seed", diagnostics);
    section.require("history", diagnostics);
    let forecast = LoadForecast::new(section.within("history", diagnostics, history)?);
    Some(seed.into_iter().fold(forecast.model(model.unwrap_or_default()), LoadForecast::seed))
}

fn history(section: &mut Section, diagnostics: &mut Diagnostics) -> Option<History> {
    let file = section.file(diagnostics);
    let column: String = section.required("column", diagnostics)?;
    let file = file?;
    let history = History::new(read_history(&file, &column, diagnostics)?);
    diagnostics.record(history.map_err(|error| Diagnostic::error(file, error.to_string()).in_column(column)))
}
