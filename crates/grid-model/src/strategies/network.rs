//! Buses and existing lines.

use super::{Dice, quirks};
use crate::{Bus, BusId, Generator, GridData, Hours, Line, Step};

pub(super) const REACTANCES_PU: [f64; 4] = [0.1, 0.05, 0.2, 0.4];

pub(super) fn meshed(dice: &mut Dice) -> GridData {
    let mut data = GridData::new("random network");
    let bus_count = dice.count(2..=12);
    add_buses(dice, &mut data, bus_count);
    for _ in 0..dice.count(bus_count - 1..=2 * bus_count) {
        let ends = dice.ends(bus_count);
        add_line(dice, &mut data, ends);
    }
    quirks::add_to_lines(dice, &mut data);
    data.add_generator(Generator::new("g1", dice.bus(bus_count), 2.0 * peak_mw(&data), 20.0));
    data.hours = vec![Hours::new(vec![Step::new(8760.0, 1.0, 0.0)])];
    data
}

/// Adds a ring, which any one outage leaves connected, and perhaps a chord.
pub(super) fn add_ring(dice: &mut Dice, data: &mut GridData, bus_count: usize) {
    add_buses(dice, data, bus_count);
    for index in 0..bus_count {
        add_line(dice, data, (BusId::from_index(index), BusId::from_index((index + 1) % bus_count)));
    }
    if dice.chance(0.3) {
        let ends = dice.ends(bus_count);
        add_line(dice, data, ends);
    }
}

pub(super) fn peak_mw(data: &GridData) -> f64 {
    data.buses.iter().map(|bus| bus.peak_load_mw).sum()
}

fn add_buses(dice: &mut Dice, data: &mut GridData, count: usize) {
    for number in 1..=count {
        let peak_mw = if number > 2 && dice.chance(0.2) { 0.0 } else { dice.whole(40..=130) };
        data.add_bus(Bus::new(format!("b{number}"), peak_mw));
    }
}

fn add_line(dice: &mut Dice, data: &mut GridData, (from, to): (BusId, BusId)) {
    let name = format!("e{}", data.lines.len() + 1);
    let line = Line::new(name, from, to, dice.pick(&REACTANCES_PU), dice.pick(&[120.0, 90.0, 60.0, 40.0]));
    data.add_line(line.circuits(dice.pick(&[1, 1, 2])).length_km(dice.whole(5..=40)));
}
