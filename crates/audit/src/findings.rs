//! The collector of violations, and the tolerance.

use stormgrid_results::{Audit, Violation};

const ABSOLUTE_TOLERANCE: f64 = 1e-4;
const RELATIVE_TOLERANCE: f64 = 1e-6;
const MAX_LISTED: usize = 100;

/// What has been found so far, and where the audit is looking.
#[derive(Default)]
pub(crate) struct Findings {
    case: String,
    stage: Option<usize>,
    step: Option<usize>,
    violations: Vec<Violation>,
    unlisted: usize,
    largest_residual: f64,
}

impl Findings {
    pub fn enter_case(&mut self, name: &str) {
        (self.case, self.stage, self.step) = (name.into(), None, None);
    }

    pub fn enter_stage(&mut self, stage: usize) {
        (self.stage, self.step) = (Some(stage), None);
    }

    pub fn enter_step(&mut self, step: usize) {
        self.step = Some(step);
    }

    /// Checks of one element, such as the `line` named `e1`.
    #[inline]
    pub fn of<'a>(&'a mut self, noun: &'a str, name: &'a str) -> Check<'a> {
        Check { findings: self, element: Some((noun, name)), scale: 0.0 }
    }

    /// Checks of the grid as a whole.
    pub fn of_grid(&mut self) -> Check<'_> {
        Check { findings: self, element: None, scale: 0.0 }
    }

    pub fn has_count(&mut self, what: &str, found: usize, needed: usize) -> bool {
        if found != needed {
            self.report(found.abs_diff(needed) as f64, || format!("{what}: {found} given, {needed} needed"));
        }
        found == needed
    }

    pub fn report(&mut self, amount: f64, cause: impl FnOnce() -> String) {
        self.report_on(None, amount, cause);
    }

    #[cold]
    fn report_on(&mut self, element: Option<(&str, &str)>, amount: f64, cause: impl FnOnce() -> String) {
        self.largest_residual = self.largest_residual.max(amount);
        if self.violations.len() == MAX_LISTED {
            self.unlisted += 1;
            return;
        }
        let place = [
            Some(self.case.clone()),
            self.stage.map(|stage| format!("stage {}", stage + 1)),
            self.step.map(|step| format!("step {}", step + 1)),
            element.map(|(noun, name)| format!("{noun} `{name}`")),
        ];
        let place: Vec<String> = place.into_iter().flatten().collect();
        self.violations.push(violation(format!("{}: {}", place.join(", "), cause()), amount));
    }

    /// Takes over what a later part of the audit has found.
    pub fn absorb(&mut self, mut later: Self) {
        let room = later.violations.len().min(MAX_LISTED - self.violations.len());
        self.unlisted += later.unlisted + later.violations.len() - room;
        self.violations.extend(later.violations.drain(..room));
        self.largest_residual = self.largest_residual.max(later.largest_residual);
    }

    pub fn write_into(mut self, audit: &mut Audit) {
        if self.unlisted > 0 {
            let description = format!("and {} more violations", self.unlisted);
            self.violations.push(violation(description, self.unlisted as f64));
        }
        audit.violations = self.violations;
        audit.largest_residual = self.largest_residual;
    }
}

fn violation(description: String, amount: f64) -> Violation {
    let mut violation = Violation::default();
    (violation.description, violation.amount) = (description, amount);
    violation
}

/// Compares one element's values with their limits.
pub(crate) struct Check<'a> {
    findings: &'a mut Findings,
    element: Option<(&'a str, &'a str)>,
    scale: f64,
}

impl Check<'_> {
    /// Widens the tolerance for values that are differences of terms as large as `scale`.
    #[inline]
    pub fn at_scale(self, scale: f64) -> Self {
        Self { scale, ..self }
    }

    #[inline]
    pub fn at_most(&mut self, rule: &str, value: f64, most: f64) {
        self.within(rule, value, f64::NEG_INFINITY, most);
    }

    #[inline]
    pub fn at_least(&mut self, rule: &str, value: f64, least: f64) {
        self.within(rule, value, least, f64::INFINITY);
    }

    #[inline]
    pub fn equal(&mut self, rule: &str, value: f64, expected: f64) {
        self.within(rule, value, expected, expected);
    }

    #[inline]
    pub fn within(&mut self, rule: &str, value: f64, least: f64, most: f64) {
        if value > most {
            self.breach(rule, value, "above", most);
        } else if value < least {
            self.breach(rule, value, "below", least);
        }
    }

    #[inline]
    fn breach(&mut self, rule: &str, value: f64, side: &str, limit: f64) {
        let amount = (value - limit).abs();
        if amount <= ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * self.scale.max(limit.abs()) {
            self.findings.largest_residual = self.findings.largest_residual.max(amount);
        } else {
            let cause = || format!("{rule}: {} is {side} {}", rounded(value), rounded(limit));
            self.findings.report_on(self.element, amount, cause);
        }
    }
}

/// Six decimals, and no negative zero.
fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}
