//! A storm's recorded or imagined path.

use serde::{Deserialize, Serialize};

use crate::error::{Checked, check_count, check_position, check_range, check_weight, require};
use crate::limits::{MAX_FIXES, MAX_TRACK_DURATION_H};
use crate::{Error, Position};

/// The state of a storm at one time.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Fix {
    /// Hours since any moment that the track's fixes share.
    pub time_h: f64,
    /// Where the eye is.
    pub position: Position,
    /// The highest one-minute mean wind at 10 m anywhere in the storm, as HURDAT2 gives it in knots.
    pub sustained_wind_mps: f64,
    /// Pressure in the eye. Without it, the profile's shape is estimated from wind and latitude.
    pub central_pressure_mbar: Option<f64>,
    /// Radius of maximum wind. Without it, it is estimated from wind and latitude.
    pub max_wind_radius_km: Option<f64>,
}

impl Fix {
    /// A fix without pressure or radius.
    pub const fn new(time_h: f64, position: Position, sustained_wind_mps: f64) -> Self {
        Self { time_h, position, sustained_wind_mps, central_pressure_mbar: None, max_wind_radius_km: None }
    }

    /// Adds the central pressure, if known.
    #[must_use]
    pub fn with_central_pressure_mbar(self, pressure_mbar: impl Into<Option<f64>>) -> Self {
        Self { central_pressure_mbar: pressure_mbar.into(), ..self }
    }

    /// Adds the radius of maximum wind, if known.
    #[must_use]
    pub fn with_max_wind_radius_km(self, radius_km: impl Into<Option<f64>>) -> Self {
        Self { max_wind_radius_km: radius_km.into(), ..self }
    }

    fn validate(&self, previous: Option<&Self>) -> Checked {
        check_range("time_h", self.time_h, -1e9..=1e9)?;
        if let Some(Self { time_h: earlier_h, .. }) = previous {
            let allowed = || format!("at least the previous fix's {earlier_h}");
            require(self.time_h >= *earlier_h, "time_h", self.time_h, allowed)?;
        }
        check_position(self.position)?;
        check_range("sustained_wind_mps", self.sustained_wind_mps, 0.0..=150.0)?;
        if let Some(pressure_mbar) = self.central_pressure_mbar {
            check_range("central_pressure_mbar", pressure_mbar, 800.0..=1_100.0)?;
        }
        self.max_wind_radius_km
            .map_or(Ok(()), |radius_km| check_range("max_wind_radius_km", radius_km, 1.0..=2_000.0))
    }
}

/// One storm's fixes in time order.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Track {
    /// A key, such as `AL092008`.
    pub id: String,
    /// A name, such as `IKE`. It may be empty.
    #[serde(default)]
    pub name: String,
    /// How likely it is relative to the other tracks of a hazard. Default 1.
    #[serde(default = "unit_weight")]
    pub weight: f64,
    /// One or more fixes.
    pub fixes: Vec<Fix>,
}

const fn unit_weight() -> f64 {
    1.0
}

impl Track {
    /// A track of weight 1.
    pub fn new(id: impl Into<String>, name: impl Into<String>, fixes: Vec<Fix>) -> Self {
        Self { id: id.into(), name: name.into(), weight: unit_weight(), fixes }
    }

    /// The same with another [`weight`](Self::weight).
    #[must_use]
    pub fn with_weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// The name and the id, such as `IKE (AL092008)`.
    pub fn label(&self) -> String {
        if self.name.is_empty() { self.id.clone() } else { format!("{} ({})", self.name, self.id) }
    }

    /// Checks the weight and every fix.
    pub fn validate(&self) -> Result<(), Error> {
        self.check_contents().map_err(|cause| Error::Track { id: self.id.clone(), cause: Box::new(cause) })
    }

    fn check_contents(&self) -> Checked {
        check_weight(self.weight)?;
        check_count("the number of fixes", self.fixes.len(), MAX_FIXES)?;
        for (index, fix) in self.fixes.iter().enumerate() {
            fix.validate(self.fixes[..index].last())
                .map_err(|cause| Error::Fix { number: index + 1, cause: Box::new(cause) })?;
        }
        let duration_h = self.fixes[self.fixes.len() - 1].time_h - self.fixes[0].time_h;
        check_range("the duration in hours", duration_h, 0.0..=MAX_TRACK_DURATION_H)
    }
}
