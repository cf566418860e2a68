//! A titled part of an explanation: some sentences and a table.

use serde::Serialize;

#[derive(Serialize)]
pub(super) struct Section {
    pub title: &'static str,
    pub paragraphs: Vec<String>,
    pub headings: Vec<Heading>,
    /// A cell may have several lines.
    pub rows: Vec<Vec<String>>,
}

#[derive(Serialize)]
pub(super) struct Heading {
    pub text: &'static str,
    pub is_number: bool,
}

impl Section {
    /// `words` says which columns hold words, and not numbers.
    pub fn new(title: &'static str, headings: &[&'static str], words: &[usize]) -> Self {
        let headings = headings
            .iter()
            .enumerate()
            .map(|(at, &text)| Heading { text, is_number: !words.contains(&at) });
        Self { title, paragraphs: Vec::new(), headings: headings.collect(), rows: Vec::new() }
    }

    pub fn say(&mut self, paragraph: impl Into<String>) {
        self.paragraphs.push(paragraph.into());
    }

    pub fn add<const N: usize>(&mut self, cells: [String; N]) {
        self.rows.push(cells.into());
    }

    pub fn without_empty_columns(mut self) -> Self {
        for column in (0..self.headings.len()).rev() {
            if self.rows.iter().all(|row| row[column].is_empty()) {
                self.headings.remove(column);
                self.rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        self
    }
}
