//! Places on the Earth.

use serde::{Deserialize, Serialize};

use crate::error::{Checked, check_range};

/// A place, in degrees.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Position {
    /// North is positive.
    pub latitude: f64,
    /// East is positive.
    pub longitude: f64,
}

impl Position {
    /// A place from its degrees north and east.
    pub const fn new(latitude: f64, longitude: f64) -> Self {
        Self { latitude, longitude }
    }

    pub(crate) fn validate(self) -> Checked {
        check_range("latitude", self.latitude, -90.0..=90.0)?;
        check_range("longitude", self.longitude, -360.0..=360.0)
    }
}
