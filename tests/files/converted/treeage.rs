use super::{assert_totals, changed, totals};
use crate::check;
use kanen::analysis::checks::cautions;
use kanen::convert::convert;
use kanen::model::Context;
use kanen::{Model, Settings};

pub const COHORT: &str = include_str!("cohort.trex");

fn preferring(file: &str, preferences: &[(&str, &str)]) -> String {
    let listed: String =
        preferences.iter().map(|(name, value)| format!("<Preference Name='{name}' Value='{value}'/>")).collect();
    changed(file, "</PreferenceSet>", &format!("{listed}</PreferenceSet>"))
}

/// Half a year at stage 0, a whole one at 1 and half at 2, and a death is paid at the stage that is left.
fn by_hand(factor: f64) -> Vec<Vec<f64>> {
    let strategy = |risk: f64| {
        let alive = (1.0 - risk) * factor;
        let cost = 100.0 * (0.5 + alive + 0.5 * alive * alive) + 1000.0 * risk * (1.0 + alive);
        vec![cost, 0.5 + (1.0 - risk) + 0.5 * (1.0 - risk) * (1.0 - risk)]
    };
    vec![strategy(0.2), strategy(0.1)]
}

#[test]
fn rewards_are_paid_at_treeages_stages() {
    assert_totals(COHORT, &[vec![522.0, 1.62], vec![370.5, 1.805]]);
    let discounting = [
        ("useGlobalDiscounting", "true"),
        ("globalDiscountingDiscountRate1", ".21"),
        ("globalDiscountingMarkovCycleLength", "1/2"),
    ];
    assert_totals(&preferring(COHORT, &discounting), &by_hand(1.0 / 1.1));
    for (old, new) in [
        ("_stage = stages", "2"),
        ("_stage = stages", "_STAGE + 60 &gt; 61"),
        ("<Prob Value=\"1\"/>", "<Prob Value=\"#\"/>"),
    ] {
        assert_totals(&changed(COHORT, old, new), &by_hand(1.0));
    }
    let counts = changed(COHORT, "NodeType=\"MarkovNode\"", "NodeType=\"MarkovNode\" ProbCoherency=\"Allow\"");
    assert_totals(&changed(&counts, "<Prob Value=\"1\"/>", "<Prob Value=\"1000\"/>"), &by_hand(1.0));
    assert_totals(
        &preferring(&changed(COHORT, "Value=\"0.5", "Value=\"0,5"), &[("decimalSeparator", ",")]),
        &by_hand(1.0),
    );
}

#[test]
fn clones_are_written_once_with_their_names_ranges_and_distributions() {
    let source = convert(COHORT).unwrap().source;
    for words in [
        "cycles = \"stages\"\n",
        "[strategies.treat]\nlabel = \"Treat\"\nset.RR = 0.5\n",
        "[parameters.pDie]\nlabel = \"Risk of death (pDie)\"\nvalue = 0.2\nlow = 0.1\nhigh = 0.3\ndist = \"beta(20, 80)\"\n",
        "[parameters.cCare]\nvalue = 100\nlow = 50\nhigh = 125\n",
        "[start]\nto.alive = 1\n",
        "final rewards at stage N",
    ] {
        assert!(source.contains(words), "{words}\n{source}");
    }
    assert_eq!(source.matches("[states.").count(), 2);
    let computed = convert(&changed(COHORT, "LowValue=\"0.1\"", "LowValue='pDie/2'")).unwrap().source;
    assert!(computed.contains("not two rising numbers (1): pDie.") && computed.contains("value = 0.2\ndist"));
}

#[test]
fn the_caution_lasts_until_all_of_treeages_totals_agree() {
    let cautions = |entered: &[&str]| {
        let source = entered.iter().fold(convert(COHORT).unwrap().source, |source, total| {
            source.replacen("    nan,", &format!("    {total},"), 1)
        });
        let (model, settings) = (Model::load(&source).unwrap(), Settings::default());
        let cautions = cautions::of_model(&Context::new(&model, &settings).unwrap(), false);
        let score = kanen::analysis::paper::paper_check::paper_check(&model, &Default::default()).held_out;
        (
            cautions.iter().map(|caution| format!("{}: {}", caution.id, caution.message.en)).collect::<String>(),
            score.within,
        )
    };
    for (entered, words, within) in [
        (&[][..], "has not been checked", 0),
        (&["522", "1.62"], "has not been checked", 2),
        (&["522", "1.62", "371", "1.805"], "does not give the totals", 3),
    ] {
        let (said, agreeing) = cautions(entered);
        assert!(said.starts_with("unverified-conversion") && said.contains(words) && agreeing == within, "{said}");
    }
    assert_eq!(cautions(&["522", "1.62", "370.5", "1.805"]), (String::new(), 4));
}

#[test]
fn what_has_no_counterpart_is_refused_by_name_and_place() {
    for (old, new, words) in [
        (
            "<PreferenceSet>",
            "<Tracker NameID='strokes'/><PreferenceSet>",
            "microsimulation: it has the tracker `strokes`",
        ),
        ("Type=\"Beta\"", "SamplingRate='Sample1stOrderTrials'", "it draws `dist_die` for each patient"),
        ("Type=\"Beta\"", "Type='Gompertz'", "At Wait › Alive › Die: In `pDie`: The distribution `Gompertz"),
        ("Value=\"1000\"", "Value='Annuity(1;2)'", "At Wait › Alive › Die: The function `Annuity`"),
        ("Value=\"1000\"", "Value='if(1&lt;_stage&lt;3;1;0)'", "needs brackets"),
        ("_stage = stages", "_stage_eff &lt; .001", "At Wait: `_stage_eff` has no definition"),
        ("_stage = stages", "_stage = 0.5", "does not stop"),
        ("Value=\"100\"", "Value='cCare + 1'", "`cCare` has no definition"),
        (
            "\"Survive\" NodeType=\"TerminalNode\"",
            "'Survive' NodeType='LogicNode'",
            "At Wait › Alive › Survive: A node of type `LogicNode`",
        ),
        ("\"Treat\" NodeType=\"MarkovNode\"", "'Treat' NodeType='DecisionNode'", "At Treat: This is a second decision"),
        ("AttachToCloneMaster=\"1\"", "AttachToCloneMaster='2'", "At Treat: The clone's master is not in the file"),
        ("<PreferenceSet>", "<PreferenceSet><Preference Name='wccEnabled' Value='true'/>", "within-cycle correction"),
        ("<PreferenceSet>", "<PreferenceSet><Preference Name='cumulativePayoffs' Value='true'/>", "cumulative payoffs"),
    ] {
        check(new, totals(&changed(COHORT, old, new)), Err(words));
    }
}

#[test]
fn an_extra_payoff_that_cannot_be_converted_is_left_out_by_name() {
    let rewards =
        "<TransitionReward Set='3' Value='StateProb(1)'/><TransitionReward Set='4' Value='1'/><TransitionReward ";
    let extras = [("calculateExtraPayoffs", "true"), ("numberOfEnabledPayoffs", "4")];
    let file = preferring(&changed(COHORT, "<TransitionReward ", rewards), &extras);
    assert_totals(&file, &[vec![522.0, 1.62, 0.36], vec![370.5, 1.805, 0.19]]);
    let is_named = |note: &kanen::Text| {
        note.en.contains("`Payoff 3` was left out. At Wait › Alive › Die: The function `StateProb`")
    };
    assert!(convert(&file).unwrap().notes.iter().any(is_named));
}
