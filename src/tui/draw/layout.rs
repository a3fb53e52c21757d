//! Where each pane of a view goes. A table takes the height that it needs, and charts take the rest.
//! Panes that do not fit take turns with the active one.

use ratatui::layout::{Constraint, Layout, Rect};

use crate::tui::state::page::Page;
use crate::view::{Link, PaneSpec};

const LOWEST_TABLE: u16 = 6;
const LOWEST_CHART: u16 = 8;
/// For a chart beside a table, or below the bins.
const FAIR_CHART: u16 = 13;
/// For a view's first table, if it cannot be whole, before any other pane is shown.
const LONG_TABLE: u16 = 14;
const ANY_HEIGHT: u16 = u16::MAX;

pub struct Placed {
    /// The index and the area of each pane that is shown.
    pub panes: Vec<(usize, Rect)>,
    /// What no pane wants.
    pub spare: Rect,
    /// What a short list leaves below it.
    pub below_list: Rect,
}

/// Panes side by side.
struct Tier {
    share: u16,
    panes: Vec<(usize, &'static PaneSpec)>,
    /// The columns that the list of variables takes at its left.
    indent: u16,
    /// Below this it is not shown.
    lowest: u16,
    /// What it gets before any later tier is shown.
    needed: u16,
    wanted: u16,
    height: u16,
}

impl Tier {
    fn has(&self, pane: usize) -> bool {
        self.panes.iter().any(|(index, _)| *index == pane)
    }

    fn follows(&self) -> bool {
        self.panes.iter().all(|(_, spec)| spec.link == Link::Follows)
    }

    fn is_aside(&self) -> bool {
        self.panes.iter().all(|(_, spec)| spec.is_aside)
    }

    fn says_something(&self, page: &Page) -> bool {
        let mut sheets = self.panes.iter().map(|(index, _)| &page.sheets[*index]);
        sheets.any(|sheet| {
            sheet.rows().next().is_some() || sheet.pane().is_some_and(|pane| !pane.notes.is_empty())
        })
    }

    /// The last panes give way first, and the active one never.
    fn keep_what_fits(&mut self, width: u16, active: usize) {
        while self.panes.len() > 1
            && self.panes.iter().map(|(_, spec)| spec.width).sum::<u16>() + self.indent > width
        {
            let last = self.panes.len() - 1;
            self.panes.remove(if self.panes[last].0 == active { last - 1 } else { last });
        }
    }

    /// A table leaves the width that it cannot use to a chart beside it.
    fn areas(&self, page: &Page, area: Rect) -> Vec<(usize, Rect)> {
        let area = Rect { x: area.x + self.indent, width: area.width - self.indent, ..area };
        let has_chart = self.panes.iter().any(|(index, _)| page.sheets[*index].place().is_some());
        let all: u32 = self.panes.iter().map(|(_, spec)| u32::from(spec.width)).sum();
        let constraint = |&(index, spec): &(usize, &PaneSpec)| {
            let (sheet, share) =
                (&page.sheets[index], u32::from(area.width) * u32::from(spec.width) / all);
            let natural = (super::table::natural_width(sheet) + 8).max(spec.width);
            let is_roomy = has_chart && sheet.table().is_some() && u32::from(natural) < share;
            if is_roomy { Constraint::Length(natural) } else { Constraint::Fill(spec.width) }
        };
        let places = Layout::horizontal(self.panes.iter().map(constraint)).split(area);
        self.panes.iter().map(|(index, _)| *index).zip(places.to_vec()).collect()
    }

