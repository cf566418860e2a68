//! The rows of a grid that hold a term or an attribute of each seller, such as `Shipping`.

use super::shape::TERMS;
use crate::advice::advice;
use crate::error::Fault;
use crate::input::table::header::Header;
use crate::input::table::headings::Heading;
use crate::input::table::rows::Cell;
use crate::input::table::settings::to_ignore;
use crate::remarks::Remarks;
use crate::shop::names::folded;
use crate::text::quoted;

/// Whether a row that starts with this cell is one. If it only resembles one, a note says so.
pub(super) fn is_a_label(cell: &Cell, header: &Header, remarks: &mut Remarks) -> bool {
    let (settings, heading) = (header.settings, Heading::new(&cell.text));
    let mut named = TERMS.iter().flat_map(|&term| settings.given(header.site, term));
    let likeness = heading.likeness().filter(|likeness| TERMS.contains(&likeness.role));
    if likeness.is_some_and(|likeness| likeness.is_known)
        || named.any(|given| folded(&given.heading) == folded(&cell.text))
        || settings.has_a_rule_on(&cell.text)
    {
        return true;
    }
    if let Some(role) =
        likeness.map(|likeness| likeness.role).filter(|_| !settings.ignores(&cell.text))
    {
        let cause =
            format!("{} is read as a product, but it may be the {role}", quoted(&cell.text));
        let (to_read, to_ignore) = (role.setting(&cell.text), to_ignore(&cell.text));
        let help = advice!(
            "if it is, say so with `{to_read}`, and if not, with `{to_ignore}`",
            to_read,
            to_ignore
        );
        remarks.note(format!("row like {role}"), cell.blame(Fault::ambiguous(cause)).help(help));
    }
    false
}
