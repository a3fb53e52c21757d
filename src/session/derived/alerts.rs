//! A card's alerts, and which of them the analyst's acceptances still cover.

use super::Derived;
use crate::analysis::evidence::alerts::{Alert, of_points, of_samples};
use crate::analysis::sample::roles::Purpose;
use crate::analysis::scale::own_points::Departure;
use crate::error::{Result, optional};
use crate::session::plan::Acceptance;

impl Derived<'_> {
    pub fn alerts(&self) -> Result<Vec<Alert>> {
        let mut alerts = self.raised_alerts()?;
        for alert in &mut alerts {
            let Some(acceptances) = self.plan.paperwork.accepted.get(&alert.id) else { continue };
            for acceptance in acceptances.iter().rev() {
                if self.covers(acceptance, alert)? {
                    alert.accepted = Some(acceptance.reason.clone());
                    break;
                }
            }
            if alert.accepted.is_none() {
                alert.text = format!("Changed since it was accepted. {}", alert.text);
            }
        }
        Ok(alerts)
    }

    fn covers(&self, acceptance: &Acceptance, alert: &Alert) -> Result<bool> {
        if let Some(accepted) = &acceptance.extent {
            return Ok(alert.extent.is_within(accepted));
        }
        if *acceptance.given_under == self.plan.snapshot() {
            return Ok(true);
        }
        // After a relink, the decisions of that time may give no card, or not this alert.
        let then = optional(self.alerts_of(&acceptance.given_under))?.unwrap_or_default();
        let accepted = then.iter().find(|then| then.id == alert.id);
        Ok(accepted.is_none_or(|accepted| alert.extent.is_within(&accepted.extent)))
    }

    pub(super) fn raised_alerts(&self) -> Result<Vec<Alert>> {
        let population = self.population()?;
        let mut found = Vec::new();
        if self.plan.card.is_fitted() {
            found.extend_from_slice(&self.model_alerts()?);
        }
        found.extend(of_samples::doubtful_goods(&population));
        found.extend(of_points::all(
            &*self.points()?,
            &self.departures()?,
            self.plan.policy.cutoff,
        ));
        found.extend(self.stale_alerts()?);
        found.extend(self.lost_to_rejects()?);
        found.extend(of_samples::out_of_time(&population));
        found.extend(of_samples::shared_customers(&population)?);
        Ok(found)
    }

    /// Of each bin of the card that has the analyst's own points.
    fn departures(&self) -> Result<Vec<Departure>> {
        let own_points = &self.plan.card.points.own_points;
        if own_points.is_empty() {
            return Ok(Vec::new());
        }
        let fitted = self.fitted_card_of(self.plan)?;
        Ok(own_points.iter().filter_map(|own| Departure::of(own, &fitted)).collect())
    }

    fn lost_to_rejects(&self) -> Result<Option<Alert>> {
        if self.plan.card.is_imported() {
            return Ok(None);
        }
        let roles = self.roles()?;
        let applications = self.applications()?;
        let is_lost = |name: &&String| {
            roles.of(name) == Some(&Purpose::Unshared) && !self.plan.data.roles.contains_key(*name)
        };
        let lost: Vec<_> = applications.lacking_in_rejects.iter().filter(is_lost).collect();
        Ok(of_samples::lost_to_rejects(&lost))
    }
}
