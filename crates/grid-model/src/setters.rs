//! Chainable setters, which let callers fill `#[non_exhaustive]` structs in one expression.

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
