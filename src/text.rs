//! Words in both languages. `text!` takes the two side by side, so neither can be forgotten.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    #[default]
    En,
    Ja,
}

impl Language {
    pub fn pick<T>(self, english: T, japanese: T) -> T {
        match self {
            Language::En => english,
            Language::Ja => japanese,
        }
    }

    pub fn code(self) -> &'static str {
        self.pick("en", "ja")
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Text {
    pub en: String,
    pub ja: String,
}

impl Text {
    /// Text that reads the same in both languages, such as a name.
    pub fn plain(words: impl Into<String>) -> Text {
        let en = words.into();
        Text { ja: en.clone(), en }
    }

    pub fn get(&self, language: Language) -> &str {
        language.pick(&self.en, &self.ja)
    }

    pub fn is_empty(&self) -> bool {
        self.en.is_empty() && self.ja.is_empty()
    }
}

/// A [`Text`] from an English and a Japanese format string. Further arguments are `Text`s, one for each `{}`.
#[macro_export]
#[doc(hidden)]
macro_rules! text {
    ($en:literal, $ja:literal $(, $part:expr)* $(,)?) => {
        $crate::Text { en: format!($en $(, $part.en)*), ja: format!($ja $(, $part.ja)*) }
    };
}

/// A `String` in one language, from an English and a Japanese format string.
#[macro_export]
#[doc(hidden)]
macro_rules! say {
    ($language:expr, $en:literal, $ja:literal $(,)?) => {
        match $language {
            $crate::Language::En => format!($en),
            $crate::Language::Ja => format!($ja),
        }
    };
}

/// Makes any text safe inside HTML or SVG, as content or as a quoted attribute.
pub fn escape_markup(words: &str) -> String {
    let mut escaped = String::with_capacity(words.len());
    for character in words.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            // XML has no way to write these.
            '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.push('\u{fffd}'),
            other => escaped.push(other),
        }
    }
    escaped
}
