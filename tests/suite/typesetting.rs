//! The HTML page and the LaTeX document, with names that try to be markup.
//!
//! The ignored tests need `chromium`, `pdflatex` and `pdftotext` on the path, and fail without them.

use std::process::Command;

use serde_json::json;

use crate::support::case::{PROMOTIONS, Shape, TINY};
use crate::support::{Scratch, model_path, run_tool};

const SCRIPT: &str = "<script>alert(1)</script>";
const INPUT: &str = r"\input{x}";

fn awkward_shop() -> String {
    let long = "a name that goes on ".repeat(9);
    let names = [
        SCRIPT,
        INPUT,
        "50% & $5 #1_a^b~c",
        "\"><img src=x>",
        "crème £ ß",
        "חלב 3%",
        "a\u{1b}[2J\n",
        &long,
    ];
    let offer = |name: &&str| json!({"name": name, "choose": [{"count": 3, "from": [name, names[0]], "cheapest": 1, "percent_off": 50}]});
    let each =
        |number: u32| -> serde_json::Value { names.iter().map(|name| (*name, number)).collect() };
    json!({
        "currency": format!("{SCRIPT}{INPUT}"),
        "products": each(2),
        "basket": each(4),
        "offers": names.iter().map(offer).collect::<Vec<_>>(),
        "discounts": [{"name": format!("{SCRIPT} {INPUT}"), "percent_off": 5}],
        "rules": ["var größe in 1..2 costs 1", format!("offer[\"{SCRIPT}\"] <= 0")],
    })
    .to_string()
}

/// A folder with some inputs, and the arguments that name each.
fn inputs() -> (Scratch, Vec<Vec<String>>) {
    let large = Shape { products: 70..=70, counts: 1..=3, offers: 150..=150, ..TINY };
    let promotions = PROMOTIONS.cases(50).max_by_key(|case| case.instance().model().rows().len());
    let scratch = Scratch::with(&[
        ("awkward.json", awkward_shop()),
        ("large.toml", large.cases(1).next().unwrap().to_toml()),
        ("promotions.toml", promotions.unwrap().to_toml()),
        ("empty.txt", "0\n0\n".into()),
    ]);
    let mut inputs = ["awkward.json", "large.toml", "promotions.toml", "empty.txt"]
        .map(|text| vec![text.to_owned()])
        .to_vec();
    inputs.push(vec![model_path("grocery/shop.toml"), model_path("grocery/basket.csv")]);
    inputs.push(vec![
        model_path("rules/cafe.toml"),
        "--rules".into(),
        model_path("rules/impossible.rules"),
    ]);
    (scratch, inputs)
}

fn write(scratch: &Scratch, command: &str, input: &[String], file: &str) {
    let input: Vec<&str> = input.iter().map(String::as_str).collect();
    let run = scratch.run(&[&[command, "-o", file], &input[..]].concat());
    assert!(matches!(run.code, 0 | 3), "{run:?}");
}

fn output_of(command: &mut Command, scratch: &Scratch) -> String {
    run_tool(command.current_dir(scratch.path("")))
}

#[test]
fn names_stay_text_in_the_page_the_text_and_the_latex() {
    let scratch = Scratch::with(&[("awkward.json", awkward_shop())]);
    let page = scratch.run(&["explain", "awkward.json", "--format", "html"]).stdout;
    assert!(page.contains("&lt;script&gt;") && page.contains("חלב"));
    assert!(
        !["<script", "<img", "\u{1b}", "url(", "href="].iter().any(|trace| page.contains(trace))
    );
    let text = scratch.run(&["explain", "awkward.json"]).stdout;
    assert!(text.contains(SCRIPT) && !text.contains('\u{1b}'));
    let latex = scratch.run(&["export", "awkward.json", "--format", "latex"]).stdout;
    assert!(latex.is_ascii() && latex.contains("input") && !latex.contains(r"\input"));
}

#[test]
#[ignore = "needs chromium"]
fn chromium_loads_the_page_and_it_fits_a_phone() {
    // The page allows no script, so another page measures it in a frame.
    let frame = r#"<iframe src="page.html" style="width: 360px; border: 0" onload="
        const page = this.contentDocument;
        const sub = page.querySelector('msub');
        const isTypeset = !sub || sub.lastChild.getBoundingClientRect().bottom > sub.firstChild.getBoundingClientRect().bottom;
        document.body.textContent = JSON.stringify({
            fits: page.documentElement.scrollWidth <= 360,
            isTypeset: isTypeset && page.querySelector('math') instanceof this.contentWindow.MathMLElement,
            foreign: page.querySelectorAll('script, img, link, iframe').length,
            heading: page.querySelectorAll('h1').length,
        })"></iframe>"#;
    let (scratch, inputs) = inputs();
    scratch.write("frame.html", frame);
    for input in inputs {
        write(&scratch, "explain", &input, "page.html");
        let mut chromium = Command::new("chromium");
        // It refuses its sandbox to the superuser, whom containers mostly run as.
        chromium.args([
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--allow-file-access-from-files",
        ]);
        chromium.args([
            "--disable-background-networking",
            "--disable-component-update",
            "--no-first-run",
        ]);
        chromium.args([
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--user-data-dir=profile",
            "--dump-dom",
            "frame.html",
        ]);
        let measured = output_of(&mut chromium, &scratch);
        let expected = r#"<body>{"fits":true,"isTypeset":true,"foreign":0,"heading":1}"#;
        assert!(measured.contains(expected), "{input:?}: {measured}");
    }
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn pdflatex_compiles_the_model_within_its_margins() {
    let (scratch, inputs) = inputs();
    for input in inputs {
        write(&scratch, "export", &input, "model.tex");
        let flags = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "model.tex"];
        let log = output_of(Command::new("pdflatex").args(flags), &scratch);
        assert!(!log.contains("Overfull"), "{input:?}: {log}");
        let text = output_of(Command::new("pdftotext").args(["model.pdf", "-"]), &scratch);
        assert!(text.contains("minimise"), "{text}");
        assert_eq!(text.contains(INPUT) && text.contains(SCRIPT), input[0] == "awkward.json");
    }
}