    fn measure(&mut self, page: &Page, area: Rect) {
        let heights: Vec<_> = self
            .areas(page, area)
            .into_iter()
            .map(|(index, place)| whole_height(page, index, place.width))
            .collect();
        let has_table = self.panes.iter().any(|(index, _)| page.sheets[*index].table().is_some());
        let tallest = heights.iter().flatten().copied().max();
        self.wanted = match tallest {
            Some(tallest) if !heights.contains(&None) => tallest,
            Some(tallest) if has_table => tallest.max(FAIR_CHART),
            _ => ANY_HEIGHT,
        };
        self.lowest = self.wanted.min(if has_table { LOWEST_TABLE } else { LOWEST_CHART });
        let shows_bins = self.panes.iter().any(|(_, spec)| spec.key == "bins");
        let (is_first, leads) = (self.has(0), self.panes[0].1.link == Link::Leads);
        self.needed = match has_table {
            true if shows_bins => self.wanted,
            true if is_first && leads => self
                .wanted
                .min(area.height.saturating_sub(LOWEST_CHART).min(2 * LOWEST_TABLE))
                .max(self.lowest),
            true if is_first && self.wanted <= area.height => self.wanted,
            true if is_first => self.wanted.min(LONG_TABLE),
            false if self.indent > 0 => self.wanted.min(FAIR_CHART),
            _ => self.lowest,
        };
    }
}

/// `None` for a chart, which takes any, and for a pane that is still to come.
fn whole_height(page: &Page, index: usize, width: u16) -> Option<u16> {
    let sheet = &page.sheets[index];
    match (sheet.table(), &sheet.content) {
        (Some(table), _) => Some(
            table.rows.len().clamp(1, 1000) as u16 + 3 + super::pane::footer_height(sheet, width),
        ),
        (None, Some(Err(reason))) => {
            Some(super::text::wrap(reason, width.saturating_sub(4)).len().min(100) as u16 + 2)
        }
        _ => None,
    }
}

fn tiers(page: &Page) -> Vec<Tier> {
    let mut indices = 0..;
    let tier = |&(share, panes): &(u16, &'static [PaneSpec])| {
        let panes = panes.iter().zip(indices.by_ref()).map(|(spec, index)| (index, spec)).collect();
        Tier { share, panes, indent: 0, lowest: 0, needed: 0, wanted: 0, height: 0 }
    };
    page.view.layout.iter().map(tier).collect()
}

/// Takes out a list that leads the pane beside it, to stand beside all the tiers that follow it. Returns its index.
fn take_sidebar(tiers: &mut [Tier], page: &Page, width: u16) -> Option<usize> {
    let &[(index, leader), (_, follower)] = &tiers[0].panes[..] else { return None };
    let room = width
        .checked_sub(follower.width)
        .filter(|&room| leader.link == Link::Leads && room >= leader.width)?;
    let indent = (super::table::natural_width(&page.sheets[index]) + 2)
        .min(width / 3)
        .clamp(leader.width, room);
    tiers[0].panes.remove(0);
    for tier in tiers.iter_mut().take_while(|tier| {
        tier.follows() && tier.panes.iter().all(|(_, spec)| spec.width + indent <= width)
    }) {
        tier.indent = indent;
    }
    Some(index)
}

pub fn place(page: &Page, area: Rect) -> Placed {
    if page.is_zoomed {
        return Placed {
            panes: vec![(page.active, area)],
            spare: Rect::ZERO,
            below_list: Rect::ZERO,
        };
    }
    let mut tiers = tiers(page);
    tiers.retain(|tier| !tier.is_aside() || tier.says_something(page) || tier.has(page.active));
    let sidebar = take_sidebar(&mut tiers, page, area.width);
    for tier in &mut tiers {
        tier.keep_what_fits(area.width, page.active);
        tier.measure(page, area);
    }
    if let Some(list) = sidebar.filter(|_| tiers.get(1).is_none_or(|tier| tier.indent == 0)) {
        tiers[0].wanted =
            tiers[0].wanted.max(whole_height(page, list, tiers[0].indent).unwrap_or(0));
    }
    let for_asides: u16 = tiers.iter().filter(|tier| tier.is_aside()).map(|tier| tier.lowest).sum();
    if for_asides > 0 {
        tiers[0].needed =
            tiers[0].needed.min(area.height.saturating_sub(for_asides)).max(tiers[0].lowest);
    }
    let spare = share_out(area.height, &mut tiers, page.active);

    let (mut panes, mut y, mut beside) = (Vec::new(), area.y, Rect::ZERO);
    for tier in tiers.iter().filter(|tier| tier.height > 0) {
        panes.extend(tier.areas(page, Rect { y, height: tier.height, ..area }));
        y += tier.height;
        if tier.indent > 0 {
            beside = Rect { width: tier.indent, height: y - area.y, ..area };
        }
    }
    let mut below_list = Rect::ZERO;
    if let Some(list) = sidebar.filter(|_| !beside.is_empty()) {
        let whole = whole_height(page, list, beside.width)
            .filter(|whole| whole + LOWEST_TABLE < beside.height);
        let height = whole.unwrap_or(beside.height);
        panes.push((list, Rect { height, ..beside }));
        below_list = Rect { y: beside.y + height, height: beside.height - height, ..beside };
    }
    Placed { panes, spare: Rect { y, height: spare, ..area }, below_list }
}

/// Shows the active tier and then as many others as fit, and deals out the rest. Returns the lines that are left.
fn share_out(mut lines: u16, tiers: &mut [Tier], active: usize) -> u16 {
    let mut order: Vec<_> = (0..tiers.len()).collect();
    order.sort_by_key(|&tier| !tiers[tier].has(active));
    for (turn, tier) in order.into_iter().enumerate() {
        if turn == 0 || tiers[tier].lowest <= lines {
            tiers[tier].height = tiers[tier].needed.min(lines);
            lines -= tiers[tier].height;
        }
    }
    let all: u16 = lines + tiers.iter().map(|tier| tier.height).sum::<u16>();
    while lines > 0 {
        // A few lines are no use for a picture.
        let takes_more =
            |tier: &&mut Tier| tier.height > 0 && (tier.height < tier.wanted || lines < 3);
        // A short table is made whole before a chart or a long table grows.
        let need = |tier: &&mut Tier| {
            (
                tier.height >= tier.wanted,
                tier.wanted > all * 2 / 5,
                u32::from(tier.height) * 60 / u32::from(tier.share),
            )
        };
        let Some(tier) = tiers.iter_mut().filter(takes_more).min_by_key(need) else { break };
        tier.height += 1;
        lines -= 1;
    }
    lines
}
