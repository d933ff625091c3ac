//! Clears harmless strikes with a few single hours instead of the whole repair period.
//!
//! An hour that is served with empty batteries vouches for every hour with less load and more wind: its
//! dispatch, scaled down, serves that hour too.

use stormgrid_benders::BendersError;
use stormgrid_grid_model::{Hours, Outage};

use crate::operation::{Built, excerpt};
use crate::operation::{Operator, Start};

/// Shorter periods are solved at once.
const FROM_STEPS: usize = 5;

/// What is known about one pattern of outages.
pub(super) struct Screen<'a> {
    built: &'a Built,
    outages: &'a [Outage],
    /// Whether all flows scale with the common load.
    does_scale: bool,
    /// Single steps that were served.
    served: Vec<Hours>,
}

impl<'a> Screen<'a> {
    pub fn new(built: &'a Built, outages: &'a [Outage]) -> Self {
        let does_scale = built.data.buses.iter().all(|bus| bus.profile.is_none() && bus.shunt_mw == 0.0)
            && built.data.lines.iter().all(|line| line.phase_shift_deg == 0.0);
        Self { built, outages, does_scale, served: Vec::new() }
    }

    /// Whether these hours are sure to shed nothing.
    pub fn clears(&mut self, hours: &Hours, operator: &mut Operator) -> Result<bool, BendersError> {
        if !self.does_scale || hours.steps.len() < FROM_STEPS {
            return Ok(false);
        }
        if self.hardest_open(hours).is_none() || self.serves(envelope(hours), operator)? {
            return Ok(true);
        }
        while let Some(step) = self.hardest_open(hours) {
            if !self.serves(excerpt(hours, step..step + 1), operator)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The step with the most load among those that nothing vouches for.
    fn hardest_open(&self, hours: &Hours) -> Option<usize> {
        let vouches = |known: &Hours, step: usize| {
            let mut named = known.profiles.values().zip(hours.profiles.values());
            known.steps[0].load >= hours.steps[step].load
                && known.steps[0].wind <= hours.steps[step].wind
                && named.all(|(known, shares)| known[0] <= shares[step])
        };
        let open =
            (0..hours.steps.len()).filter(|&step| !self.served.iter().any(|known| vouches(known, step)));
        open.max_by(|&left, &right| hours.steps[left].load.total_cmp(&hours.steps[right].load))
    }

    fn serves(&mut self, hour: Hours, operator: &mut Operator) -> Result<bool, BendersError> {
        let stored_mwh = vec![0.0; self.built.data.storage_sites.len()];
        let empty = Start::Given { stored_mwh, generation_mw: Vec::new() };
        let steps = operator.operate(&self.built.during(hour.clone())?, self.outages, &empty)?;
        let is_served = steps.iter().all(|step| step.unserved_mw() == 0.0);
        self.served.extend(is_served.then_some(hour));
        Ok(is_served)
    }
}

/// One step with the most load and the least wind.
fn envelope(hours: &Hours) -> Hours {
    let mut worst = excerpt(hours, 0..1);
    worst.steps[0].load = hours.steps.iter().map(|step| step.load).fold(0.0, f64::max);
    worst.steps[0].wind = hours.steps.iter().map(|step| step.wind).fold(1.0, f64::min);
    for (least, shares) in worst.profiles.values_mut().zip(hours.profiles.values()) {
        least[0] = shares.iter().copied().fold(1.0, f64::min);
    }
    worst
}
