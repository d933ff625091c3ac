//! The two methods that merge only neighbours in time.

use crate::centroid::Centroid;
use crate::representative_hours::Reduction;
use crate::table::Table;
use crate::ward::merge_neighbours;
use crate::{HOURS_PER_DAY, Step};

/// Merges adjacent hours.
pub(crate) fn hours_only(table: &Table, steps: usize) -> Reduction {
    let step_of_hour = merge_neighbours(table.rows().map(Centroid::of_point).collect(), steps);
    one_period(table, step_of_hour, steps)
}

/// Merges adjacent days, lays their centroids end to end, and merges adjacent hours of those.
pub(crate) fn two_level(table: &Table, days: usize, steps: usize) -> Reduction {
    if days == table.days() {
        return hours_only(table, steps);
    }
    let full_days = (0..table.full_days()).map(|day| Centroid::of_point(table.day(day))).collect();
    let mut group_of_day = merge_neighbours(full_days, days);
    // An unfinished last day goes with the day before it.
    group_of_day.resize(table.days(), days - 1);

    let slot_of_hour: Vec<usize> = (0..table.hours())
        .map(|hour| group_of_day[hour / HOURS_PER_DAY] * HOURS_PER_DAY + hour % HOURS_PER_DAY)
        .collect();
    let step_of_slot = merge_neighbours(table.group_means(&slot_of_hour, days * HOURS_PER_DAY), steps);
    one_period(table, slot_of_hour.iter().map(|&slot| step_of_slot[slot]).collect(), steps)
}

fn one_period(table: &Table, step_of_hour: Vec<usize>, steps: usize) -> Reduction {
    let step =
        |group: Centroid| Step { period: 0, duration_h: 1.0, weight_h: group.size, values: group.mean };
    Reduction { steps: table.group_means(&step_of_hour, steps).into_iter().map(step).collect(), step_of_hour }
}
