//! Writing small workbooks, with the markup that a plain table lacks.

use std::io::{Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

#[derive(Debug, Clone, Default)]
pub struct Cell {
    pub text: String,
    pub is_a_formula: bool,
    /// How many cells below it are merged with it.
    pub covers: usize,
    /// What its format shows after the number.
    pub label: Option<&'static str>,
}

#[derive(Debug, Clone, Default)]
pub struct Sheet {
    pub name: String,
    pub rows: Vec<Vec<Cell>>,
    pub is_hidden: bool,
    pub hidden_row: Option<usize>,
    pub hidden_column: Option<usize>,
}

impl Cell {
    /// `=3` is a formula whose stored value is 3, and `=` one without a value.
    pub fn new(text: &str) -> Self {
        let value = text.strip_prefix('=');
        Self {
            text: value.unwrap_or(text).into(),
            is_a_formula: value.is_some(),
            ..Self::default()
        }
    }

    fn is_a_number(&self) -> bool {
        self.text.parse::<f64>().is_ok()
    }

    fn escaped(&self) -> String {
        self.text.replace('&', "&amp;").replace('<', "&lt;")
    }
}

impl Sheet {
    pub fn new(name: &str, csv: &str) -> Self {
        let rows = csv.lines().map(|line| line.split(',').map(Cell::new).collect()).collect();
        Self { name: name.into(), rows, ..Self::default() }
    }

    pub fn csv(&self) -> String {
        let line = |row: &Vec<Cell>| Vec::from_iter(row.iter().map(|cell| &*cell.text)).join(",");
        self.rows.iter().map(|row| line(row) + "\n").collect()
    }
}

type Writer = fn(&[Sheet]) -> Vec<u8>;

pub const FORMATS: [Writer; 2] = [xlsx, ods];

pub fn archive(parts: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(name.as_ref(), SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_ref()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn xlsx(sheets: &[Sheet]) -> Vec<u8> {
    const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut listed, mut relations, mut labels) = (String::new(), String::new(), Vec::new());
    let mut parts = Vec::new();
    for (id, sheet) in (1..).zip(sheets) {
        let (name, state) = (&sheet.name, if sheet.is_hidden { "hidden" } else { "visible" });
        listed += &format!(r#"<sheet name="{name}" sheetId="{id}" state="{state}" r:id="r{id}"/>"#);
        relations += &format!(
            r#"<Relationship Id="r{id}" Type="{RELATION}/worksheet" Target="worksheets/{id}.xml"/>"#
        );
        parts.push((format!("xl/worksheets/{id}.xml"), xlsx_sheet(sheet, &mut labels)));
    }
    let (mut formats, mut styles) = (String::new(), String::from(r#"<xf numFmtId="0"/>"#));
    for (id, label) in (164..).zip(labels) {
        formats += &format!(r#"<numFmt numFmtId="{id}" formatCode="0.00 &quot;{label}&quot;"/>"#);
        styles += &format!(r#"<xf numFmtId="{id}"/>"#);
    }
    let main = format!(
        r#"<Relationship Id="r" Type="{RELATION}/officeDocument" Target="xl/workbook.xml"/>"#
    );
    let others = [
        ("_rels/.rels", format!("<Relationships>{main}</Relationships>")),
        (
            "xl/workbook.xml",
            format!(r#"<workbook xmlns:r="{RELATION}"><sheets>{listed}</sheets></workbook>"#),
        ),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{relations}</Relationships>")),
        (
            "xl/styles.xml",
            format!(
                "<styleSheet><numFmts>{formats}</numFmts><cellXfs>{styles}</cellXfs></styleSheet>"
            ),
        ),
    ];
    parts.extend(others.map(|(name, content)| (name.to_owned(), content)));
    archive(&parts)
}

/// Each label becomes a style of its own.
fn xlsx_sheet(sheet: &Sheet, labels: &mut Vec<&'static str>) -> String {
    let (mut rows, mut merged) = (String::new(), String::new());
    for (line, row) in (1..).zip(&sheet.rows) {
        rows += &format!(
            r#"<row r="{line}" hidden="{}">"#,
            u8::from(sheet.hidden_row == Some(line - 1))
        );
        for (letter, cell) in ('A'..).zip(row) {
            labels.extend(cell.label);
            let style = cell.label.map_or(0, |_| labels.len());
            let (formula, text) =
                (if cell.is_a_formula { "<f>Z9</f>" } else { "" }, cell.escaped());
            let (kind, value) = match () {
                () if text.is_empty() => ("n", String::new()),
                () if cell.is_a_number() => ("n", format!("<v>{text}</v>")),
                () if text.starts_with("#N/A") => ("e", format!("<v>{text}</v>")),
                () => ("inlineStr", format!("<is><t>{text}</t></is>")),
            };
            rows +=
                &format!(r#"<c r="{letter}{line}" s="{style}" t="{kind}">{formula}{value}</c>"#);
            if cell.covers > 0 {
                merged +=
                    &format!(r#"<mergeCell ref="{letter}{line}:{letter}{}"/>"#, line + cell.covers);
            }
        }
        rows += "</row>";
    }
    let hidden = |column: usize| {
        format!(r#"<cols><col min="{0}" max="{0}" hidden="1"/></cols>"#, column + 1)
    };
    let columns = sheet.hidden_column.map(hidden).unwrap_or_default();
    format!(
        "<worksheet>{columns}<sheetData>{rows}</sheetData><mergeCells>{merged}</mergeCells></worksheet>"
    )
}

fn ods(sheets: &[Sheet]) -> Vec<u8> {
    const HIDDEN: &str = r#" table:visibility="collapse""#;
    let mut content = String::from(
        r#"<office:document-content><office:automatic-styles><style:style style:name="hidden" style:family="table"><style:table-properties table:display="false"/></style:style></office:automatic-styles>"#,
    );
    for sheet in sheets {
        let style = if sheet.is_hidden { "hidden" } else { "shown" };
        content +=
            &format!(r#"<table:table table:name="{}" table:style-name="{style}">"#, sheet.name);
        if let Some(column) = sheet.hidden_column {
            content +=
                &format!("{}<table:table-column{HIDDEN}/>", "<table:table-column/>".repeat(column));
        }
        for (index, row) in sheet.rows.iter().enumerate() {
            let state = if sheet.hidden_row == Some(index) { HIDDEN } else { "" };
            let cells: String = row.iter().map(ods_cell).collect();
            content += &format!("<table:table-row{state}>{cells}</table:table-row>");
        }
        content += "</table:table>";
    }
    content += "</office:document-content>";
    archive(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ])
}

fn ods_cell(cell: &Cell) -> String {
    let (text, label) =
        (cell.escaped(), cell.label.map(|label| format!(" {label}")).unwrap_or_default());
    let mut attributes = format!(r#" table:number-rows-spanned="{}""#, cell.covers + 1);
    if cell.is_a_formula {
        attributes += r#" table:formula="of:=[.Z9]""#;
    }
    if text.is_empty() {
        return format!("<table:table-cell{attributes}/>");
    }
    attributes += &match cell.is_a_number() {
        true => format!(r#" office:value-type="float" office:value="{text}""#),
        false => r#" office:value-type="string""#.into(),
    };
    format!("<table:table-cell{attributes}><text:p>{text}{label}</text:p></table:table-cell>")
}
