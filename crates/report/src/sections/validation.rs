//! What a plan buys: its losses in fresh storms, beside those of doing nothing.

use stormgrid_results::{StormLosses, Validation};

use crate::chart::{Axis, Chart, Layer};
use crate::document::{abreast, key_figures, verdict};
use crate::geometry::{Point, point};
use crate::html::{Html, element, note};
use crate::table::Table;
use crate::wording::{counted, fixed, money, percent, rounded};

/// Rarer storms than this are too few in any sample to be drawn.
const LONGEST_RETURN_YEARS: f64 = 1000.0;

/// The opening of a page.
pub fn opening(validation: &Validation) -> Html {
    let Validation { plan, doing_nothing, .. } = validation;
    let energy = |energy_mwh: f64| format!("{} MWh", rounded(energy_mwh));
    let avoided_mwh = doing_nothing.unserved_mwh_per_year - plan.unserved_mwh_per_year;
    let share = (avoided_mwh / doing_nothing.unserved_mwh_per_year).max(-1e3);
    let figures = key_figures([
        ("Money spent", money(validation.spent_musd)),
        ("Of it, on hardening", money(validation.hardening_musd)),
        ("Storm loss avoided", money(validation.avoided_musd())),
        ("Load kept, a year", energy(avoided_mwh)),
        ("Share of the loss avoided", percent((doing_nothing.unserved_mwh_per_year > 0.0).then_some(share))),
    ]);
    let basis = format!(
        "Drawn from: {}. Storms a year: {}. Money is in present value over the horizon, and what is spent includes \
         investments that serve the intact grid. Intervals cover the error of sampling, not that of the model.",
        validation.catalogue,
        rounded(validation.storms_per_year),
    );
    (headline(validation).then(warnings(validation)).then(figures))
        .then(abreast([comparison(validation), chart(validation)]))
        .then(note(basis))
}

/// Opens the page of a plan that was made on sampled storms, and never met others.
pub fn missing() -> Html {
    verdict(
        false,
        "The plan was not validated.",
        "The run ended before it met fresh storms. It was fitted to its planning sample, so the losses on this page \
         tend to flatter it. A stress test draws fresh ones.",
    )
}

fn range([least, most]: [f64; 2]) -> String {
    format!("{} to {}", rounded(least), rounded(most))
}

fn headline(validation: &Validation) -> Html {
    let Validation { plan, doing_nothing, .. } = validation;
    let lead = format!(
        "With the plan, storms leave {} MWh a year unserved, against {} for doing nothing.",
        rounded(plan.unserved_mwh_per_year),
        rounded(doing_nothing.unserved_mwh_per_year),
    );
    let storms = counted(validation.storms, "fresh storm", "fresh storms");
    let mut detail =
        format!("That is validated on {storms}, with a 95% interval of {}.", range(plan.interval));
    let is_gain = validation.avoided_interval[0] > 0.0;
    if !is_gain {
        detail += " These storms do not show that the plan loses less.";
    }
    verdict(is_gain || plan.interval[1] == 0.0, &lead, &detail)
}

fn warnings(validation: &Validation) -> Html {
    let partial = validation.partial.then(|| {
        verdict(
            false,
            "A limit cut the validation short.",
            "It covers fewer storms or investments than were asked for.",
        )
    });
    let small = validation.planning.as_ref().filter(|sample| sample.is_too_small).map(|sample| {
        let loss = rounded(sample.unserved_mwh_per_year);
        let detail = format!("In it the plan loses only {loss} MWh a year, so a better plan may exist.");
        verdict(false, "The planning sample is too small.", &detail)
    });
    Html::from(partial).then(small)
}

fn comparison(validation: &Validation) -> Html {
    let Validation { plan, doing_nothing, .. } = validation;
    let row = |label: String, decimals, value: &dyn Fn(&StormLosses) -> Option<f64>| {
        let (before, after) = (value(doing_nothing), value(plan));
        let avoided = before.zip(after).map(|(before, after)| before - after);
        [label, fixed(before, decimals), fixed(after, decimals), fixed(avoided, decimals)]
    };
    let decimals = usize::from(doing_nothing.unserved_mwh_per_year < 100.0);
    let periods = plan.return_periods.iter().map(|&(years, _)| {
        row(format!("Once in {} years, MWh", rounded(years)), 0, &|losses| losses.once_in(years))
    });
    let table = Table::new("What storms leave unserved", ["Loss", "Doing nothing", "Plan", "Avoided"])
        .rows(periods)
        .row(row("Mean, MWh a year".into(), decimals, &|losses| Some(losses.unserved_mwh_per_year)), true)
        .row(row("Present value, M$".into(), 2, &|losses| Some(losses.loss_musd)), true);
    let [before, after, avoided] =
        [doing_nothing.interval, plan.interval, validation.avoided_interval].map(range);
    let intervals = format!(
        "The means' 95% intervals: {before} for doing nothing, {after} for the plan, and {avoided} avoided."
    );
    element("div").around(Html::from(table).then(note(intervals)))
}

fn chart(Validation { plan, doing_nothing, .. }: &Validation) -> Html {
    let points = |losses: &[(f64, f64)]| -> Vec<Point> {
        let shown = losses.iter().filter(|loss| (1.0..=LONGEST_RETURN_YEARS).contains(&loss.0));
        shown.map(|&(years, energy_mwh)| point(years.log10(), energy_mwh / 1e3)).collect()
    };
    let marks = [doing_nothing, plan].into_iter().flat_map(|losses| points(&losses.return_periods));
    let (across, up) =
        (Axis::logarithmic("Return period, years"), Axis::new("Unserved in one storm, GWh").holding(0.0));
    Chart::new("Loss against return period", across, up)
        .layers([
            Layer::line("dotted", "Doing nothing", points(&doing_nothing.curve)),
            Layer::line("solid", "The plan", points(&plan.curve)),
            Layer::marks("", marks),
        ])
        .into()
}
