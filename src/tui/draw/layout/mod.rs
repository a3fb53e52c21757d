//! Where each pane of a view goes. A table takes the height that it needs, and charts take the
//! rest. Panes that do not fit take turns with the active one.

mod tier;
mod wide;

use ratatui::layout::Rect;

use super::columns::natural_width;
use crate::ordering::ShortSort;
use crate::tui::state::page::Page;
use crate::view::Link;
use tier::{FRAME, LOWEST_TABLE, Tier, whole_height};

/// Fewer lines are no use on their own, and go to the panes.
const LEAST_SPARE: u16 = 3;

pub struct Placed {
    /// The index and the area of each pane that is shown.
    pub panes: Vec<(usize, Rect)>,
    /// The largest area that no pane wants.
    pub spare: Rect,
}

fn tiers(page: &Page) -> Vec<Tier> {
    let mut tiers = Vec::new();
    let mut first = 0;
    for &(share, specs) in page.view.layout {
        tiers.push(Tier { share, panes: (first..).zip(specs).collect(), ..Tier::default() });
        first += specs.len();
    }
    tiers
}

/// Takes out a list that leads the pane beside it, to stand beside all the tiers that follow it.
/// Returns its index.
fn take_sidebar(tiers: &mut [Tier], page: &Page, width: u16) -> Option<usize> {
    let &[(index, leader), (_, follower)] = &tiers[0].panes[..] else { return None };
    let room = width.checked_sub(follower.width)?;
    if leader.link != Link::Leads || room < leader.width {
        return None;
    }

    let natural = natural_width(&page.sheets[index]) + FRAME;
    let indent = natural.min(width / 3).clamp(leader.width, room);
    tiers[0].panes.remove(0);
    for tier in tiers {
        let fits = tier.panes.iter().all(|(_, spec)| spec.width + indent <= width);
        if !tier.follows() || !fits {
            break;
        }
        tier.indent = indent;
    }
    Some(index)
}

pub fn place(page: &Page, area: Rect) -> Placed {
    if page.is_zoomed {
        return Placed { panes: vec![(page.active, area)], spare: Rect::ZERO };
    }
    let mut tiers = tiers(page);
    tiers.retain(|tier| !tier.is_aside() || tier.says_something(page) || tier.has(page.active));
    let sidebar = take_sidebar(&mut tiers, page, area.width);
    if sidebar.is_none()
        && let Some((table, beside)) = wide::take_first_table(&mut tiers, page, area)
    {
        return place_beside(table, tiers, page, area, beside);
    }
    wide::pair_up(&mut tiers, page, area.width);
    place_tiers(tiers, sidebar, page, area)
}

/// A table at the left, and the tiers in the area `beside` it.
fn place_beside(table: usize, tiers: Vec<Tier>, page: &Page, area: Rect, beside: Rect) -> Placed {
    let width = beside.x - area.x;
    let whole = whole_height(&page.sheets[table], width).unwrap_or(area.height);
    let own = Rect { width, height: whole.min(area.height), ..area };
    let below = Rect { y: own.bottom(), height: area.height - own.height, ..own };

    let mut placed = place_tiers(tiers, None, page, beside);
    placed.panes.push((table, own));
    placed.spare = larger(placed.spare, below);
    placed
}

fn larger(one: Rect, other: Rect) -> Rect {
    if one.area() > other.area() { one } else { other }
}

fn place_tiers(mut tiers: Vec<Tier>, sidebar: Option<usize>, page: &Page, area: Rect) -> Placed {
    wide::narrow_tables(&mut tiers, page, area.width);
    for tier in &mut tiers {
        tier.keep_what_fits(area.width, page.active);
        tier.measure(page, area);
    }

    // A list that stands beside the first tier alone has only that tier's height.
    let is_beside_first_only = tiers.get(1).is_none_or(|tier| tier.indent == 0);
    if is_beside_first_only && let Some(list) = sidebar {
        let list_height = whole_height(&page.sheets[list], tiers[0].indent).unwrap_or(0);
        tiers[0].wanted = tiers[0].wanted.max(list_height);
    }
    let for_asides: u16 = tiers.iter().filter(|tier| tier.is_aside()).map(|tier| tier.lowest).sum();
    if for_asides > 0 {
        let left = area.height.saturating_sub(for_asides);
        tiers[0].needed = tiers[0].needed.min(left).max(tiers[0].lowest);
    }

    let spare = share_out(area.height, &mut tiers, page.active);
    stack(&tiers, sidebar, spare, page, area)
}

/// Gives the panes their areas, once the tiers have their heights.
fn stack(tiers: &[Tier], sidebar: Option<usize>, spare: u16, page: &Page, area: Rect) -> Placed {
    let mut panes = Vec::new();
    let mut y = area.y;
    let mut beside = Rect::ZERO;
    for tier in tiers.iter().filter(|tier| tier.height > 0) {
        panes.extend(tier.areas(page, Rect { y, height: tier.height, ..area }));
        y += tier.height;
        if tier.indent > 0 {
            beside = Rect { width: tier.indent, height: y - area.y, ..area };
        }
    }

    let mut below_list = Rect::ZERO;
    if !beside.is_empty()
        && let Some(list) = sidebar
    {
        let height = match whole_height(&page.sheets[list], beside.width) {
            Some(whole) if whole + LOWEST_TABLE < beside.height => whole,
            _ => beside.height,
        };
        panes.push((list, Rect { height, ..beside }));
        below_list = Rect { y: beside.y + height, height: beside.height - height, ..beside };
    }
    Placed { panes, spare: larger(below_list, Rect { y, height: spare, ..area }) }
}

/// Shows the active tier and then as many others as fit, and deals out the rest. Returns the lines
/// that are left.
fn share_out(all_lines: u16, tiers: &mut [Tier], active: usize) -> u16 {
    let mut lines = all_lines;
    let mut order: Vec<_> = (0..tiers.len()).collect();
    order.order_by_key(|&tier| !tiers[tier].has(active));
    for (turn, tier) in order.into_iter().enumerate() {
        if turn == 0 || tiers[tier].lowest <= lines {
            tiers[tier].height = tiers[tier].needed.min(lines);
            lines -= tiers[tier].height;
        }
    }

    while lines > 0 {
        let shown = tiers.iter_mut().filter(|tier| tier.height > 0);
        let takers = shown.filter(|tier| tier.height < tier.wanted || lines < LEAST_SPARE);
        let Some(tier) = takers.min_by_key(|tier| tier.satisfaction(all_lines)) else { break };
        tier.height += 1;
        lines -= 1;
    }
    lines
}
