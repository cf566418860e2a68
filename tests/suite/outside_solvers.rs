//! The round trip through GLPK, CBC, HiGHS and SCIP: export, solve there, check here.
//!
//! Run with `cargo test -- --ignored`. They need `glpsol` and `cbc` on the path, and a `python3`
//! with `highspy` and `pyscipopt`, and fail without them.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use fastrand::Rng;
use shopilp::{CheckError, Instance, Options, Outcome, Reader, Source};

use crate::export::awkward_instances;
use crate::hard_shapes::bookshop;
use crate::logic_properties;
use crate::support::case::{
    COUPONS, ORDERS, PROMOTIONS, SELLERS, Shape, TINY, with_alternatives, with_deals,
};
use crate::support::{model_path, project_path, run_tool};

fn instances() -> Vec<Instance> {
    let ruled =
        Shape { rules: 1..=2, may_allow_extra: true, counts: 1..=6, offers: 2..=10, ..TINY };
    let shops = Shape { has_shop_features: true, rules: 0..=1, ..ruled.clone() };
    let open = |name| Source::open(model_path(name)).unwrap();
    let mut instances = awkward_instances();
    instances
        .push(Reader::new().pair(&open("grocery/shop.toml"), &open("grocery/basket.csv")).unwrap());
    // Thresholds this large need the exports' small factors.
    let dear = Shape { prices: 10_000..=99_999, counts: 1..=6, ..PROMOTIONS };
    let promotions = Shape { may_allow_extra: true, ..PROMOTIONS }.cases(100).chain(dear.cases(40));
    let cases = ruled.cases(60).chain(shops.cases(60)).chain(promotions);
    let dear = Shape { prices: 10_000..=99_999, ..SELLERS };
    let cases =
        cases.chain(Shape { may_allow_extra: true, ..SELLERS }.cases(80)).chain(dear.cases(20));
    let coupons = Shape { may_allow_extra: true, ..COUPONS }.cases(80);
    let cases = cases.chain(coupons).chain(Shape { has_coupons: true, ..SELLERS }.cases(40));
    let cases = cases.chain(ORDERS.cases(120)).chain(with_deals(30)).chain(with_alternatives(20));
    let cases =
        cases.chain(logic_properties::cases(20, 3, 0)).chain(logic_properties::cases(15, 1, 2));
    let cases = cases.chain(logic_properties::data_cases(30));
    instances.extend(cases.map(|case| case.instance()));
    let bookshops = (0..20).map(|seed| bookshop(&mut Rng::with_seed(seed), 8, 3, 4).to_string());
    instances.extend(bookshops.map(|shop| Instance::parse(&shop).unwrap()));
    instances
}

fn solution_of(model: &Path) -> PathBuf {
    model.with_added_extension("sol")
}

/// An export covers no more.
fn first_goal(instance: &Instance, outcome: Outcome) -> Option<i64> {
    outcome.plan.map(|plan| match instance.allows_partial() {
        true => plan.missing.iter().map(|missing| missing.count as i64).sum(),
        false => plan.goals.first().map_or(plan.price, |goal| goal.value),
    })
}

/// `solve_all` must leave a solution file beside each model.
fn round_trip(solve_all: impl Fn(&[PathBuf])) {
    let (folder, instances, options) = (tempfile::tempdir().unwrap(), instances(), Options::new());
    let (mut models, mut files) = (Vec::new(), Vec::new());
    for instance in &instances {
        let (plain, tight) = (instance.model(), instance.tight_model().unwrap());
        let differs = !plain.variables().eq(tight.variables());
        models.extend(
            [plain].into_iter().chain(differs.then_some(tight)).map(|model| (instance, model)),
        );
    }
    for (index, (_, model)) in models.iter().enumerate() {
        let [lp, mps] =
            ["lp", "mps"].map(|extension| folder.path().join(format!("{index}.{extension}")));
        model.write_lp(File::create(&lp).unwrap()).unwrap();
        model.write_mps(File::create(&mps).unwrap()).unwrap();
        files.extend([lp, mps]);
    }
    solve_all(&files);
    let mut differences = Vec::new();
    for (index, file) in files.iter().enumerate() {
        let ((instance, model), solution) =
            (&models[index / 2], Source::open(solution_of(file)).unwrap());
        let theirs = match model.check(&solution, &options) {
            Err(CheckError::Unreadable(error)) if error.message().contains("no solution") => {
                Ok(None)
            }
            checked => checked
                .map(|outcome| first_goal(instance, outcome))
                .map_err(|error| error.to_string()),
        };
        let ours = first_goal(instance, instance.solve(&options).unwrap());
        if theirs != Ok(ours) {
            differences.push(format!("{}: {theirs:?}, and not {ours:?}", file.display()));
        }
    }
    assert!(differences.is_empty(), "in {}:\n{}", folder.keep().display(), differences.join("\n"));
}

fn through_python(solver: &str) {
    let script = project_path("tests/solve_with.py");
    round_trip(|models| {
        run_tool(Command::new("python3").arg(&script).arg(solver).args(models));
    });
}

#[test]
#[ignore = "needs glpsol"]
fn glpk_reaches_the_same_optimum() {
    round_trip(|models| {
        for model in models {
            let format = if model.extension().is_some_and(|extension| extension == "lp") {
                "--lp"
            } else {
                "--freemps"
            };
            run_tool(
                Command::new("glpsol").arg(format).arg(model).arg("-w").arg(solution_of(model)),
            );
        }
    });
}

#[test]
#[ignore = "needs cbc"]
fn cbc_reaches_the_same_optimum() {
    round_trip(|models| {
        for model in models {
            let cbc = |setting: &[&str]| {
                let mut command = Command::new("cbc");
                command.arg(model).args(setting).args(["solve", "solu"]).arg(solution_of(model));
                command
            };
            // CBC 2.10's preprocessing can cut off the optimum on an offer's two rounding rows.
            // Without it, CBC crashes on some models that have no solution.
            let rounds_once = fs::read_to_string(model).unwrap().contains("rounded_");
            if !(rounds_once && cbc(&["preprocess", "off"]).output().unwrap().status.success()) {
                run_tool(&mut cbc(&[]));
            }
        }
    });
}

#[test]
#[ignore = "needs highspy"]
fn highs_reaches_the_same_optimum_in_each_of_its_styles() {
    ["highs", "highs-glpsol", "highs-sparse"].into_iter().for_each(through_python);
}

#[test]
#[ignore = "needs pyscipopt"]
fn scip_reaches_the_same_optimum() {
    through_python("scip");
}
