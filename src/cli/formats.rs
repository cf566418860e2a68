//! Output formats that a file's extension names.

use std::path::Path;

use clap::ValueEnum;

use super::exit::shown;
use super::terminal;

/// A program that opens a file with one of these expects that format.
const KNOWN_EXTENSIONS: [&str; 14] = [
    "xlsx", "xls", "ods", "pdf", "docx", "xml", "toml", "tsv", "csv", "json", "html", "tex", "lp",
    "mps",
];

pub fn by_extension<T: ValueEnum>(path: Option<&Path>) -> Option<T> {
    T::from_str(path?.extension()?.to_str()?, true).ok()
}

/// Says so if the file was written in another format than its name suggests.
pub fn hint_at_format<T: ValueEnum>(path: Option<&Path>, written: &T) {
    let name = |format: &T| format.to_possible_value().map(|value| value.get_name().to_owned());
    let (Some(path), Some(written)) = (path, name(written)) else { return };
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let remedy = match by_extension::<T>(Some(path)).as_ref().and_then(name) {
        Some(suggested) if suggested == written => return,
        Some(suggested) => format!("for what its name suggests, give `--format {suggested}`"),
        None if KNOWN_EXTENSIONS.contains(&&*extension) => {
            format!("this command writes no .{extension}")
        }
        None => return,
    };
    terminal::say(&format!("note: {} has the format `{written}`; {remedy}", shown(path)));
}
