//! The binary as users run it, and the library against brute force.

mod bad_input;
mod baskets;
mod batch;
mod caps;
mod certificate_files;
mod certificates;
mod changed_tables;
mod check;
mod cli;
mod contest_formats;
mod coupons;
mod explain;
mod export;
mod hard_shapes;
mod imports;
mod large_inputs;
mod large_numbers;
mod library;
mod listings;
mod manual;
mod microlp;
mod models;
mod oracle;
#[cfg(unix)]
mod output;
mod outside_solvers;
mod price_lists;
mod promotions;
mod properties;
mod released;
mod rules;
mod schema;
mod sellers;
mod shops;
mod stopping;
mod support;
mod tables;
mod techniques;
#[cfg(unix)]
mod transcripts;
mod typed;
mod typesetting;
mod variables;
mod vendor_exports;
mod workbooks;
