//! Writes values as the text that a fingerprint digests.

use std::collections::BTreeMap;
use std::fmt::Debug;

/// The two spellings of a value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    /// Compact JSON, which has no way to write the user's own code.
    Data,
    /// Like Rust source, with `..` for such code.
    Outline,
}

pub(super) struct Pen {
    style: Style,
    pub text: String,
    /// Where in the text the user's own code first occurs.
    pub first_custom: Option<usize>,
}

pub(super) trait Written {
    fn write(&self, pen: &mut Pen);
}

/// A name with its value.
pub(super) type Field<'a> = (&'a str, &'a dyn Written);

pub(super) fn text_of(value: &impl Written, style: Style) -> Pen {
    let mut pen = Pen { style, text: String::new(), first_custom: None };
    value.write(&mut pen);
    pen
}

impl Pen {
    pub fn is_outline(&self) -> bool {
        self.style == Style::Outline
    }

    fn put(&mut self, data: &str, outline: &str) {
        self.text += if self.is_outline() { outline } else { data };
    }

    fn separated<Item>(&mut self, items: impl IntoIterator<Item = Item>, write: impl Fn(Item, &mut Self)) {
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.put(",", ", ");
            }
            write(item, self);
        }
    }

    pub fn record<'a>(&mut self, name: &str, fields: impl IntoIterator<Item = Field<'a>>) {
        self.put("", name);
        self.put("{", " { ");
        self.separated(fields, |(key, value), pen| {
            pen.put("\"", "");
            pen.put(key, key);
            pen.put("\":", ": ");
            value.write(pen);
        });
        self.put("}", " }");
    }

    /// A variant with fields. As data, its `tag` comes first among them.
    pub fn tagged(&mut self, name: &str, (key, word): (&str, &str), fields: &[Field]) {
        let tag: Field = (key, &word);
        self.record(name, (!self.is_outline()).then_some(tag).into_iter().chain(fields.iter().copied()));
    }

    /// A variant that holds one value.
    pub fn variant(&mut self, name: &str, key: &str, value: &dyn Written) {
        self.put(&format!("{{\"{key}\":"), &format!("{name}("));
        value.write(self);
        self.put("}", ")");
    }

    /// A variant that holds nothing.
    pub fn word(&mut self, name: &str) {
        self.put(&format!("\"{}\"", name.to_lowercase()), name);
    }

    pub fn custom(&mut self) {
        self.first_custom.get_or_insert(self.text.len());
        self.put("", "Custom(..)");
    }

    /// A variant of another crate that is newer than the lists here. No stored checkpoint can hold it.
    pub fn unlisted(&mut self, value: &impl Debug) {
        self.text += &format!("{value:?}");
    }
}

macro_rules! scalars {
    ($($scalar:ty),*) => {$(
        impl Written for $scalar {
            fn write(&self, pen: &mut Pen) {
                pen.text += &if pen.is_outline() { format!("{self:?}") } else { serde_json::json!(self).to_string() };
            }
        }
    )*};
}

scalars!(bool, i32, u32, u64, usize, f64, str, String);

impl<T: Written + ?Sized> Written for &T {
    fn write(&self, pen: &mut Pen) {
        (**self).write(pen);
    }
}

impl<T: Written> Written for Option<T> {
    fn write(&self, pen: &mut Pen) {
        let Some(value) = self else { return pen.put("null", "None") };
        pen.put("", "Some(");
        value.write(pen);
        pen.put("", ")");
    }
}

impl<T: Written> Written for [T] {
    fn write(&self, pen: &mut Pen) {
        pen.put("[", "[");
        pen.separated(self, T::write);
        pen.put("]", "]");
    }
}

impl<T: Written> Written for [T; 2] {
    fn write(&self, pen: &mut Pen) {
        self.as_slice().write(pen);
    }
}

impl<T: Written> Written for Vec<T> {
    fn write(&self, pen: &mut Pen) {
        self.as_slice().write(pen);
    }
}

impl<First: Written, Second: Written, Third: Written> Written for (First, Second, Third) {
    fn write(&self, pen: &mut Pen) {
        let parts: [&dyn Written; 3] = [&self.0, &self.1, &self.2];
        parts.write(pen);
    }
}

impl<T: Written> Written for BTreeMap<String, T> {
    fn write(&self, pen: &mut Pen) {
        pen.put("{", "{");
        pen.separated(self, |(key, value), pen| {
            key.write(pen);
            pen.put(":", ": ");
            value.write(pen);
        });
        pen.put("}", "}");
    }
}
