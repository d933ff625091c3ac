//! Bus angles as sums of parts, one for each band of reactances.
//!
//! A weak line turns the buses behind it by a large angle. Across a stiff line among them, the flow would then be a
//! huge susceptance times the difference of two nearly equal numbers, which no solver resolves. So each band has
//! its own part of the angle, in its own unit, and the buses that a stiffer line joins share that part. Most grids
//! lie in the ordinary band alone, and then have one angle for each bus.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use stormgrid_grid_model::{AcBranch, BusId, Grid, Islands};

/// The ordinary band runs from this reactance to `BAND_WIDTH` times as much.
const LEAST_ORDINARY_PU: f64 = 2e-4;
const BAND_WIDTH: f64 = 1e4;
/// A large grid keeps one angle for each bus over this wider range, since shift factors need that.
const LARGE_FROM_BUSES: usize = 100;
const PLAIN_WHEN_LARGE_PU: RangeInclusive<f64> = 1e-6..=1e2;

/// One part of the angle of some buses.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AnglePart {
    /// The first of them.
    pub bus: BusId,
    pub band: i32,
    /// Whether it is held at zero.
    pub is_reference: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Band {
    /// 0 for the ordinary band, and less for stiffer ones.
    pub number: i32,
    /// The angle that 1 in a part stands for, in radians times the base power.
    pub unit: f64,
    /// The most MW that 1 in a part drives through a line of this band.
    pub stiffest_mw: f64,
    /// By bus; `None` where the part is zero.
    parts: Vec<Option<usize>>,
}

impl Band {
    /// `weight` times the difference between the parts at a branch's ends, as terms on them.
    pub fn across(
        &self,
        branch: AcBranch,
        weight: f64,
    ) -> impl Iterator<Item = (usize, f64)> + Clone + use<> {
        let (from, to) = (self.parts[branch.from.index()], self.parts[branch.to.index()]);
        let ends = [(from, weight), (to, -weight)].into_iter();
        ends.filter_map(move |(part, weight)| Some((part.filter(|_| from != to)?, weight)))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Angles {
    base_mva: f64,
    /// Whether every line counts as ordinary.
    is_plain: bool,
    /// The stiffest first.
    pub bands: Vec<Band>,
    pub parts: Vec<AnglePart>,
}

impl Angles {
    /// `firm` lines are in service under every plan, and `switched` ones under some.
    pub fn new(grid: &Grid, firm: &[AcBranch], switched: &[AcBranch]) -> Self {
        let is_moderate =
            |line: &AcBranch| PLAIN_WHEN_LARGE_PU.contains(&(grid.base_mva / line.mw_per_rad.abs()));
        let is_plain = grid.buses.len() >= LARGE_FROM_BUSES && firm.iter().chain(switched).all(is_moderate);
        let mut angles = Self { base_mva: grid.base_mva, is_plain, bands: Vec::new(), parts: Vec::new() };
        let banded = |branch: &AcBranch| (angles.band_of(branch), *branch);
        let all: Vec<(i32, AcBranch)> = firm.iter().chain(switched).map(banded).collect();
        let mut numbers: BTreeSet<i32> = all.iter().map(|&(number, _)| number).collect();
        numbers.extend(all.is_empty().then_some(0));
        for number in numbers {
            angles.add_band(number, grid.buses.len(), &all[..firm.len()], &all);
        }
        angles
    }

    fn add_band(&mut self, number: i32, bus_count: usize, firm: &[(i32, AcBranch)], all: &[(i32, AcBranch)]) {
        let joined = |lines: &[(i32, AcBranch)], weakest: i32| {
            let lines = lines.iter().filter(|line| line.0 <= weakest);
            Islands::new(bus_count, lines.map(|(_, line)| (line.from, line.to)))
        };
        let (sharing, islands) = (joined(firm, number - 1), joined(all, number));
        let buses = || (0..bus_count).map(BusId::from_index);
        let shared = buses().filter(|&bus| sharing.is_reference(bus)).map(|bus| {
            let is_reference = islands.is_reference(bus);
            // Ordinary references stay, so that outages change no column's number.
            (number == 0 || !is_reference).then(|| {
                self.parts.push(AnglePart { bus, band: number, is_reference });
                self.parts.len() - 1
            })
        });
        let shared: Vec<Option<usize>> = shared.collect();
        let unit = BAND_WIDTH.powi(number);
        let stiffest = all.iter().filter(|line| line.0 == number).map(|(_, line)| line.mw_per_rad.abs());
        let stiffest_mw = stiffest.fold(0.0, f64::max) / self.base_mva * unit;
        let parts = buses().map(|bus| shared[sharing.of(bus)]).collect();
        self.bands.push(Band { number, unit, stiffest_mw, parts });
    }

    /// Whether there is one part for each bus, which is its angle.
    pub fn is_by_bus(&self) -> bool {
        matches!(self.bands[..], [Band { number: 0, .. }])
    }

    pub fn band_of(&self, branch: &AcBranch) -> i32 {
        if self.is_plain {
            return 0;
        }
        (self.base_mva / branch.mw_per_rad.abs() / LEAST_ORDINARY_PU).log(BAND_WIDTH).floor() as i32
    }

    /// The flow that the angles drive through a branch that is in service, as terms on the parts.
    pub fn driving(&self, branch: AcBranch) -> impl Iterator<Item = (usize, f64)> + Clone + use<'_> {
        let own = if let [only] = &self.bands[..] { only.number } else { self.band_of(&branch) };
        let bands = self.bands.iter().take_while(move |band| band.number <= own);
        bands.flat_map(move |band| band.across(branch, branch.mw_per_rad / self.base_mva * band.unit))
    }
}
