//! The groups that a price list's cell names.

/// Square tells categories of the same name apart by an id of this length, in brackets.
const CATEGORY_ID_LENGTH: usize = 24;

/// The whole cell, each part between commas, and each level above a part such as
/// `Clothing > Hoodies`.
pub(super) fn in_cell(cell: &str) -> Vec<String> {
    let mut groups = vec![cell.to_owned()];
    // WooCommerce writes a comma within a name as `\,`.
    for part in cell.replace("\\,", "\n").split(',').map(|part| part.replace('\n', ",")) {
        groups.extend(part.match_indices('>').map(|(end, _)| part[..end].trim().to_owned()));
        groups.extend(without_id(&part).map(str::to_owned));
        groups.push(part.trim().to_owned());
    }
    groups.retain(|group| !["", "*"].contains(&&**group));
    groups.sort_unstable();
    groups.dedup();
    groups
}

fn without_id(part: &str) -> Option<&str> {
    let (name, id) = part.trim().strip_suffix(')')?.rsplit_once(" (")?;
    let is_an_id =
        id.len() == CATEGORY_ID_LENGTH && id.bytes().all(|byte| byte.is_ascii_alphanumeric());
    is_an_id.then_some(name)
}
