//! Where each pane of a view goes. Panes that do not fit take turns with the active one.

use ratatui::layout::{Constraint, Layout, Rect};

use crate::tui::page::Page;
use crate::tui::sheet::Sheet;
use crate::view::{Link, PaneSpec};

const LOWEST_ROW: u16 = 6;

/// The height at which a table is whole. A chart takes any.
fn wanted_height(sheet: &Sheet, spec: &PaneSpec, width: u16) -> u16 {
    // A pane that follows the cursor keeps its size, or the screen would jump at every key.
    match (sheet.table(), &sheet.content) {
        (Some(table), _) if spec.link != Link::Follows => {
            table.rows.len().min(1000) as u16 + 3 + super::pane::footer_height(sheet, width)
        }
        (None, Some(Err(_))) if spec.link != Link::Follows => 5,
        _ => u16::MAX,
    }
}

/// The index and the area of each pane that is shown.
pub fn place(page: &Page, area: Rect) -> Vec<(usize, Rect)> {
    if page.is_zoomed {
        return vec![(page.active, area)];
    }
    let mut indices = 0..;
    let mut rows: Vec<(u16, Vec<(usize, &PaneSpec)>)> = page
        .view
        .layout
        .iter()
        .map(|(share, panes)| {
            (*share, panes.iter().zip(indices.by_ref()).map(|(spec, index)| (index, spec)).collect())
        })
        .collect();
    let has_active = |panes: &[(usize, &PaneSpec)]| panes.iter().any(|(index, _)| *index == page.active);
    if area.height < LOWEST_ROW * rows.len() as u16 {
        rows.retain(|(_, panes)| has_active(panes));
    }
    for (_, panes) in &mut rows {
        if panes.iter().map(|(_, spec)| spec.width).sum::<u16>() > area.width {
            let shown = if has_active(panes) { page.active } else { panes[0].0 };
            panes.retain(|(index, _)| *index == shown);
        }
    }
    let across = |panes: &[(usize, &PaneSpec)], area: Rect| {
        Layout::horizontal(panes.iter().map(|(_, spec)| Constraint::Fill(spec.width))).split(area)
    };
    let wanted = |panes: &[(usize, &PaneSpec)]| {
        let heights = panes
            .iter()
            .zip(across(panes, area).to_vec())
            .map(|((index, spec), place)| wanted_height(&page.sheets[*index], spec, place.width));
        heights.max().unwrap_or(0)
    };
    let heights = share_out(
        area.height,
        &rows.iter().map(|(share, panes)| (*share, wanted(panes))).collect::<Vec<_>>(),
    );
    let places = Layout::vertical(heights.into_iter().map(Constraint::Length)).split(area);
    rows.iter()
        .zip(places.iter())
        .flat_map(|((_, panes), &place)| {
            panes.iter().map(|(index, _)| *index).zip(across(panes, place).to_vec())
        })
        .collect()
}

/// Deals out lines one at a time: to the row furthest below its share that still wants more.
fn share_out(lines: u16, rows: &[(u16, u16)]) -> Vec<u16> {
    let mut heights = vec![0u16; rows.len()];
    for _ in 0..lines {
        let need = |&row: &usize| {
            (
                heights[row] >= rows[row].1,
                heights[row] >= LOWEST_ROW,
                u32::from(heights[row]) * 60 / u32::from(rows[row].0),
            )
        };
        if let Some(row) = (0..rows.len()).min_by_key(need) {
            heights[row] += 1;
        }
    }
    heights
}
