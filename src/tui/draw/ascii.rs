//! For a terminal without Unicode: every cell as its nearest ASCII.

use ratatui::buffer::Buffer;

pub fn convert(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        if let Some(character) = cell.symbol().chars().next().filter(|_| !cell.symbol().is_ascii())
        {
            cell.set_char(nearest(character));
        }
    }
}

fn nearest(character: char) -> char {
    match character {
        '─' | '·' => '-',
        '━' => '=',
        '│' | '┃' | '┤' => '|',
        '┊' => ':',
        '▒' => '%',
        '\u{2500}'..='\u{257f}' => '+',
        '\u{2580}'..='\u{259f}' => '#',
        '●' => '*',
        '○' => 'o',
        '…' => '~',
        '▸' | '›' => '>',
        '‹' => '<',
        '↑' => '^',
        '↓' => 'v',
        // Braille dots: in the upper half of the cell, the lower half, or both.
        '\u{2800}'..='\u{28ff}' => {
            match (u32::from(character) & 0x1b != 0, u32::from(character) & 0xe4 != 0) {
                (true, true) => ':',
                (true, false) => '\'',
                (false, true) => '.',
                (false, false) => ' ',
            }
        }
        _ if character.is_ascii() => character,
        _ => '?',
    }
}
