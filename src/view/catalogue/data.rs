//! The views of step 1, Data.

use super::{EVERYDAY, FURTHER, HISTOGRAM, Start, View, leads, pane, when};
use crate::view::data::{dataset, import, links, samples, settings, target, vintage};
use crate::view::{Subject, Topic};

pub const COLUMNS: View = View {
    step: 1,
    name: "columns",
    layout: &[
        (3, &[leads("columns", dataset::columns, 80)]),
        (2, &[HISTOGRAM, pane("preview", dataset::preview, 60)]),
    ],
    next: "Check each column's kind and role, then go to 2 for the checks.",
    about: "A kind is decided on the whole column. Only predictors are binned. A protected \
        attribute never enters a model, nor does anything derived from it.",
    ..EVERYDAY
};

pub const TARGET: View = View {
    step: 1,
    name: "target",
    layout: &[(1, &[pane("targets", target::values, 80)])],
    next: "Choose what means bad, and what is left out. Then go to 2 for the checks.",
    about: "The likeliest outcomes come first. With a list of good values as well as bad ones, \
        all other values are indeterminate: left out and counted. Rows with a blank outcome are \
        left out too.",
    ..EVERYDAY
};

pub const IMPORT: View = View {
    step: 1,
    name: "import",
    layout: &[
        (3, &[pane("import", import::import, 80)]),
        (1, &[pane("preview", dataset::preview, 80)]),
    ],
    next: "Enter overrides a guess. Every line of the file is accounted for.",
    about: "Notes name each guess that could be wrong, and each value that could not be read. The \
        SHA-256 ties the session to this exact file.",
    ..FURTHER
};

pub const SAMPLES: View = View {
    step: 1,
    name: "samples",
    layout: &[
        (1, &[pane("samples", samples::samples, 80)]),
        (1, &[pane("waterfall", samples::waterfall, 80)]),
    ],
    next: "Change the split with :set validation, :out-of-time or :sample-column.",
    about: "Everything is learned from the training rows alone. Goods and bads are sums of \
        weights. The waterfall counts each row that is in no sample under the first cause that \
        applies.",
    ..EVERYDAY
};

pub const LINKS: View = View {
    step: 1,
    name: "links",
    layout: &[
        (2, &[pane("links", links::links, 80)]),
        (3, &[pane("rows", links::applicant, 60), pane("variables", links::variables, 60)]),
    ],
    next: "Link a table with a. Then A adds its usual aggregates, and s one of your own.",
    about: "A linked table has further rows on each applicant, such as earlier loans. One with a \
        row for each key is joined. Of a dated one, an application knows only the rows from \
        before its day, and in those no later date. Too late counts the rows that no application \
        knew. The view takes the name of a link and a row number.",
    applies: when::has_links,
    start: Some(Start::Ask("link")),
    subject: &Subject::Topic(Topic::Links),
    ..EVERYDAY
};

pub const VINTAGE: View = View {
    step: 1,
    name: "vintage",
    layout: &[
        (2, &[pane("curves", vintage::curves, 80)]),
        (1, &[pane("outcomes", vintage::outcomes, 80)]),
    ],
    next: "Set the horizon where the curves flatten, then :join-panel ID.",
    about: "A curve is the share of a cohort that has ever been bad, by months on book. An \
        account opened too late for the whole horizon is immature, and is left out whatever it \
        did. One that left early without going bad is closed.",
    applies: when::has_panel,
    start: Some(Start::Ask("panel")),
    ..EVERYDAY
};

pub const ROLLS: View = View {
    step: 1,
    name: "rolls",
    layout: &[
        (1, &[pane("roll_rates", vintage::roll_rates, 80)]),
        (1, &[pane("cohorts", vintage::cohorts, 80)]),
    ],
    next: "Call bad the status from which few return: :event bad STATUS.",
    about: "Each row of the matrix shows where accounts in one status were a month later. The \
        cohort table gives the cumulative bad rate by the month an account was first seen.",
    applies: when::has_panel,
    start: Some(Start::Ask("panel")),
    ..EVERYDAY
};

pub const BEHAVIOUR: View = View {
    step: 1,
    name: "behaviour",
    layout: &[
        (1, &[pane("months", vintage::behaviour, 80)]),
        (1, &[pane("preview", dataset::preview, 80)]),
    ],
    next: ":behaviour as-of MONTH.. makes the panel's accounts the development sample.",
    about: "A row for each account that is open and not bad in an observation month. Its \
        variables use that month and earlier ones, and its outcome is bad within the following \
        months of the horizon. An account's rows stay in one sample.",
    applies: when::has_panel,
    start: Some(Start::Ask("panel")),
    ..EVERYDAY
};

pub const SETTINGS: View = View {
    step: 1,
    name: "settings",
    layout: &[(1, &[pane("settings", settings::all, 80)])],
    next: "Enter changes a setting. Everything downstream follows.",
    about: "Settings are decisions like any other: recorded, saved and undone. auto returns one \
        to its rule.",
    ..FURTHER
};

pub const EDITIONS: View = View {
    step: 1,
    name: "editions",
    layout: &[
        (2, &[pane("cards", settings::edition_cards, 80)]),
        (3, &[pane("defaults", settings::edition_defaults, 80)]),
    ],
    next: "Enter switches to an edition, and u switches back.",
    about: "An edition is a table of defaults. A session keeps its edition, so it gives the same \
        card in every release. A setting that you have stated stays when you switch.",
    ..FURTHER
};
