//! The real binary, as a program would call it.

use crate::support::{close, increments, lines, model};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

fn folder(name: &str, files: &[(&str, &str)]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(&folder).unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.join(name), text).unwrap());
    folder
}

fn kanen(folder: &Path, arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kanen"));
    command.current_dir(folder).args(arguments.split(' ')).arg("--json").output().unwrap()
}

fn answer(folder: &Path, arguments: &str) -> Value {
    let output = kanen(folder, arguments);
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn each_command_answers() {
    let folder = folder("commands", &[("life.csv", "age,q\n0,0.1\n"), ("trial.csv", "t,e\n1,1\n3,0\n")]);
    let cases = [
        ("list", "/0"),
        ("check MODEL", "/audit/0/passed"),
        ("run MODEL --set start_age=65 --wtp 100", "/strategies/1/outcomes/cancers"),
        ("cohort MODEL", "/strategies/0/trace/43/0"),
        ("psa MODEL --draws 50 --seed 2", "/strategies/1/probability_best"),
        ("psa MODEL --draws 50 --show curves", "/curves/40/evpi"),
        ("psa MODEL --draws 50 --show convergence", "/convergence/0/error"),
        ("psa MODEL --draws 50 --show inputs", "/inputs/1/histogram/0"),
        ("tornado MODEL --on net-benefit", "/bars/0/width"),
        ("elasticities MODEL", "/inputs/0/net_benefit"),
        ("one-way MODEL --vary price=0:9000:4", "/points/3/increment/cost"),
        ("threshold MODEL --vary price=0:900000", "/worth_it/1/from"),
        ("price MODEL --along start_age=50:60:2", "/curve/1/price"),
        ("two-way MODEL -x start_age=50:60:2 -y price=0:1:2", "/rows/1/1/best/0"),
        ("scenarios MODEL", "/cases/0/increment/cost"),
        ("subgroups MODEL", "/cases/0/increment/cost"),
        ("voi MODEL --draws 500 --group cure,price --people 10", "/groups/0/evppi"),
        ("calibrate MODEL --fit p_cancer=0:0.2 --target wait.cancers=0.3:0.01", "/inputs/0/standard_error"),
        ("verify MODEL", "/held_out/figures"),
        ("extras MODEL", "/curves"),
        ("measure MODEL icer(treat,wait)", "/0/value"),
        ("curves oncology --draws 50", "/curves/3/median"),
        ("fit trial.csv --time t --event e", "/fits/0/parameters/rate"),
        ("matrix MODEL --strategy wait --cycle 3", "/probabilities/1/1"),
        ("eq5d 21111", "/0/value"),
        ("eq5d 21232 --levels 5", "/0/value"),
        ("appraise hcv-japan --premium 10% --draws 50", "/populations/0/chances/0"),
        ("budget hasegawa-2014 --draws 50", "/years/4/impact_interval/1"),
        ("evsi MODEL --binary cure --sizes 10,50 --draws 500", "/sizes/1/evsi"),
        ("evsi MODEL --normal price:900 --arms 2 --patient-cost 9 --people 99 --years 3 --draws 500", "/best/n"),
        ("import life.csv", "/rows/0/1"),
    ];
    for (arguments, pointer) in cases {
        let found = answer(&folder, &arguments.replace("MODEL", "treat-or-wait"));
        assert!(found.pointer(pointer).is_some_and(|value| !value.is_null()), "{arguments}: {found}");
    }
}

#[test]
fn a_price_is_named_or_given_and_its_premium_is_an_amount_or_a_rate() {
    let folder = folder("appraise", &[]);
    let price = |flags: &str| {
        let found = answer(&folder, &format!("appraise hcv-japan --set start_age=85 --draws 1 {flags}"));
        found["price"].as_f64().unwrap()
    };
    assert!(close(price("--premium 10万円"), 2_927_030.0 - 90_000.0));
    assert!(close(price("--price price_gp --premium 100000"), 2_927_030.0 - 90_000.0));
    assert!(close(price("--price 1100 --premium 10%"), 1010.0));
}

#[test]
fn the_tables_for_other_programs_hold_the_valid_draws_and_nothing_else() {
    let risky = kanen::study("treat-or-wait").unwrap().replace("beta(219, 8)", "normal(0.96, 0.03)");
    let folder = folder("tables", &[("risky.toml", &risky)]);
    let found = answer(&folder, "psa risky.toml --draws 300 --csv whole.csv --tables out");
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    let [parameters, costs, effects] = ["parameters", "costs", "effects"].map(|name| read(&format!("out/{name}.csv")));
    assert!(found["invalid_draws"].as_u64() > Some(0));
    assert!(costs.starts_with("wait,treat\r\n") && effects.starts_with("wait,treat\r\n") && parameters.is_ascii());
    let joined = parameters.lines().zip(costs.lines()).zip(effects.lines()).map(|((parameters, costs), effects)| {
        let results = costs.split(',').zip(effects.split(',')).map(|(cost, effect)| format!(",{cost},{effect}"));
        parameters.to_owned() + &results.collect::<String>()
    });
    let whole = read("whole.csv");
    let valid = whole.lines().filter(|row| !row.ends_with(',')).map(|row| row.split_once(',').unwrap().1);
    assert_eq!(joined.skip(1).collect::<Vec<_>>(), valid.skip(1).collect::<Vec<_>>());
}

#[test]
fn any_number_of_threads_gives_the_same_bytes() {
    let risky = kanen::study("treat-or-wait").unwrap().replace("beta(219, 8)", "normal(0.96, 0.03)");
    let folder = folder("threads", &[("risky.toml", &risky)]);
    let run = |threads: usize| {
        let output =
            kanen(&folder, &format!("psa risky.toml --draws 9001 --seed 3 --threads {threads} --csv draws.csv"));
        (output.stdout, std::fs::read_to_string(folder.join("draws.csv")).unwrap())
    };
    let one = run(1);
    assert!(one == run(2) && one == run(7));
    let printed: Value = serde_json::from_slice(&one.0).unwrap();
    let psa = kanen::Model::load(&risky).unwrap().psa(&Default::default(), 9001, 3).unwrap();
    assert!(psa.invalid_draws > 0 && printed["invalid_draws"] == psa.invalid_draws);
    assert_eq!(printed["strategies"], json!(psa.strategies));
    assert_eq!(one.1.lines().count(), 9002);
}

#[test]
fn errors_go_to_standard_error_with_a_failing_status() {
    let (broken, lost) = (model("[states.well]\nto.daed = 1"), model("[tables.life]\nfile = 'lost.csv'"));
    let folder = folder("errors", &[("broken.toml", &broken), ("lost.toml", &lost)]);
    let cases = [
        ("run broken.toml", "line 3, column 4"),
        ("run missing.toml", "missing.toml"),
        ("eq5d 21242", "--levels 5"),
        ("appraise hcv-japan", "--premium: Give the premium"),
        ("budget hcv-japan --entrants 10,000", "thousands without them"),
        ("budget hcv-japan --uptake 20,40", "--uptake: The uptake cannot be 20"),
        ("run lost.toml", "`lost.csv` was not found"),
        ("run treat-or-wiat", "Did you mean `treat-or-wait`"),
        ("run treat-or-wait --set cure=2", "`treat`"),
        ("run treat-or-wait --set cure=abc", "cure"),
        ("run treat-or-wait --set cure=nan", "cure"),
        ("run treat-or-wait --choose drug=a", "Unknown choice"),
        ("run treat-or-wait --set curr=1 --lang ja", "定義されていません"),
        ("psa treat-or-wait --draws 99999999999", "limit"),
        ("psa treat-or-wait --threads 0", "--threads"),
    ];
    for (arguments, words) in cases {
        let Output { status, stdout, stderr } = kanen(&folder, arguments);
        let stderr = String::from_utf8_lossy(&stderr);
        assert!(
            matches!(status.code(), Some(1 | 2)) && stdout.is_empty() && stderr.contains(words),
            "{arguments}: {stderr}"
        );
    }
}

#[test]
fn a_table_is_read_from_beside_the_model() {
    let source = model("[tables.prices]\nfile = 'x.csv'\n[states.well]\nyearly.cost = 'prices.cost(cycle)'");
    let folder = folder("beside", &[("model.toml", &source), ("x.csv", "year,cost\n0,3\n1,4\n")]);
    for (place, name) in
        [(&*folder, "model.toml"), (&folder, "./model.toml"), (folder.parent().unwrap(), "beside/model.toml")]
    {
        assert_eq!(answer(place, &format!("run {name}"))["strategies"][0]["cost"], 7.0);
    }
}

#[test]
fn a_huge_label_does_not_widen_a_table() {
    let source = model(&format!("[strategies]\nlong.label = '{}'\nshort = {{}}", "word ".repeat(15_000)));
    let mut command = Command::new(env!("CARGO_BIN_EXE_kanen"));
    let output = command.current_dir(folder("label", &[("m.toml", &source)])).args(["run", "m.toml"]).output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    let row = printed.lines().find(|line| line.trim_start().starts_with("short")).unwrap();
    assert!(row.len() < 4_500 && output.stderr.is_empty(), "{}", row.len());
}

#[test]
fn an_imported_value_reaches_the_psa_and_a_doubtful_import_is_cautioned() {
    let source = increments("price = { value = 100, dist = 'gamma_ms(100, 5)' }", "price", "life.q(0)")
        + "[tables.life]\ncolumns = ['age', 'q']\nrows = [[0, 1]]";
    let files = [
        ("m.toml", source.as_str()),
        ("value.csv", "name,value\nprice,25\n"),
        ("scale.csv", "name,value,distribution\nprice,25,\"gamma(25, 50)\"\n"),
        ("life.csv", "age,q\n0,0.01\n"),
    ];
    let folder = folder("doubts", &files);
    let imported = answer(&folder, "psa m.toml --parameters value.csv");
    assert_eq!((&imported["pair"]["probability_better"], &imported["cautions"]), (&json!(1.0), &json!([])));
    assert_eq!(answer(&folder, "psa m.toml --parameters scale.csv")["cautions"][0]["id"], "outside-draws");
    let misnamed = answer(&folder, "run m.toml --table lif=life.csv");
    assert!(misnamed["cautions"][0]["message"]["en"].as_str().unwrap().ends_with("Did you mean `life`?"));
    let printed = Command::new(env!("CARGO_BIN_EXE_kanen"))
        .current_dir(folder)
        .args(["psa", "m.toml", "--parameters", "scale.csv"])
        .output();
    assert!(String::from_utf8(printed.unwrap().stdout).unwrap().contains("but the simulations draw it between"));
}

#[test]
fn money_is_converted_or_refused() {
    let folder = folder("money", &[]);
    for flags in ["--wtp 500万円", "--wtp ¥5,000,000", "--yen --wtp 5000000"] {
        assert_eq!(answer(&folder, &format!("run suenaga-2021 {flags}"))["wtp"], 5e6 / 110.0, "{flags}");
    }
    assert!(!kanen(&folder, "run suenaga-2021 --wtp £30000").status.success());
}

#[test]
fn a_psa_runs_row_by_row_on_draws_from_a_file() {
    let source =
        increments("price = { value = 10, dist = 'uniform(0, 1)' }\ngain = 1\nidle = 0", "price + idle", "gain");
    let rows = lines(1000, |row| format!("{row},{},{},{}", row % 100, 1, row % 7));
    let files = [
        ("model.toml", source.as_str()),
        ("draws.csv", &format!("lp__,price,Gain,idle\n{rows}")),
        ("other.csv", "a,b\n1,2\n"),
    ];
    let folder = folder("own-draws", &files);
    let psa = answer(&folder, "psa model.toml --from draws.csv --csv out.csv");
    let costs: Vec<usize> = (0..1000).map(|row| row % 100 + row % 7).collect();
    assert_eq!(psa["draws"], 1000);
    assert!(close(psa["strategies"][1]["cost"].as_f64().unwrap(), costs.iter().sum::<usize>() as f64 / 1000.0));
    let written = std::fs::read_to_string(folder.join("out.csv")).unwrap();
    for (line, cost) in written.lines().skip(1).zip(&costs) {
        assert!(line.split(',').any(|cell| cell.parse() == Ok(*cost as f64)), "{line}");
    }
    // Knowing the price is worth the mean of max(0, 50 − 3 − price), since the usual care is otherwise chosen.
    let value = &answer(&folder, "voi model.toml --from draws.csv --group price")["groups"][0]["evppi"];
    assert!((value.as_f64().unwrap() - 11.28).abs() < 0.1, "{value}");
    for (arguments, words) in [("--from other.csv", "No column is headed"), ("--from draws.csv --draws 1001", "1,000")]
    {
        let output = kanen(&folder, &format!("psa model.toml {arguments}"));
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(!output.status.success() && said.contains(words), "{said}");
    }
}

#[test]
fn another_tools_model_is_converted_or_run_as_it_is() {
    let folder = folder("converted", &[("m.trex", include_str!("../files/converted/cohort.trex"))]);
    assert!(answer(&folder, "convert m.trex -o m.toml")["notes"][0]["en"].is_string());
    for model in ["m.trex", "m.toml"] {
        let run = answer(&folder, &format!("run {model} --set cCare=0"));
        assert_eq!(run["cautions"][0]["id"], "unverified-conversion");
        assert!((run["strategies"][0]["cost"].as_f64().unwrap() - 360.0).abs() < 1e-9);
    }
}

#[test]
fn flags_answer_a_files_questions_and_each_import_says_how_it_was_read() {
    let source = increments("price = 100", "price", "life.q(0)") + "[tables.life]\nfile = 'own.csv'";
    let files = [
        ("m.toml", source.as_str()),
        ("own.csv", "Age,lx\n0,100\n1,75\n"),
        ("years.csv", "Year,Age,qx\n2019,0,0.2\n2020,0,0.5\n"),
        ("paper.csv", "param,value,remark\nc_drug,25,x\nn_sim,9,y\n"),
    ];
    let folder = folder("pointing", &files);
    let remarks = |arguments| String::from_utf8(kanen(&folder, arguments).stderr).unwrap();
    assert_eq!(answer(&folder, "run m.toml")["strategies"][1]["effect"], 0.25);
    assert!(remarks("run m.toml --table life=years.csv").contains("Which Year? Give --keep"));
    assert!(remarks("run m.toml --parameters paper.csv").contains("--match NAME=PARAMETER"));
    let pointed =
        "run m.toml --table life=years.csv --keep Year=2020 --parameters paper.csv --match c_drug=price --skip-unknown";
    let second = &answer(&folder, pointed)["strategies"][1];
    assert_eq!((&second["cost"], &second["effect"]), (&json!(25.0), &json!(0.5)));
    for words in ["years.csv: Kept only Year: 2020", "paper.csv: Skipped column C", "paper.csv: Left out `n_sim`"] {
        assert!(remarks(pointed).contains(words), "{words}");
    }
    assert_eq!(answer(&folder, "import paper.csv")["rows"][0]["name"], "c_drug");
    let chosen = answer(&folder, "import years.csv --as table --header 1 --key Year --columns C --rows 3");
    assert_eq!(chosen["rows"], json!([[2020.0, 0.5]]));
}
