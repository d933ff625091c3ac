//! The user's own storm model, asked once for the lines as they stand and once for each rank of hardening.

use super::{Asset, Chance, Layout, Storm};
use crate::error::check_length;
use crate::random::Uniforms;
use crate::{Element, Error, Exposure, Hazard, Scenario};

/// A model gives one chance for each line, so all its failures count as trips. It knows no other asset.
pub(super) struct Model {
    /// The first has the lines as they stand; number `n` has each under its `n`th hardening.
    exposures: Vec<Exposure>,
    /// Each line's index among the assets, and the number of its designs.
    lines: Vec<(usize, usize)>,
}

impl Model {
    pub(super) fn new(hazard: &Hazard, layout: &Layout, assets: &[Asset]) -> Result<Self, Error> {
        let (mut lines, mut elements) = (Vec::new(), Vec::new());
        for (index, asset) in assets.iter().enumerate() {
            let Asset::Line { ends, length_km, designs } = asset else { continue };
            let [line, tower] = designs[0].clone();
            let mut element = Element::new(*length_km).with_line_curve(line).with_tower_curve(tower);
            element.ends = layout.places[ends[0]].1.zip(layout.places[ends[1]].1).map(Into::into);
            lines.push((index, designs.len()));
            elements.push((element, designs));
        }
        let expose = |rank: usize| {
            let ranked =
                elements.iter().map(|(element, designs)| match designs.get(rank).filter(|_| rank > 0) {
                    Some([line, tower]) => element.clone().hardened(Some(line.clone()), Some(tower.clone())),
                    None => element.clone(),
                });
            hazard.expose(&Vec::from_iter(ranked))
        };
        let ranks = lines.iter().map(|&(_, designs)| designs).max().unwrap_or(1);
        let exposures = (0..ranks).map(expose).collect::<Result<Vec<_>, _>>()?;
        for hardened in &exposures {
            check_length(
                "the scenarios of the hardened lines",
                hardened.scenarios.len(),
                exposures[0].scenarios.len(),
            )?;
        }
        Ok(Self { exposures, lines })
    }

    pub(super) fn storms(&self, per_year: f64) -> Vec<Storm> {
        let storm = |(index, own): (usize, &Scenario)| {
            let ranks = Vec::from_iter(self.exposures.iter().map(|exposure| &exposure.scenarios[index]));
            Storm::new(own.label.clone(), own.probability * per_year, own.speed_mps, self.chances(&ranks))
        };
        self.exposures[0].scenarios.iter().enumerate().map(storm).collect()
    }

    /// The model's own draw, if it makes one. Every rank meets the same numbers.
    pub(super) fn draw(&self, uniforms: &mut Uniforms) -> Result<Option<Vec<Chance>>, Error> {
        let (start, mut ranks) = (uniforms.clone(), Vec::new());
        for exposure in &self.exposures {
            *uniforms = start.clone();
            let Some(scenario) = exposure.draw_fresh(uniforms)? else { return Ok(None) };
            ranks.push(scenario);
        }
        Ok(Some(self.chances(&Vec::from_iter(&ranks))))
    }

    fn chances(&self, ranks: &[&Scenario]) -> Vec<Chance> {
        let settings = self.exposures[0].hazard.settings();
        let of_line = |&line: &usize| {
            let ((asset, designs), own) = (self.lines[line], ranks[0].failure_probabilities[line]);
            ranks[..designs].iter().map(move |scenario| {
                let out = scenario.failure_probabilities[line].min(own);
                Chance::new(asset, if settings.is_vulnerable(out) { out } else { 0.0 }, 0.0)
            })
        };
        ranks[0].vulnerable.iter().flat_map(of_line).collect()
    }
}
