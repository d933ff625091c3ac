//! What land does to the wind near the ground.

use std::f64::consts::TAU;

use stormgrid_globe::EARTH_RADIUS_KM;

use crate::Position;

/// How far around a place land is looked for. The coastline is no finer.
const SURROUNDINGS_KM: f64 = 5.0;
const BEARINGS: u8 = 8;

/// A place's surroundings, between open sea and open land.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Terrain {
    land_share: f64,
}

impl Terrain {
    pub(crate) const SEA: Self = Self { land_share: 0.0 };
    pub(crate) const INLAND: Self = Self { land_share: 1.0 };

    pub(crate) fn at(place: Position) -> Self {
        let radius_deg = (SURROUNDINGS_KM / EARTH_RADIUS_KM).to_degrees();
        let ring = (0..BEARINGS).map(|bearing| {
            let (east, north) = (TAU * f64::from(bearing) / f64::from(BEARINGS)).sin_cos();
            let east_deg = radius_deg * east / place.latitude.to_radians().cos();
            Position::new(place.latitude + radius_deg * north, place.longitude + east_deg)
        });
        let on_land = ring.chain([place]).filter(|point| point.is_on_land()).count();
        Self { land_share: on_land as f64 / f64::from(BEARINGS + 1) }
    }

    /// The sustained wind here over that at sea (Knaff et al. 2011).
    pub(crate) fn shelter(self) -> f64 {
        self.blend(1.0, 0.8)
    }

    /// The gust over the sustained wind (Harper et al. 2010). Their 1.23 and 1.36 for coasts lie on this line.
    pub(crate) fn gust_factor(self) -> f64 {
        self.blend(1.11, 1.49)
    }

    /// The ten-minute mean at 90 m over the sustained wind: power laws of 0.077 and 1/7, over 1.11.
    pub(crate) fn hub_factor(self) -> f64 {
        self.blend(1.067, 1.233)
    }

    fn blend(self, at_sea: f64, inland: f64) -> f64 {
        at_sea + self.land_share * (inland - at_sea)
    }
}
