//! The impedances that PyPSA's line and transformer types stand for.

use std::collections::HashMap;

use super::components::{Component, Folder};
use crate::diagnostic::quoted;
use crate::import::draft::Draft;

/// Resistance and reactance in ohms per km of PyPSA's standard types from 110 kV, which exports leave out.
const STANDARD_LINES: [(&str, f64, f64); 18] = [
    ("149-AL1/24-ST1A 110.0", 0.194, 0.41),
    ("184-AL1/30-ST1A 110.0", 0.1571, 0.4),
    ("243-AL1/39-ST1A 110.0", 0.1188, 0.39),
    ("305-AL1/39-ST1A 110.0", 0.0949, 0.38),
    ("490-AL1/64-ST1A 220.0", 0.059, 0.285),
    ("490-AL1/64-ST1A 380.0", 0.059, 0.253),
    ("N2XS(FL)2Y 1x120 RM/35 64/110 kV", 0.153, 0.166),
    ("N2XS(FL)2Y 1x185 RM/35 64/110 kV", 0.099, 0.156),
    ("N2XS(FL)2Y 1x240 RM/35 64/110 kV", 0.075, 0.149),
    ("N2XS(FL)2Y 1x300 RM/35 64/110 kV", 0.06, 0.144),
    ("Al/St 240/40 2-bundle 220.0", 0.06, 0.301),
    ("Al/St 240/40 3-bundle 300.0", 0.04, 0.265),
    ("Al/St 240/40 4-bundle 380.0", 0.03, 0.246),
    ("Al/St 490/64 4-bundle 380.0", 0.015, 0.16),
    ("HTLS 4-bundle 380.0", 0.02, 0.26),
    ("Al/St 560/50 4-bundle 750.0", 0.013, 0.276),
    ("HVDC XLPE 1000", 0.0022, 1e-6),
    ("HVDC Oil filled 1400", 0.00264, 1e-6),
];

/// Two figures for each type, by name.
pub(super) struct Types {
    list: &'static str,
    figures: HashMap<String, [f64; 2]>,
}

impl Types {
    /// Resistance and reactance in ohms per km.
    pub fn of_lines(folder: &mut Folder, draft: &mut Draft) -> Self {
        let standard =
            STANDARD_LINES.map(|(name, resistance, reactance)| (name.into(), [resistance, reactance]));
        Self { list: "line_types", figures: standard.into() }.with_own(folder, draft, |kind, draft| {
            ["r_per_length", "x_per_length"].map(|attribute| kind.number(attribute, 0.0, draft))
        })
    }

    /// The rating in MVA, and the reactance per unit of that rating.
    pub fn of_transformers(folder: &mut Folder, draft: &mut Draft) -> Self {
        Self { list: "transformer_types", figures: HashMap::new() }.with_own(folder, draft, |kind, draft| {
            let [rating_mva, impedance_percent, resistance_percent] =
                ["s_nom", "vsc", "vscr"].map(|attribute| kind.number(attribute, 0.0, draft));
            [rating_mva, (impedance_percent.powi(2) - resistance_percent.powi(2)).sqrt() / 100.0]
        })
    }

    fn with_own(
        mut self,
        folder: &mut Folder,
        draft: &mut Draft,
        figures: fn(Component, &mut Draft) -> [f64; 2],
    ) -> Self {
        if let Some(types) = folder.components(self.list, &[], draft) {
            types.for_each(draft, |kind, draft| {
                self.figures.insert(kind.name.to_owned(), figures(kind, draft));
                Some(())
            });
        }
        self
    }

    /// `None` if the branch's own values hold. An unknown type is an error unless PyPSA has filled those in.
    pub fn find(&self, branch: Component, draft: &mut Draft) -> Option<[f64; 2]> {
        let kind = branch.text("type");
        let figures = self.figures.get(kind).copied();
        if figures.is_none() && !kind.is_empty() && branch.number("x", 0.0, draft) == 0.0 {
            draft.fail(format!(
                "the type {} is unknown; add it to {}.csv, or call calculate_dependent_values() before exporting",
                quoted(kind),
                self.list
            ));
        }
        figures
    }
}
