//! Grids to draw.

use stormgrid_grid_model::{
    Bus, BusId, Candidate, Contingency, Generator, Grid, GridData, Hours, Line, Position, Step, StorageSite,
    WindSite,
};

pub fn at(latitude: f64, longitude: f64) -> Option<Position> {
    Some(Position { latitude, longitude })
}

/// A mesh of at least three buses in two stages, with one of each kind of candidate. `label` names the study
/// and starts the name of its first bus, line, candidate and contingency.
pub fn mesh(label: &str, positions: &[Option<Position>]) -> Grid {
    let mut data = GridData::new(label);
    let (count, bus) = (positions.len(), BusId::from_index);
    for (index, &position) in positions.iter().enumerate() {
        let name = if index == 0 { label.to_owned() } else { format!("b{index}") };
        data.add_bus(Bus::new(name, 300.0 / count as f64));
        data.buses[index].position = position;
    }
    let columns = count.isqrt();
    for index in 1..count {
        let left = (!index.is_multiple_of(columns)).then(|| index - 1);
        let above = index.checked_sub(columns).filter(|_| left.is_none() || index.is_multiple_of(3));
        for other in left.into_iter().chain(above) {
            let line = Line::new(format!("{other}-{index}"), bus(other), bus(index), 0.1, 100.0);
            data.add_line(line.hurricane_zone(index <= count / 4));
        }
    }
    let twin = data.add_line(Line::new(format!("{label}-twin"), bus(1), bus(0), 0.1, 100.0));
    data.add_candidate(
        Candidate::ac(format!("{label}-ac"), bus(0), bus(1), 0.1, 100.0).cost_musd(40.0).max_builds(2),
    );
    data.add_candidate(Candidate::dc("dc", bus(1), bus(count - 1), 500.0).cost_musd(90.0));
    data.add_generator(Generator::new("gas", bus(0), 900.0, 30.0));
    data.add_wind_site(WindSite::new(bus(count - 1), 400.0));
    data.add_storage_site(StorageSite::new(bus(0), 100.0, 400.0));
    data.contingencies.push(Contingency::new(format!("{label}-out"), [twin]));
    data.horizon.stages = 2;
    data.hours = vec![Hours::new(vec![Step::new(8000.0, 0.5, 1.0), Step::new(760.0, 1.0, 0.25)])];
    data.validate().unwrap()
}

/// Positions in the rows and columns of [`mesh`], a little uneven.
pub fn lattice(count: usize) -> Vec<Option<Position>> {
    let columns = count.isqrt();
    let place = |index: usize, cell: usize| 4.0 * (cell as f64 + 0.3 * (index as f64).sin()) / columns as f64;
    (0..count)
        .map(|index| at(28.0 + place(7 * index, index / columns), -98.0 + place(index, index % columns)))
        .collect()
}
