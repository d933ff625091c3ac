//! What storms can break, and its chances in a given wind.

use super::Chance;
use crate::element::ln_survival;
use crate::error::{Checked, check_count, check_range, check_speed};
use crate::limits::MAX_SPEED_MPS;
use crate::settings::check_structure;
use crate::wind::Terrain;
use crate::{Curve, Error, Preset, Settings, WindMeasure};

/// Something that fails as one. Places are indices into [`Layout::places`](super::Layout::places).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Asset {
    /// A line, which trips through its conductor and collapses through any one of its towers.
    Line {
        /// The places that it joins.
        ends: [usize; 2],
        /// The route's length, which sets the number of towers.
        length_km: f64,
        /// The conductor and tower curves that it has, then those under each hardening.
        designs: Vec<[Curve; 2]>,
    },
    /// A substation or a farm, which collapses in the highest wind at its places.
    Plant {
        /// Where it stands.
        places: Vec<usize>,
        /// Its chance of failing.
        curve: Curve,
        /// How many lines its loss is worth when storms are ranked by their damage.
        weight: f64,
    },
    /// Turbines that stop while the wind at their hubs is too high.
    CutOut {
        /// Where they stand.
        place: usize,
        /// The speed at which they stop.
        hub_mps: f64,
    },
}

/// How curves are applied, beyond the hazard's [`Settings`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct CurveReading {
    /// Whether curves other than presets read gusts, instead of the sustained wind times the gust factor.
    pub own_curves_read_gusts: bool,
    /// The distance between the structures of the two `structure` presets.
    pub structure_spacing_km: f64,
}

impl Default for CurveReading {
    fn default() -> Self {
        Self { own_curves_read_gusts: false, structure_spacing_km: 0.23 }
    }
}

/// The peak wind at a point. The default is a calm, in which nothing fails.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Wind {
    pub(super) sustained_mps: f64,
    pub(super) gust_mps: f64,
    pub(super) hub_mps: f64,
}

impl Wind {
    pub(super) fn inland(sustained_mps: f64) -> Self {
        let [gust_mps, hub_mps] =
            [Terrain::gust_factor, Terrain::hub_factor].map(|factor| sustained_mps * factor(Terrain::INLAND));
        Self { sustained_mps, gust_mps, hub_mps }
    }

    pub(super) fn combined(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self {
            sustained_mps: combine(self.sustained_mps, other.sustained_mps),
            gust_mps: combine(self.gust_mps, other.gust_mps),
            hub_mps: combine(self.hub_mps, other.hub_mps),
        }
    }

    pub(super) fn exceeds(self, calm_mps: f64) -> bool {
        self.sustained_mps > calm_mps || self.gust_mps > Self::inland(calm_mps).gust_mps
    }
}

impl Asset {
    pub(super) fn places(&self) -> &[usize] {
        match self {
            Self::Line { ends, .. } => ends,
            Self::Plant { places, .. } => places,
            Self::CutOut { place, .. } => std::slice::from_ref(place),
        }
    }

    pub(super) fn weight(&self) -> f64 {
        match self {
            Self::Line { .. } => 1.0,
            Self::Plant { weight, .. } => *weight,
            // It is over in hours, and seldom costs load.
            Self::CutOut { .. } => 0.01,
        }
    }

    pub(super) fn validate(&self, reading: CurveReading) -> Checked {
        match self {
            Self::Line { length_km, designs, .. } => {
                check_range("length_km", *length_km, 0.0..=40_000.0)?;
                check_count("the number of designs", designs.len(), u32::MAX as usize)?;
                designs
                    .iter()
                    .try_for_each(|[line, tower]| check_structure(line, tower, reading.structure_spacing_km))
            }
            Self::Plant { curve, weight, .. } => {
                curve.validate().and(check_range("weight", *weight, 1e-9..=1e9))
            }
            Self::CutOut { hub_mps, .. } => check_speed("hub_mps", *hub_mps),
        }
    }
}

