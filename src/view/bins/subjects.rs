//! What the keys need to know of a bin or a fine class.

use crate::analysis::model::fine_classes::FineClass;
use crate::analysis::model::variables::Binned;
use crate::session::commands::{cut_command, stating_command};
use crate::view::pane::subject;
use crate::view::{Pane, Subject};

pub fn bin_subject(variable: &Binned, slot: usize) -> subject::Bin {
    let bins = &variable.bins;
    let bin = &bins.bins[slot];
    subject::Bin {
        number: slot + 1,
        anchor: bins.anchor(slot),
        has_range: bin.range.is_some(),
        has_extras: bin.missing || !bin.codes.is_empty(),
        is_neutral: variable.is_neutral(slot),
        is_tied: variable.is_tied(slot),
        neighbour: bins.anchor(slot + 1).or_else(|| bins.anchor(slot.checked_sub(1)?)),
    }
}

pub fn about_bins(pane: Pane, variable: &Binned) -> Pane {
    pane.about(Subject::Bins(subject::Bins {
        variable: variable.name.clone(),
        stated: stating_command(variable),
        specials: variable.classes.codes(),
    }))
}

/// A number's class stands for a cut just before it, or for taking that cut away.
pub fn class_subject(variable: &Binned, index: usize, class: &FineClass) -> Subject {
    let bin = class.slot.map(|slot| bin_subject(variable, slot));
    if !variable.classes.is_numeric {
        return Subject::Category { bin, name: class.label.clone() };
    }

    let mut cuts = variable.bins.cuts();
    if index > 0 {
        let (_, after) = variable.classes.span(index - 1);
        let (until, _) = variable.classes.span(index);
        if let Some(present) = cuts.iter().position(|&cut| after < cut && cut <= until) {
            cuts.remove(present);
        } else {
            cuts.push(variable.classes.cut_before(index));
        }
    }
    cuts.sort_by(f64::total_cmp);
    Subject::Class { bin, cut: cut_command(&variable.name, &cuts) }
}
