//! A file with several cases, one after another.

use super::records::Sections;
use super::tokens::Tokens;
use crate::error::Fault;
use crate::remarks::Remarks;

/// The cases of one file.
pub(super) struct Cases {
    pub list: Vec<Sections>,
    pub remarks: Remarks,
}

impl Cases {
    fn is_lined_up(&self) -> bool {
        self.list.iter().all(|case| case.is_lined_up)
    }
}

/// Reads the case that starts at these tokens. It is told whether that is a file's first.
pub(super) type ReadCase<'a> = &'a mut dyn FnMut(&Tokens, bool) -> Result<Sections, Fault>;

/// Every case. As on many judges, the first line may say how many there are.
pub(super) fn read_all(text: &str, read: ReadCase) -> Result<Cases, Fault> {
    let mut tokens = Tokens::new(text);
    let plain = read_from(tokens.clone(), read);
    let Some((count, 1)) = tokens.next_line() else { return plain };
    let is_counted = |cases: &Cases| count.number() == Some(cases.list.len() as i128);
    match (plain, read_from(tokens, read).ok().filter(is_counted)) {
        (Ok(plain), Some(counted)) => match (plain.is_lined_up(), counted.is_lined_up()) {
            (true, false) => Ok(plain),
            (false, true) => Ok(counted),
            _ => Err(Fault::ambiguous("this could count the cases, or belong to the first")
                .at(count.span())
                .help("remove it if it counts the cases")),
        },
        (Err(_), Some(counted)) => Ok(counted),
        (plain, None) => plain,
    }
}

fn read_from(mut tokens: Tokens, read: ReadCase) -> Result<Cases, Fault> {
    let (mut list, mut remarks) = (Vec::new(), Remarks::default());
    while list.is_empty() || tokens.peek().is_some() {
        if let Some(word) = tokens.peek().filter(|token| !token.is_number()) {
            remarks.warn(
                "text",
                Fault::new("this line is no part of a case, and is ignored").at(word.span()),
            );
            tokens.next_line();
            continue;
        }
        let case = read(&tokens, list.is_empty())?;
        tokens = tokens.skipped_to(case.end);
        list.push(case);
    }
    Ok(Cases { list, remarks })
}
