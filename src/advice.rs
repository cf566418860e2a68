//! A suggested fix. The command line's user has flags and a library's caller has functions, so advice
//! that names a setting has both wordings. Whoever shows it chooses one.

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Advice {
    pub with_flags: String,
    pub with_calls: String,
}

pub(crate) fn flag_or_call(flag: impl Into<String>, call: impl Into<String>) -> Advice {
    Advice { with_flags: flag.into(), with_calls: call.into() }
}

impl<T: AsRef<str>> From<T> for Advice {
    fn from(text: T) -> Self {
        flag_or_call(text.as_ref(), text.as_ref())
    }
}

/// `format!` in both wordings. The names after the text are those in it that are [`Advice`].
macro_rules! advice {
    ($text:literal, $($name:ident),+) => {
        $crate::advice::flag_or_call(
            format!($text, $($name = $name.with_flags),+),
            format!($text, $($name = $name.with_calls),+),
        )
    };
}

pub(crate) use advice;
