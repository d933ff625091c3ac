//! Markup that is safe by construction: text can only enter it by being escaped.

use std::fmt::Display;

use crate::wording::clipped;

/// Longer texts are cut, so that no input makes a page huge.
const LONGEST_TEXT: usize = 1500;

/// A piece of well-formed HTML or SVG.
#[derive(Clone, Debug, Default)]
pub(crate) struct Html(String);

impl Html {
    /// Markup from the source code. Text that is only known at run time cannot be `'static` by accident.
    pub fn literal(markup: &'static str) -> Self {
        Self(markup.into())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn then(mut self, next: impl Into<Self>) -> Self {
        self.0 += &next.into().0;
        self
    }

    pub fn into_string(self) -> String {
        self.0
    }
}

impl From<&str> for Html {
    fn from(text: &str) -> Self {
        Self(escaped(&clipped(text, LONGEST_TEXT)))
    }
}

impl From<String> for Html {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl<Content: Into<Self>> From<Option<Content>> for Html {
    fn from(content: Option<Content>) -> Self {
        content.map(Into::into).unwrap_or_default()
    }
}

impl<Content: Into<Self>> FromIterator<Content> for Html {
    fn from_iter<Pieces: IntoIterator<Item = Content>>(pieces: Pieces) -> Self {
        pieces.into_iter().fold(Self::default(), Self::then)
    }
}

/// An element whose start tag is still open.
pub(crate) struct Element {
    name: &'static str,
    attributes: String,
}

pub(crate) fn element(name: &'static str) -> Element {
    Element { name, attributes: String::new() }
}

pub(crate) fn paragraph(text: impl Into<Html>) -> Html {
    element("p").around(text)
}

/// A paragraph in small print.
pub(crate) fn note(text: impl Into<Html>) -> Html {
    element("p").class("note").around(text)
}

impl Element {
    pub fn with(mut self, attribute: &'static str, value: impl Display) -> Self {
        self.attributes += &format!(" {attribute}=\"{}\"", escaped(&value.to_string()));
        self
    }

    pub fn class(self, class: &'static str) -> Self {
        self.with("class", class)
    }

    pub fn around(self, content: impl Into<Html>) -> Html {
        let Self { name, attributes } = self;
        Html(format!("<{name}{attributes}>{}</{name}>", content.into().0))
    }

    /// The element around its content, or nothing if there is no content.
    pub fn around_any(self, content: impl Into<Html>) -> Html {
        let content = content.into();
        if content.is_empty() { content } else { self.around(content) }
    }

    /// An element that HTML gives no end tag.
    pub fn void(self) -> Html {
        Html(format!("<{}{}>", self.name, self.attributes))
    }

    pub fn empty(self) -> Html {
        self.around(Html::default())
    }
}

fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => safe += "&amp;",
            '<' => safe += "&lt;",
            '>' => safe += "&gt;",
            '"' => safe += "&quot;",
            '\'' => safe += "&#39;",
            // These would reverse the figures that follow a name.
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {}
            _ if character.is_control() => safe.push(' '),
            _ => safe.push(character),
        }
    }
    safe
}
