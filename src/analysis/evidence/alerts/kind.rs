//! Every kind of alert, and the check that it fails.

use crate::text::named;

named! {
    /// What a validator looks at, in the order of the list.
    Check as "check" {
        Leaks = "leaks",
        Data = "data",
        Samples = "samples",
        Signs = "signs",
        Blanks = "blanks",
        Ranking = "ranking",
        Overfitting = "overfitting",
        HoldOut = "hold-out",
        OutOfTime = "out-of-time power",
        Stability = "stability",
        Calibration = "calibration",
        Fairness = "fairness",
        Overrides = "overrides",
        StaleDecisions = "stale decisions",
    }
}

named! {
    /// Sessions accept alerts by these names, so none may change.
    Kind as "kind of alert" {
        Leak = "leak",
        UndatedLink = "undated-link",
        DoubtfulGoods = "doubtful-goods",
        SpecialCode = "special-code",
        Spelling = "spelling",
        LostToRejects = "lost-to-rejects",
        UnusedWeight = "unused-weight",
        RepeatedId = "repeated-id",
        DuplicateRows = "duplicate-rows",
        SharedCustomers = "shared-customers",
        Sample = "sample",
        FewBads = "few-bads",
        WrongSign = "wrong-sign",
        BlankPays = "blank-pays",
        NoPower = "no-power",
        ChampionBetter = "champion-better",
        Overfit = "overfit",
        OutOfTime = "out-of-time",
        Unstable = "unstable",
        Fragile = "fragile",
        Shifted = "shifted",
        Miscalibrated = "miscalibrated",
        AdverseImpact = "adverse-impact",
        Proxy = "proxy",
        Protected = "protected",
        Sensitive = "sensitive",
        Elderly = "elderly",
        ProtectedRule = "protected-rule",
        Override = "override",
        OwnWoe = "own-woe",
        IdleCutoff = "idle-cutoff",
        StaleCutoff = "stale-cutoff",
        StaleGrades = "stale-grades",
        StaleRules = "stale-rules",
        StaleBadBelow = "stale-bad-below",
        StaleCalibration = "stale-calibration",
        StalePoints = "stale-points",
    }
}

impl Kind {
    pub fn check(self) -> Check {
        match self {
            Self::Leak | Self::UndatedLink => Check::Leaks,
            Self::DoubtfulGoods | Self::SpecialCode | Self::Spelling | Self::LostToRejects => {
                Check::Data
            }
            Self::UnusedWeight
            | Self::RepeatedId
            | Self::DuplicateRows
            | Self::SharedCustomers
            | Self::Sample
            | Self::FewBads => Check::Samples,
            Self::WrongSign => Check::Signs,
            Self::BlankPays => Check::Blanks,
            Self::NoPower | Self::ChampionBetter => Check::Ranking,
            Self::Overfit => Check::Overfitting,
            Self::OutOfTime => Check::OutOfTime,
            Self::Unstable | Self::Fragile | Self::Shifted => Check::Stability,
            Self::Miscalibrated => Check::Calibration,
            Self::AdverseImpact
            | Self::Proxy
            | Self::Protected
            | Self::Sensitive
            | Self::Elderly
            | Self::ProtectedRule => Check::Fairness,
            Self::Override | Self::OwnWoe => Check::Overrides,
            Self::IdleCutoff
            | Self::StaleCutoff
            | Self::StaleGrades
            | Self::StaleRules
            | Self::StaleBadBelow
            | Self::StaleCalibration
            | Self::StalePoints => Check::StaleDecisions,
        }
    }
}
