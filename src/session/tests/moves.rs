//! Commands that make sense on the bench's files. `@` stands for the folder that they are in.

use proptest::prelude::*;
use proptest::sample::select;

use crate::session::commands;

/// They decide which rows there are to learn from, and are not all alike on a filtered file.
pub const ON_SAMPLES: &[&str] = &[
    "edition 2",
    "edition 3",
    "set validation 0",
    "set validation 0.4",
    "set seed 7",
    "set folds 2",
    "set folds 3",
    "date day",
    "window 2023-02 2023-12",
    "out-of-time late 2023-10 2023-12",
    "customer id",
    "sample-column none",
    "exclude product = 'staff'",
    "deduplicate",
    "remove-step 1",
    "remedy outliers",
    "count-as bad 1 bad",
    "target bad bad 1",
    "rejects @/rejects.csv",
    "rejects none",
    "retype x numeric",
    "read delimiter comma",
    "set penalty ridge",
    "set penalty none",
    "discover",
];

pub const ON_THE_CARD: &[&str] = &[
    "weight w",
    "weight none",
    "set population-bad-rate 0.1",
    "set population-bad-rate auto",
    "decision status rejected declined",
    "infer fuzzy",
    "infer parcelling",
    "infer reweighting",
    "infer hard-cutoff",
    "infer none",
    "set hold-bins on",
    "set uplift 3",
    "set reject-rate 0.3",
    "set bad-below 500",
    "role old predictor",
    "ignore old",
    "protect c",
    "assess x",
    "derive sum x + y",
    "discovered sum",
    "cross x c",
    "elapsed day 2024-01-01",
    "fill y median",
    "flag-missing y",
    "drop-missing y",
    "outliers x cap 5 90",
    "tidy c",
    "special x -9",
    "specials -9",
    "cut x 30 60",
    "cut y 40",
    "group c a | b c",
    "order c a b c",
    "auto x",
    "place y missing 50",
    "unseen c a",
    "expect x rising",
    "woe c a 0.2 judged",
    "woe c a 0.9 judged",
    "lock y",
    "unlock y",
    "locked x off",
    "keep-bins x c",
    "keep-bins",
    "renew-bins x",
    "merge x 1",
    "split y 1",
    "nudge x 1 up",
    "detach y 1",
    "move c a new",
    "trend x falling",
    "neutral y missing",
    "tie c a b",
    "untie c a",
    "blank-may-pay y",
    "offset old",
    "offset none",
    "drop x",
    "drop c",
    "keep c",
    "release x",
    "release c",
    "only x y",
    "only none",
    "prefer x y",
    "fit",
    "set max-bins 3",
    "set min-iv 0.1",
    "dial min-iv up",
    "dial min-iv down",
    "dial max-corr down",
    "dial pdo up",
    "dial lowest down",
    "toggle c",
    "set pdo 40",
    "set base-score 400",
    "set decimals 1",
    "set base-points separate",
    "preset 660-at-20",
    "range 300 850",
    "range none",
    "set align-bad-rate 0.05",
    "calibration 0.3 0.9",
    "calibration none",
    "points y 50 150",
    "points y 50 none",
    "import-points @/points.csv",
    "expert none",
];

pub const ON_LINKS: &[&str] = &[
    "date day",
    "link past @/past.csv on id dated opened",
    "link past @/past.csv on id dated opened same-day known-ahead closed",
    "link past @/past.csv on id",
    "link past @/past.csv",
    "link past none",
    "link who @/people.csv",
    "link who none",
    "aggregate loans past count",
    "aggregate loans past count where missing(closed) within 6",
    "aggregate owed past sum amount / 3",
    "aggregate owed none",
    "aggregate latest past last kind",
    "aggregates past",
    "keep loans",
    "derive share owed / x",
    "rule busy decline loans > 3",
    "protect town",
    "retype town categorical",
    "monitor @/later.csv link past @/past.csv link who @/people.csv",
    "verify @/later.csv link past @/past.csv",
];

pub const ON_POLICY: &[&str] = &[
    "cutoff 520",
    "cutoff 520 refer 505",
    "cutoff none",
    "shift-cutoff 5",
    "grades A 540 B 510 C",
    "grades-by-pd A 0.1 B 1",
    "master-scale @/scale.csv",
    "wording x Too little x",
    "set baseline maximum",
    "set loss 2",
];

pub const ON_LENDING: &[&str] = &[
    "rule low decline old < 490",
    "rule low refer y < 15 or card.score < 480",
    "rule edge refer x > 80 and c = 'c' because it is the law",
    "rule risky decline pd > 0.6",
    "rule worst decline grade = 'B' and x < 20",
    "rule low off",
    "rule low on",
    "rule edge up",
    "rule low down",
    "rule low none",
    "band-cutoff old 500 up",
    "band-cutoff c a down",
    "band-cutoff x -9 540",
    "wording low Another lender's score",
    "offer limit 100 * x + card.score",
    "offer rate by grade A 0.05 B 0.1",
    "offer-for B rate 0.2",
    "offer limit none",
    "gain 0.1 * old",
    "loss 0.5 * old + y",
    "gain none",
    "exposure old",
];

pub const GOALS: &[&str] = &[
    "cutoff-for approval 60%",
    "cutoff-for bad-rate 15%",
    "cutoff-for profit",
    "cutoff-for approval today",
    "cutoff-for bad-rate today",
    "find-grades 4 10%",
    "recalibrate @/later.csv",
    "recalibrate validation",
];

pub const LOOKS: &[&str] = &[
    "compare x",
    "compare old",
    "compare kept",
    "compare none",
    "champion @/champion.json",
    "champion none",
    "segment c",
    "segment x",
    "monitor @/later.csv",
    "monitor @/later.csv by day",
    "verify @/later.csv",
    "verify @/later.csv score old read header 1",
    "flip-chart",
    "set woe-display flipped",
    "set psi-watch 0.05",
    "set bootstraps 3",
];

pub const PAPERWORK: &[&str] = &[
    "accept override:y fine",
    "accept stale-cutoff fine",
    "accept few-bads fine",
    "accept own-woe:c fine",
    "note seen",
    "document title Loans",
    "describe x Years",
    "review outliers",
    "unreview outliers",
    "snapshot kept",
    "seal validation",
    "unseal validation",
    "seal late",
];

pub const GOING_BACK: &[&str] = &["undo", "redo", "restore kept", "reopen few-bads"];

/// They need another kind of data than the bench has, and `tests/product` has their sequences.
const ELSEWHERE: [&str; 6] =
    ["panel", "event", "join-panel", "behaviour", "ordinal", "target-order"];

/// Each list is as likely as any other, so a short one gives its commands more often.
pub fn from(lists: &[&'static [&'static str]]) -> impl Strategy<Value = &'static str> + use<> {
    select(lists.to_vec()).prop_flat_map(select)
}

#[test]
fn every_command_has_a_move() {
    let moves = [
        ON_SAMPLES,
        ON_THE_CARD,
        ON_LINKS,
        ON_POLICY,
        ON_LENDING,
        GOALS,
        LOOKS,
        PAPERWORK,
        GOING_BACK,
    ]
    .concat();
    for command in commands::all().filter(|command| !ELSEWHERE.contains(&command.name)) {
        let is_its = |line: &&str| line.split(' ').next() == Some(command.name);
        assert!(moves.iter().any(is_its), "{} has no move", command.name);
    }
}