/// Turns winds into chances.
#[derive(Clone, Copy)]
pub(super) struct Assessor<'a> {
    pub(super) settings: &'a Settings,
    pub(super) reading: CurveReading,
    /// What multiplies the sustained wind for the user's own curves.
    pub(super) gust_factor: f64,
    pub(super) calm_mps: f64,
}

impl Assessor<'_> {
    /// Adds the asset's chance under each design, unless it cannot fail. A line's `winds` are two or more, evenly
    /// spaced from end to end.
    pub(super) fn assess(
        &self,
        index: usize,
        asset: &Asset,
        winds: &[Wind],
        chances: &mut Vec<Chance>,
    ) -> Checked {
        let highest = winds.iter().fold(Wind::default(), |highest, &wind| highest.combined(wind, f64::max));
        if !highest.exceeds(self.calm_mps) {
            return Ok(());
        }
        let first = chances.len();
        match asset {
            Asset::Line { length_km, designs, .. } => {
                let (mut most_out, mut most_collapse, mut has_floor) = (1.0_f64, 1.0_f64, false);
                for (design, [line, tower]) in designs.iter().enumerate() {
                    let towers = self.ln_towers_stand(tower, *length_km, winds)?;
                    let out = (ln_survival(line, self.speed_mps(line, highest))? + towers).exp_m1().abs();
                    let is_floored = has_floor || counts_fair_weather(line)?;
                    let out =
                        if is_floored && !self.settings.is_vulnerable(out) { 0.0 } else { out.min(most_out) };
                    let collapse = towers.exp_m1().abs().min(most_collapse).min(out);
                    chances.push(Chance::new(index, out, collapse));
                    if design == 0 {
                        (most_out, most_collapse, has_floor) = (out, collapse, is_floored);
                    }
                }
            }
            Asset::Plant { curve, .. } => {
                let collapse = curve.evaluate(self.speed_mps(curve, highest))?;
                if !counts_fair_weather(curve)? || self.settings.is_vulnerable(collapse) {
                    chances.push(Chance::new(index, collapse, collapse));
                }
            }
            Asset::CutOut { hub_mps, .. } => {
                chances.push(Chance::new(index, f64::from(highest.hub_mps > *hub_mps), 0.0));
            }
        }
        if chances.get(first).is_some_and(|own| own.is_negligible()) {
            chances.truncate(first);
        }
        Ok(())
    }

    fn ln_towers_stand(&self, curve: &Curve, length_km: f64, winds: &[Wind]) -> Result<f64, Error> {
        let spacing_km = match curve {
            Curve::Preset { name: Preset::Structure | Preset::StructureHardened } => {
                self.reading.structure_spacing_km
            }
            _ => self.settings.tower_spacing_km,
        };
        let (mut ln_stand, last) = (0.0, winds.len() - 1);
        for (point, &wind) in winds.iter().enumerate() {
            let spans = if point == 0 || point == last { 0.5 } else { 1.0 };
            let towers = spans / last as f64 * length_km / spacing_km;
            if towers > 0.0 && wind.exceeds(self.calm_mps) {
                ln_stand += towers * ln_survival(curve, self.speed_mps(curve, wind))?;
            }
        }
        Ok(ln_stand)
    }

    fn speed_mps(&self, curve: &Curve, wind: Wind) -> f64 {
        let speed_mps = match curve {
            Curve::Preset { name: Preset::PaperConductor | Preset::PaperTower } => self.own_speed_mps(wind),
            Curve::Preset { name } => match name.measure() {
                WindMeasure::Sustained => wind.sustained_mps,
                WindMeasure::Gust => wind.gust_mps,
                WindMeasure::Hub => wind.hub_mps,
            },
            _ => self.own_speed_mps(wind),
        };
        speed_mps.min(MAX_SPEED_MPS)
    }

    fn own_speed_mps(&self, wind: Wind) -> f64 {
        if self.reading.own_curves_read_gusts { wind.gust_mps } else { wind.sustained_mps * self.gust_factor }
    }
}

/// Such a curve tells of a storm only where it exceeds fair weather.
fn counts_fair_weather(curve: &Curve) -> Result<bool, Error> {
    Ok(curve.evaluate(0.0)? > 1e-6)
}
