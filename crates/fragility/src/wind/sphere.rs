//! Vectors from the Earth's centre, which need no care at the date line or the poles.

use std::{array, ops};

use stormgrid_globe::{EARTH_RADIUS_KM, Position};

/// In whole km, which must stay so: a checkpoint's fingerprint can hold every digit of the winds.
const RADIUS_KM: f64 = EARTH_RADIUS_KM.floor();

/// A place, if of length 1, or a velocity.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Vector([f64; 3]);

impl From<Position> for Vector {
    fn from(position: Position) -> Self {
        let (sin_latitude, cos_latitude) = position.latitude.to_radians().sin_cos();
        let (sin_longitude, cos_longitude) = position.longitude.to_radians().sin_cos();
        Self([cos_latitude * cos_longitude, cos_latitude * sin_longitude, sin_latitude])
    }
}

/// The place a share of the way along the great circle from one to another.
pub(crate) fn position_between(from: Position, to: Position, share: f64) -> Position {
    let Vector([towards_greenwich, eastward, northward]) = Vector::from(from).towards(to.into(), share);
    Position::new(
        northward.clamp(-1.0, 1.0).asin().to_degrees(),
        eastward.atan2(towards_greenwich).to_degrees(),
    )
}

impl Vector {
    pub(super) fn sin_latitude(self) -> f64 {
        self.0[2]
    }

    pub(super) fn length(self) -> f64 {
        let [first, second, third] = self.0;
        (first * first + second * second + third * third).sqrt()
    }

    /// The same direction at another length. A vector without a direction stays as it is.
    pub(super) fn with_length(self, length: f64) -> Self {
        let current = self.length();
        if current > 1e-12 { self * (length / current) } else { self }
    }

    pub(super) fn cross(self, other: Self) -> Self {
        let ([left_x, left_y, left_z], [right_x, right_y, right_z]) = (self.0, other.0);
        Self([
            left_y * right_z - left_z * right_y,
            left_z * right_x - left_x * right_z,
            left_x * right_y - left_y * right_x,
        ])
    }

    /// The chord between two places, which is within 0.1% of the great circle up to 950 km.
    pub(super) fn distance_km(self, other: Self) -> f64 {
        (self - other).length() * RADIUS_KM
    }

    /// The place a share of the way along the great circle to another.
    pub(super) fn towards(self, other: Self, share: f64) -> Self {
        (self + (other - self) * share).with_length(1.0)
    }
}

impl ops::Add for Vector {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(array::from_fn(|axis| self.0[axis] + other.0[axis]))
    }
}

impl ops::Sub for Vector {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(array::from_fn(|axis| self.0[axis] - other.0[axis]))
    }
}

impl ops::Mul<f64> for Vector {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|component| component * factor))
    }
}
