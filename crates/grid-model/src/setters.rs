//! Chainable setters and conversions, which let callers fill `#[non_exhaustive]` structs in one expression.

macro_rules! setters {
    ($owner:ty { $($field:ident: $argument:ty),* $(,)? }) => {
        impl $owner {
            $(
                #[doc = concat!("Sets the `", stringify!($field), "` field.")]
                #[must_use]
                pub fn $field(mut self, value: $argument) -> Self {
                    self.$field = value.into();
                    self
                }
            )*
        }
    };
}

/// Lets the content of each variant convert into the enum.
macro_rules! variants_from {
    ($owner:ty: $($variant:ident($content:ty)),*) => {$(
        impl From<$content> for $owner {
            fn from(content: $content) -> Self {
                Self::$variant(content)
            }
        }
    )*};
}
