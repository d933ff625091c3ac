//! HVDC links (28)-(34): each runs at a blend of the corners of its converter polygon.

use stormgrid_solver::Column;

use super::writer::{Moment, Writer};
use crate::at_least;
use crate::network::Place;

/// Returns the first corner's column for each link. A link's corners add up to its rating while it stands.
pub(super) fn add(writer: &mut Writer, moment: &Moment) -> Vec<Column> {
    let (at, network) = (moment.at, writer.network);
    let firsts = network.dc_links.iter().map(|link| {
        let first = writer.program.columns().len();
        for (index, corner) in link.corners.iter().enumerate() {
            let name = format_args!("converter_corner[{},{},{at}]", link.name, index + 1);
            let share = writer.program.add_column(name, at_least(0.0), 0.0);
            writer.feed(link.from, share, -corner.from_mw);
            writer.feed(link.to, share, -corner.to_mw);
        }
        let rating_mw = if link.is_available { link.rating_mw } else { 0.0 };
        let (total_mw, stands) = match link.place {
            Place::Existing(_) => (rating_mw, None),
            Place::Build(index) => (0.0, Some((moment.investments.builds[index], -rating_mw))),
        };
        let shares = (first..first + link.corners.len()).map(|index| (Column::from_index(index), 1.0));
        writer.program.add_row(
            format_args!("converter[{},{at}]", link.name),
            total_mw..=total_mw,
            shares.chain(stands),
        );
        Column::from_index(first)
    });
    firsts.collect()
}
