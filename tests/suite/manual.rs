//! The manual's prices, rows, links and paths.

use std::fs;

use crate::support::markdown::{Block, anchors, blocks, links, page, pages};
use crate::support::{SAMPLE, Scratch, model_path, project_path};

#[test]
fn each_shop_costs_what_it_says() {
    let mut shops = 0;
    for (_, page) in pages() {
        for Block { text, .. } in blocks(&page) {
            if let Some((_, price)) = text.split_once("# This basket costs ") {
                let run = Scratch::sample().pipe(&["solve", "-", "--oracle", "require"], text);
                run.assert_price(price.trim_end_matches(".\n"));
                shops += 1;
            }
        }
    }
    let recipes = page("recipes.md");
    assert_eq!(recipes.matches("# This basket costs").count(), recipes.matches("\n## \"").count());
    assert!(shops >= 30, "{shops}");
}

#[test]
fn the_rules_in_the_manual_are_for_its_cafe() {
    let (page, cafe) = (page("extending.md"), model_path("rules/cafe.toml"));
    let in_blocks = blocks(&page).into_iter().filter(|block| block.language == "text");
    let prose = page.split("```").step_by(2).flat_map(|prose| prose.split('`').skip(1).step_by(2));
    let is_a_rule =
        |code: &&str| code.contains('[') && (code.contains(" <= ") || code.contains(" >= "));
    let rules: Vec<&str> =
        in_blocks.map(|block| block.text).chain(prose.filter(is_a_rule)).collect();
    assert!(rules.len() >= 4, "{rules:?}");
    for rule in rules {
        let run = Scratch::sample().run(&["solve", &cafe, "--rule", rule]);
        assert_eq!((run.code, &*run.stderr), (0, ""), "{rule}");
    }
}

#[test]
fn the_formulations_rows_are_those_of_the_exports() {
    let (page, mut shop, mut rows) = (page("formulation.md"), SAMPLE, 0);
    for Block { language, text, .. } in blocks(&page) {
        match language {
            "toml" => shop = text,
            "lp" => {
                let export = Scratch::sample().pipe(&["export", "-"], shop).stdout;
                for row in text.lines() {
                    assert!(export.lines().any(|line| line == row), "no {row} in:\n{export}");
                    rows += 1;
                }
            }
            _ => {}
        }
    }
    assert!(rows >= 20, "{rows}");
}

#[test]
fn every_link_leads_somewhere() {
    for (path, page) in pages() {
        for link in links(&page) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(target.is_file(), "{path:?}: {link}");
            if !anchor.is_empty() {
                let known = anchors(&fs::read_to_string(target).unwrap());
                assert!(known.iter().any(|heading| heading == anchor), "{path:?}: {link}");
            }
        }
    }
}

#[test]
fn every_source_file_that_the_contributors_page_names_exists() {
    let page = page("internals/contributing.md");
    let is_path = |code: &&str| code.starts_with("src/") || code.starts_with("tests/");
    let paths: Vec<&str> = page.split('`').filter(is_path).collect();
    assert!(paths.len() > 10);
    for path in paths {
        assert!(project_path(path).exists(), "{path}");
    }
}
