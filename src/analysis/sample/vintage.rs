//! Defining bad from an account-by-month panel: vintages, roll rates and each account's outcome.

use std::collections::BTreeMap;

use super::panel::{BadDefinition, Panel, PanelColumns, Record, month_name};
use crate::binning::arrears::{Lateness, figure_of};
use crate::data::{Categories, Loaded, Values};
use crate::error::{Result, input};
use crate::ordering::ShortSort;
use crate::stats::Counts;
use crate::stats::measure::backtest::upper_bound;
use crate::text::{named, natural_order};

/// The column that joining a panel adds to the applications.
pub const OUTCOME_COLUMN: &str = "panel_outcome";
/// More numeric statuses than this are days past due, and go in bands.
const MOST_STATES: usize = 12;
const BAND_DAYS: f64 = 30.0;
const LAST_BAND: f64 = 180.0;
/// A column with more states than this, even in bands, holds something else.
const MOST_NAMED_STATES: usize = 100;

/// A curve is flat where so many more months raise it by less than this factor.
const FLAT_MONTHS: usize = 3;
const FLAT_GROWTH: f64 = 1.05;
/// How sure it must be that the bads have slowed.
const CONFIDENCE: f64 = 0.95;
/// A curve ends where fewer than one account in so many is still followed.
const FOLLOWED_ONE_IN: usize = 10;

named! {
    Standing as "outcome" {
        Good = "good",
        Bad = "bad",
        Indeterminate = "indeterminate",
        /// Opened too late for the whole horizon, whatever it did.
        Immature = "immature",
        /// It left before the end of the horizon, and had not gone bad.
        Closed = "closed",
    }
}

pub struct Account {
    pub id: String,
    pub first_month: i32,
    /// How many months from the first it was seen without a gap.
    pub months_seen: usize,
    /// The months from its first to the panel's last. Leaving is an outcome, so it is followed for
    /// them all.
    pub months_followed: usize,
    /// The first month on book in which it was bad.
    pub bad_at: Option<usize>,
    pub standing: Standing,
}

pub struct Vintages {
    pub accounts: Vec<Account>,
    pub horizon: usize,
    pub is_closed_indeterminate: bool,
    pub is_calendar: bool,
    pub last_month: i32,
    pub states: Vec<String>,
    /// How often each state was followed by each, a month later.
    pub rolls: Vec<Vec<f64>>,
    pub notes: Vec<String>,
}

/// The band of some days past due, such as `30-59`.
fn band_name(days: f64) -> String {
    match days {
        ..=0.0 => "0".into(),
        ..BAND_DAYS => format!("1-{}", BAND_DAYS - 1.0),
        LAST_BAND.. => format!("{LAST_BAND}+"),
        _ => {
            let first = (days / BAND_DAYS).floor() * BAND_DAYS;
            format!("{first}-{}", first + (BAND_DAYS - 1.0))
        }
    }
}

/// The states of the roll-rate matrix, and each status level's state.
fn states(statuses: &[String]) -> Result<(Vec<String>, Vec<usize>)> {
    let state = |level: &String| match figure_of(level) {
        Some(days) if statuses.len() > MOST_STATES => band_name(days),
        _ => level.clone(),
    };
    let mut names: Vec<_> = statuses.iter().map(state).collect();
    // Names that do not tell how late they are come last.
    let place = |name: &str| Lateness::of(name).map_or(f64::INFINITY, Lateness::place);
    names.order_by(|a, b| place(a).total_cmp(&place(b)).then_with(|| natural_order(a, b)));
    names.dedup();
    if names.len() > MOST_NAMED_STATES {
        return Err(input!(
            "the status column has {} different statuses; is it the right one?",
            names.len()
        ));
    }

    let place = |level: &String| {
        let state = state(level);
        names.iter().position(|name| *name == state).unwrap_or_default()
    };
    let of_level = statuses.iter().map(place).collect();
    Ok((names, of_level))
}

/// Each month on book in which the account has a status, with that status.
fn on_book(history: &[Record]) -> impl Iterator<Item = (usize, usize)> {
    let first_month = history[0].month;
    history
        .iter()
        .filter_map(move |record| Some(((record.month - first_month) as usize, record.status?)))
}

impl Account {
    fn of(history: &[Record], panel: &Panel, horizon: usize) -> Self {
        let Record { account, month: first_month, .. } = history[0];
        let months_until = |month: i32| (month - first_month) as usize + 1;
        let months_followed = months_until(panel.last_month);
        let months_open = months_until(history[history.len() - 1].month);
        let months_seen =
            on_book(history).enumerate().take_while(|(count, (month, _))| count == month).count();

        let first_in = |listed: &[bool]| {
            on_book(history).find(|&(_, status)| listed[status]).map(|(month, _)| month)
        };
        let is_within = |month: Option<usize>| month.is_some_and(|month| month < horizon);
        let bad_at = first_in(&panel.is_bad);
        let standing = if months_followed < horizon {
            Standing::Immature
        } else if is_within(bad_at) {
            Standing::Bad
        } else if is_within(first_in(&panel.is_indeterminate)) {
            Standing::Indeterminate
        } else if months_open < horizon {
            Standing::Closed
        } else {
            Standing::Good
        };

        let id = panel.ids[account as usize].clone();
        Self { id, first_month, months_seen, months_followed, bad_at, standing }
    }
}

