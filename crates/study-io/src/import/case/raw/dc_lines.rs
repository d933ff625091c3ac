//! Two-terminal and voltage-source DC lines.

use stormgrid_grid_model::Link;

use super::Reader;
use super::network::apart;
use super::record::{Flaw, Record};
use crate::import::case::common;

/// No real line loses more of what it draws.
const MAX_LOSS_SHARE: f64 = 0.3;
const PER_KILO: f64 = 1e-3;
/// The `TYPE` of a converter that holds the DC voltage, and of one that holds its power.
const HOLDS_VOLTAGE: u8 = 1;
const HOLDS_POWER: u8 = 2;

struct DcLine {
    buses: [String; 2],
    in_service: bool,
    rating_mw: f64,
    fixed_loss_mw: f64,
    /// Of the power drawn at the rating. NaN if the record does not tell.
    loss_share: f64,
    /// The fields that the losses follow from.
    loss_fields: &'static str,
    /// How the study differs.
    note: &'static str,
}

struct Converter {
    kind: u8,
    /// In kV or MW, by its kind.
    setting: f64,
    fixed_loss_mw: f64,
    loss_mw_per_ka: f64,
    /// Infinite if unlimited.
    rating_mw: f64,
}

impl Reader<'_> {
    pub(super) fn add_two_terminal(&mut self, lines: &[Record]) -> Result<(), Flaw> {
        let head = &lines[0];
        let buses = apart([self.known_bus(&lines[1], 0, "IPR")?, self.known_bus(&lines[2], 0, "IPI")?])?;
        let (mode, resistance_ohm) = (head.code(1, "MDC", 0, 2)?, head.number(2, "RDC", 0.0)?);
        let (setting, voltage_kv) = (head.number(3, "SETVL", 0.0)?, head.number(4, "VSCHD", 0.0)?);
        if mode == 2 && voltage_kv <= 0.0 {
            return Err(Flaw::Odd("MDC is 2, so SETVL is a current, but VSCHD gives no voltage".into()));
        }
        let scheduled_mw = setting.abs() * if mode == 2 { voltage_kv * PER_KILO } else { 1.0 };
        let loss_mw = (scheduled_mw / voltage_kv).powi(2) * resistance_ohm;
        // A negative power is scheduled at the inverter.
        let is_at_inverter = setting < 0.0 && loss_mw < MAX_LOSS_SHARE * scheduled_mw;
        let rating_mw = scheduled_mw + if is_at_inverter { loss_mw } else { 0.0 };
        self.add_dc_line(DcLine {
            buses,
            in_service: mode != 0,
            rating_mw,
            fixed_loss_mw: 0.0,
            loss_share: if resistance_ohm == 0.0 { 0.0 } else { loss_mw / rating_mw },
            loss_fields: "RDC, SETVL and VSCHD",
            note: "two-terminal DC lines are dispatched freely up to their schedule, and lose the same share as in it",
        });
        Ok(())
    }

    pub(super) fn add_vsc(&mut self, lines: &[Record]) -> Result<(), Flaw> {
        let buses = apart([self.known_bus(&lines[1], 0, "IBUS")?, self.known_bus(&lines[2], 0, "IBUS")?])?;
        let (is_on, resistance_ohm) = (lines[0].is_in_service(1, "MDC")?, lines[0].number(2, "RDC", 0.0)?);
        let ends = [self.converter(&lines[1], &buses[0])?, self.converter(&lines[2], &buses[1])?];
        let setting = |kind: u8| ends.iter().find(|end| end.kind == kind).map(|end| end.setting.abs());
        let stated_mw =
            Some(ends[0].rating_mw.min(ends[1].rating_mw)).filter(|rating_mw| rating_mw.is_finite());
        let rating_mw = stated_mw.or(setting(HOLDS_POWER)).unwrap_or(0.0);
        let voltage_kv = setting(HOLDS_VOLTAGE).unwrap_or(f64::NAN);
        let loss_mw_per_ka =
            ends[0].loss_mw_per_ka + ends[1].loss_mw_per_ka + resistance_ohm * rating_mw / voltage_kv;
        self.add_dc_line(DcLine {
            buses,
            in_service: is_on && ends.iter().all(|end| end.kind != 0),
            rating_mw,
            fixed_loss_mw: ends[0].fixed_loss_mw + ends[1].fixed_loss_mw,
            loss_share: loss_mw_per_ka / voltage_kv,
            loss_fields: "RDC, ALOSS, BLOSS and DCSET",
            note: "VSC DC lines are dispatched freely up to their converters' rating, or else their schedule; they \
                   lose ALOSS, and the share that BLOSS and RDC take at that rating, whatever MINLOSS is",
        });
        Ok(())
    }

    fn converter(&self, record: &Record, bus: &str) -> Result<Converter, Flaw> {
        let base_kv = self.base_kv.get(bus).copied().unwrap_or(0.0);
        let by_current_mw = 3.0_f64.sqrt() * base_kv * record.number(9, "IMAX", 0.0)? * PER_KILO;
        let limits_mw = [record.number(8, "SMAX", 0.0)?, by_current_mw];
        Ok(Converter {
            kind: record.code(1, "TYPE", 0, HOLDS_POWER)?,
            setting: record.number(3, "DCSET", 0.0)?,
            fixed_loss_mw: record.number(5, "ALOSS", 0.0)? * PER_KILO,
            loss_mw_per_ka: record.number(6, "BLOSS", 0.0)?,
            rating_mw: limits_mw.into_iter().filter(|limit_mw| *limit_mw > 0.0).fold(f64::INFINITY, f64::min),
        })
    }

    fn add_dc_line(&mut self, line: DcLine) {
        let Some((name, from, to)) = common::ends("dc", &line.buses, "", self.draft) else { return };
        let shares = [line.loss_share, line.fixed_loss_mw / line.rating_mw];
        let are_sound = shares.iter().all(|share| (0.0..=MAX_LOSS_SHARE).contains(share));
        if line.rating_mw > 0.0 {
            self.draft.notes.approximated(line.note, &name);
            if !are_sound {
                let message = format!("{} give no plausible loss, so the DC line has none", line.loss_fields);
                self.draft.notes.warning(&message, &name);
            }
        }
        let (loss_mw, loss_share) =
            if are_sound { (line.fixed_loss_mw, line.loss_share) } else { (0.0, 0.0) };
        let link = Link::new(name, from, to, line.rating_mw).in_service(line.in_service);
        self.draft.add_link(link, -line.rating_mw, loss_mw, loss_share);
    }
}
