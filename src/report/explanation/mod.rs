//! An explanation for people: as text or as a page, and for scripts as JSON.

mod chart;
mod html;
mod json;
mod maths;
mod picture;
mod section;
mod sections;
mod text;
mod what_if_tables;