impl Vintages {
    pub fn of(loaded: &Loaded, columns: &PanelColumns, definition: &BadDefinition) -> Result<Self> {
        let panel = Panel::of(loaded, columns, definition)?;
        panel.require_bads(columns, definition)?;
        let (states, state_of) = states(&panel.statuses)?;

        let mut rolls = vec![vec![0.0; states.len()]; states.len()];
        let mut accounts = Vec::new();
        for history in panel.histories() {
            accounts.push(Account::of(history, &panel, definition.horizon));
            for ((month, from), (next, to)) in on_book(history).zip(on_book(history).skip(1)) {
                if next == month + 1 {
                    rolls[state_of[from]][state_of[to]] += 1.0;
                }
            }
        }
        Ok(Self {
            accounts,
            horizon: definition.horizon,
            is_closed_indeterminate: definition.is_closed_indeterminate,
            is_calendar: panel.is_calendar,
            last_month: panel.last_month,
            states,
            rolls,
            notes: panel.notes,
        })
    }

    pub fn count(&self, standing: Standing) -> usize {
        self.accounts.iter().filter(|account| account.standing == standing).count()
    }

    /// With a closed account as what it is taken for.
    pub fn outcome_of(&self, account: &Account) -> Standing {
        match account.standing {
            Standing::Closed if self.is_closed_indeterminate => Standing::Indeterminate,
            Standing::Closed => Standing::Good,
            other => other,
        }
    }

    pub fn month_name(&self, month: i32) -> String {
        month_name(month, self.is_calendar)
    }

    /// The accounts by first month, `span` months to a cohort.
    pub fn cohorts(&self, span: i32) -> BTreeMap<i32, Vec<&Account>> {
        let mut cohorts = BTreeMap::<_, Vec<_>>::new();
        for account in &self.accounts {
            cohorts.entry(account.first_month.div_euclid(span) * span).or_default().push(account);
        }
        cohorts
    }

    /// The first month on book, past the curve's halfway point, from which it is flat and the bads
    /// have slowed.
    pub fn levels_off(&self) -> Option<usize> {
        let curve = curve(&self.accounts.iter().collect::<Vec<_>>());
        let last = *curve.last()?;
        let is_flat = |month: usize| curve[month + FLAT_MONTHS] < FLAT_GROWTH * curve[month];
        let mut months = 0..curve.len().saturating_sub(FLAT_MONTHS);
        months.find(|&month| curve[month] > last / 2.0 && is_flat(month) && self.slows_after(month))
    }

    /// Whether the later bads show, beyond chance, that they come at under half the earlier pace.
    fn slows_after(&self, month: usize) -> bool {
        // The goods here are months at risk.
        let (mut earlier, mut later) = (Counts::default(), Counts::default());
        for account in &self.accounts {
            let at_risk = account.bad_at.map_or(account.months_followed, |bad_at| bad_at + 1);
            earlier.goods += at_risk.min(month + 1) as f64;
            later.goods += at_risk.saturating_sub(month + 1) as f64;
            match account.bad_at {
                Some(bad_at) if bad_at <= month => earlier.bads += 1.0,
                Some(_) => later.bads += 1.0,
                None => {}
            }
        }
        earlier.bad_rate().is_some_and(|pace| upper_bound(later, 0.0, CONFIDENCE) < pace / 2.0)
    }

    /// Each application's outcome, by its identifier.
    pub fn join(&self, ids: &Values) -> Values {
        let standings: hashbrown::HashMap<_, _> =
            self.accounts.iter().map(|account| (&account.id, self.outcome_of(account))).collect();
        let ids = ids.categories();
        Values::Text(Categories::from_keys(ids.codes.iter(), |code| {
            Some(standings.get(ids.levels.get(code as usize)?)?.to_string())
        }))
    }
}

/// The cumulative bad rate by month on book, by Kaplan and Meier, so that young accounts count
/// only for the months they were seen.
pub fn curve(accounts: &[&Account]) -> Vec<f64> {
    let months = accounts.iter().map(|account| account.months_followed).max().unwrap_or(0);
    let mut seen = vec![0; months];
    let mut at_risk = vec![0.0; months];
    let mut turned = vec![0.0; months];
    for account in accounts {
        for count in &mut seen[..account.months_followed] {
            *count += 1;
        }
        let bad_at = account.bad_at.filter(|&month| month < account.months_followed);
        for count in &mut at_risk[..bad_at.map_or(account.months_followed, |month| month + 1)] {
            *count += 1.0;
        }
        if let Some(month) = bad_at {
            turned[month] += 1.0;
        }
    }

    let mut rates = Vec::new();
    let mut surviving = 1.0;
    for month in (0..months).take_while(|&month| seen[month] * FOLLOWED_ONE_IN >= accounts.len()) {
        surviving *= 1.0 - turned[month] / f64::max(at_risk[month], 1.0);
        rates.push(1.0 - surviving);
    }
    rates
}
