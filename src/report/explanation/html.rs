//! An explanation as one page that needs no network and no script.

use std::io::{self, Write};

use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior};
use serde::Serialize;

use super::chart::Chart;
use super::maths::Maths;
use super::picture::Picture;
use super::section::Section;
use crate::explain::Explanation;
use crate::export::remarks;
use crate::text::printable;

/// Of each table.
const MOST_ROWS: usize = 200;

#[derive(Serialize)]
struct Page {
    style: &'static str,
    headline: String,
    /// Each with the number of rows that are left out.
    sections: Vec<(Section, usize)>,
    picture: Option<Picture>,
    chart: Option<Chart>,
    maths: Maths,
    remarks: Vec<String>,
    /// What the objective is called.
    objective: &'static str,
}

impl Explanation {
    /// Writes a self-contained HTML page: the plan as a picture or a table, a chart, the other tables, and
    /// the model in MathML. A large model is cut short, and the page says so.
    pub fn write_html(&self, mut out: impl Write) -> io::Result<()> {
        let (model, plan) = (self.instance.model(), self.outcome.plan.as_ref());
        let shortened = |mut section: Section| {
            let left_out = section.rows.drain(MOST_ROWS.min(section.rows.len())..).count();
            (section, left_out)
        };
        let picture = plan.and_then(|plan| Picture::new(self, plan));
        let mut sections = self.sections();
        if picture.is_some() {
            // The picture and the chart say all that the plan's table would.
            sections[0].rows.clear();
        }
        let page = Page {
            style: include_str!("page.css"),
            headline: self.headline(),
            sections: sections.into_iter().map(shortened).collect(),
            picture,
            chart: plan.map(|plan| Chart::new(self, plan)),
            maths: Maths::new(&model),
            remarks: remarks(&model).map(|remark| printable(&remark).into_owned()).collect(),
            objective: if self.instance.leading_goal().is_some() { "goal" } else { "cost" },
        };
        let mut templates = Environment::new();
        templates.set_undefined_behavior(UndefinedBehavior::Strict);
        // The name's extension turns escaping on.
        let html = templates.render_named_str("page.html", include_str!("page.html"), Serde(&page));
        writeln!(out, "{}", html.map_err(io::Error::other)?)?;
        out.flush()
    }
}
