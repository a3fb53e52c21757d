//! Where each pane of a view goes. A table takes the height that it needs, and charts take the rest.
//! Panes that do not fit take turns with the active one.

use ratatui::layout::{Constraint, Layout, Rect};

use crate::tui::page::Page;
use crate::view::{Link, PaneSpec};

const LOWEST_TABLE: u16 = 6;
const LOWEST_CHART: u16 = 8;
/// For a chart beside a table.
const FAIR_CHART: u16 = 13;
const ANY_HEIGHT: u16 = u16::MAX;

pub struct Placed {
    /// The index and the area of each pane that is shown.
    pub panes: Vec<(usize, Rect)>,
    /// What no pane wants.
    pub spare: Rect,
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

    fn areas(&self, area: Rect) -> Vec<(usize, Rect)> {
        let area = Rect { x: area.x + self.indent, width: area.width - self.indent, ..area };
        let places =
            Layout::horizontal(self.panes.iter().map(|(_, spec)| Constraint::Fill(spec.width))).split(area);
        self.panes.iter().map(|(index, _)| *index).zip(places.to_vec()).collect()
    }

    fn measure(&mut self, page: &Page, area: Rect) {
        let heights: Vec<_> = self
            .areas(area)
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
        self.needed = if has_table && shows_bins { self.wanted } else { self.lowest };
    }
}

/// `None` for a chart, which takes any, and for a pane that is still to come.
fn whole_height(page: &Page, index: usize, width: u16) -> Option<u16> {
    let sheet = &page.sheets[index];
    match (sheet.table(), &sheet.content) {
        (Some(table), _) => {
            Some(table.rows.len().clamp(1, 1000) as u16 + 3 + super::pane::footer_height(sheet, width))
        }
        (None, Some(Err(reason))) => {
            Some(super::wrap(reason, width.saturating_sub(4)).len().min(100) as u16 + 2)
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
    let indent =
        (super::table::natural_width(&page.sheets[index]) + 2).min(width / 3).clamp(leader.width, room);
    tiers[0].panes.remove(0);
    for tier in tiers
        .iter_mut()
        .take_while(|tier| tier.follows() && tier.panes.iter().all(|(_, spec)| spec.width + indent <= width))
    {
        tier.indent = indent;
    }
    Some(index)
}

pub fn place(page: &Page, area: Rect) -> Placed {
    if page.is_zoomed {
        return Placed { panes: vec![(page.active, area)], spare: Rect::ZERO };
    }
    let mut tiers = tiers(page);
    let sidebar = take_sidebar(&mut tiers, page, area.width);
    for tier in &mut tiers {
        if tier.panes.iter().map(|(_, spec)| spec.width).sum::<u16>() + tier.indent > area.width {
            let shown = if tier.has(page.active) { page.active } else { tier.panes[0].0 };
            tier.panes.retain(|(index, _)| *index == shown);
        }
        tier.measure(page, area);
    }
    if let Some(list) = sidebar.filter(|_| tiers.get(1).is_none_or(|tier| tier.indent == 0)) {
        tiers[0].wanted = tiers[0].wanted.max(whole_height(page, list, tiers[0].indent).unwrap_or(0));
    }
    let spare = share_out(area.height, &mut tiers, page.active);

    let (mut panes, mut y, mut beside) = (Vec::new(), area.y, Rect::ZERO);
    for tier in tiers.iter().filter(|tier| tier.height > 0) {
        panes.extend(tier.areas(Rect { y, height: tier.height, ..area }));
        y += tier.height;
        if tier.indent > 0 {
            beside = Rect { width: tier.indent, height: y - area.y, ..area };
        }
    }
    panes.extend(sidebar.filter(|_| !beside.is_empty()).map(|list| (list, beside)));
    Placed { panes, spare: Rect { y, height: spare, ..area } }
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
        let takes_more = |tier: &&mut Tier| tier.height > 0 && (tier.height < tier.wanted || lines < 3);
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
