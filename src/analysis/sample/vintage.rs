//! Defining bad from an account-by-month panel: vintages, roll rates and each account's outcome.

use std::collections::BTreeMap;

use super::panel::{BadDefinition, Panel, PanelColumns, Record, month_name};
use crate::data::{Categories, Loaded, Values, number};
use crate::error::{Result, input};
use crate::stats::Counts;
use crate::stats::measure::backtest::upper_bound;
use crate::text::{named, natural_order};

/// The column that joining a panel adds to the applications.
pub const OUTCOME_COLUMN: &str = "panel_outcome";
const MOST_STATES: usize = 12;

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
    /// The months from its first to the panel's last. Leaving is an outcome, so it is followed for them all.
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

/// The states of the roll-rate matrix, and each status level's state. Days past due go in bands of 30.
fn states(statuses: &[String]) -> Result<(Vec<String>, Vec<usize>)> {
    let state = |level: &String| match number::finite(level)
        .filter(|_| statuses.len() > MOST_STATES)
    {
        Some(..=0.0) => "0".into(),
        Some(..30.0) => "1-29".into(),
        Some(180.0..) => "180+".into(),
        Some(days) => {
            format!("{0}-{1}", (days / 30.0).floor() * 30.0, (days / 30.0).floor() * 30.0 + 29.0)
        }
        None => level.clone(),
    };
    let mut names: Vec<_> = statuses.iter().map(state).collect();
    let start = |name: &'_ String| {
        name.split(['-', '+']).next().filter(|start| !start.is_empty()).unwrap_or(name).to_owned()
    };
    names.sort_by(|a, b| natural_order(&start(a), &start(b)).then(a.cmp(b)));
    names.dedup();
    if names.len() > 100 {
        return Err(input!(
            "the status column has {} different statuses; is it the right one?",
            names.len()
        ));
    }
    let of_level = statuses
        .iter()
        .map(|level| names.iter().position(|name| *name == state(level)).unwrap_or_default())
        .collect();
    Ok((names, of_level))
}

impl Vintages {
    pub fn of(loaded: &Loaded, columns: &PanelColumns, definition: &BadDefinition) -> Result<Self> {
        let panel = Panel::of(loaded, columns, definition)?;
        panel.require_bads(columns, definition)?;
        let Panel { ref is_bad, ref is_indeterminate, is_calendar, last_month, .. } = panel;
        let (states, state_of) = states(&panel.statuses)?;
        let mut rolls = vec![vec![0.0; states.len()]; states.len()];
        let mut accounts = Vec::new();
        for history in panel.histories() {
            let Record { account: id, month: first_month, .. } = history[0];
            let on_book = || {
                history.iter().filter_map(|record| {
                    Some(((record.month - first_month) as usize, record.status?))
                })
            };
            let first_in = |listed: &[bool]| {
                on_book().find(|&(_, status)| listed[status]).map(|(month, _)| month)
            };
            let months_seen =
                on_book().enumerate().take_while(|(count, (month, _))| count == month).count();
            let is_within =
                |month: Option<usize>| month.is_some_and(|month| month < definition.horizon);
            let months_until = |month: i32| (month - first_month) as usize + 1;
            let months_followed = months_until(last_month);
            let standing = match first_in(is_bad) {
                _ if months_followed < definition.horizon => Standing::Immature,
                bad_at if is_within(bad_at) => Standing::Bad,
                _ if is_within(first_in(is_indeterminate)) => Standing::Indeterminate,
                _ if months_until(history[history.len() - 1].month) < definition.horizon => {
                    Standing::Closed
                }
                _ => Standing::Good,
            };
            for ((month, from), (next, to)) in on_book().zip(on_book().skip(1)) {
                rolls[state_of[from]][state_of[to]] += f64::from(u8::from(next == month + 1));
            }
            accounts.push(Account {
                id: panel.ids[id as usize].clone(),
                first_month,
                months_seen,
                months_followed,
                bad_at: first_in(is_bad),
                standing,
            });
        }
        Ok(Self {
            accounts,
            horizon: definition.horizon,
            is_closed_indeterminate: definition.is_closed_indeterminate,
            is_calendar,
            last_month,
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

    /// The first month on book, past the curve's halfway point, after which three more months add under 5%.
    /// The bads that follow must also show, beyond chance, that they come at under half of the earlier pace.
    pub fn levels_off(&self) -> Option<usize> {
        let curve = curve(&self.accounts.iter().collect::<Vec<_>>());
        let has_slowed = |month: usize| {
            let (mut earlier, mut later) = (Counts::default(), Counts::default());
            for account in &self.accounts {
                let at_risk = account.bad_at.map_or(account.months_followed, |bad_at| bad_at + 1);
                earlier.goods += at_risk.min(month + 1) as f64;
                later.goods += at_risk.saturating_sub(month + 1) as f64;
                if let Some(bad_at) = account.bad_at {
                    *if bad_at <= month { &mut earlier } else { &mut later } +=
                        Counts::new(0.0, 1.0);
                }
            }
            earlier.bad_rate().is_some_and(|pace| upper_bound(later, 0.0, 0.95) < pace / 2.0)
        };
        let last = *curve.last()?;
        let is_flat =
            |&month: &usize| curve[month] > last / 2.0 && curve[month + 3] < 1.05 * curve[month];
        (0..curve.len().saturating_sub(3)).filter(is_flat).find(|&month| has_slowed(month))
    }

    /// Each application's outcome, by its identifier.
    pub fn join(&self, ids: &Values) -> Values {
        let standings: foldhash::HashMap<_, _> =
            self.accounts.iter().map(|account| (&account.id, self.outcome_of(account))).collect();
        let ids = ids.categories();
        Values::Text(Categories::from_keys(ids.codes.iter(), |code| {
            Some(standings.get(ids.levels.get(code as usize)?)?.to_string())
        }))
    }
}

/// The cumulative bad rate by month on book, by Kaplan and Meier, so that young accounts count
/// only for the months they were seen. It ends where under a tenth of the accounts are still seen.
pub fn curve(accounts: &[&Account]) -> Vec<f64> {
    let months = accounts.iter().map(|account| account.months_followed).max().unwrap_or(0);
    let (mut seen, mut at_risk, mut turned) =
        (vec![0; months], vec![0.0; months], vec![0.0; months]);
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
    let shown = (0..months).take_while(|&month| seen[month] * 10 >= accounts.len());
    let rates = shown.scan(1.0, |surviving, month| {
        *surviving *= 1.0 - turned[month] / f64::max(at_risk[month], 1.0);
        Some(1.0 - *surviving)
    });
    rates.collect()
}
