//! Which days of the year to add to the hours.

/// Each adds 24 steps to every stage, and mending the worst days usually mends many others.
const DAYS_PER_ROUND: usize = 3;
/// How far before a failing day to look for the one that drained the batteries.
const LOOK_BACK_DAYS: usize = 7;

/// The worst of the `failing` days that are not yet `whole`; failing that, the days just before them.
pub(super) fn to_add(failing: &[usize], whole: &[usize]) -> Vec<usize> {
    let earlier_by = |back: usize| {
        let days = failing.iter().filter_map(|day| day.checked_sub(back));
        days.filter(|day| !whole.contains(day)).take(DAYS_PER_ROUND).collect::<Vec<_>>()
    };
    (0..=LOOK_BACK_DAYS).map(earlier_by).find(|days| !days.is_empty()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::to_add;

    #[test]
    fn the_worst_new_days_come_first_then_their_eves_then_none() {
        assert_eq!(to_add(&[9, 4, 30, 2, 7], &[4]), [9, 30, 2]);
        assert_eq!(to_add(&[9, 0], &[0, 8, 9]), [7]);
        assert!(to_add(&[1], &[0, 1]).is_empty());
    }
}
