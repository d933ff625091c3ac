//! One handle type per table, so that a bus cannot be passed for a line.

use serde::{Deserialize, Serialize};

macro_rules! ids {
    ($($name:ident: $noun:literal),*) => {$(
        #[doc = concat!("The position of ", $noun, " in its table.")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(usize);

        impl $name {
            /// The handle for a position, from 0. Validation reports one that is out of range.
            pub const fn from_index(index: usize) -> Self {
                Self(index)
            }

            /// The position, from 0.
            pub const fn index(self) -> usize {
                self.0
            }
        }
    )*};
}

ids!(
    BusId: "a bus",
    LineId: "an existing AC line",
    LinkId: "an existing HVDC link",
    CandidateId: "a candidate line",
    GeneratorId: "a generator",
    WindSiteId: "a wind site",
    StorageSiteId: "a storage site",
    HardeningId: "a hardening"
);
