//! Output formats that a file's extension names.

use std::path::Path;

use clap::ValueEnum;

use super::exit::shown;
use super::terminal;

pub fn by_extension<T: ValueEnum>(path: Option<&Path>) -> Option<T> {
    T::from_str(path?.extension()?.to_str()?, true).ok()
}

/// Says so if the file was written in another format than its name suggests.
pub fn hint_at_format<T: ValueEnum>(path: Option<&Path>, written: &T) {
    let name = |format: &T| format.to_possible_value().map(|value| value.get_name().to_owned());
    let suggested = by_extension::<T>(path).as_ref().and_then(name);
    if let (Some(path), Some(suggested), Some(written)) = (path, suggested, name(written))
        && suggested != written
    {
        let file = shown(path);
        terminal::say(&format!(
            "note: {file} has the format `{written}`; for what its name suggests, give `--format {suggested}`"
        ));
    }
}
