//! A report as an Excel workbook: a sheet for each section, with real numbers and native charts.

use rust_xlsxwriter::{
    self as xlsx, Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError,
};
use unicode_width::UnicodeWidthStr;

use crate::error::{Result, input};
use crate::text::{clip, printable};
use crate::view::report::{Report, Section};
use crate::view::{Body, Cell, Chart, Stroke, Style, Table, Tone};

const CHART_DATA: &str = "Chart data";
const CHART_ROWS: u32 = 16;

pub fn write(report: &Report) -> Result<Vec<u8>> {
    build(report).map_err(|error| input!("cannot make the workbook: {error}"))
}

fn build(report: &Report) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let summary = workbook
        .add_worksheet()
        .set_name("Summary")?
        .set_screen_gridlines(false)
        .set_column_width(0, 110)?;
    summary.set_landscape().set_print_fit_to_pages(1, 0);
    summary.write_string_with_format(
        0,
        0,
        text(&report.title),
        &Format::new().set_bold().set_font_size(14),
    )?;
    for (row, line) in (2..).zip(&report.summary) {
        summary.write_string(row, 0, text(line))?;
    }
    let mut data = ChartData { sheet: Worksheet::new(), column: 0 };
    let front =
        Section { title: "First page", paragraphs: Vec::new(), panes: report.front.clone() };
    for section in [&front].into_iter().chain(&report.sections) {
        workbook.push_worksheet(sheet(section, &mut data)?);
    }
    if data.column > 0 {
        data.sheet.set_name(CHART_DATA)?;
        workbook.push_worksheet(data.sheet);
    }
    workbook.save_to_buffer()
}

/// Always written as a string, so never a formula.
fn text(text: &str) -> String {
    clip(&printable(text), 16_000)
}

fn toned(tone: Tone) -> Format {
    match tone {
        Tone::Plain => Format::new(),
        Tone::Faint => Format::new().set_font_color(0x66707d),
        Tone::Good => Format::new().set_bold(),
        Tone::Warning => Format::new().set_font_color(0x9a3d00),
    }
}

fn number_format(style: Style, value: f64) -> String {
    let decimals =
        |count: usize| format!("0{}{}", if count > 0 { "." } else { "" }, "0".repeat(count));
    match style {
        Style::Count if value.fract() == 0.0 => "#,##0".into(),
        Style::Count => "#,##0.0".into(),
        Style::Percent => "0.0%".into(),
        Style::Decimals(count) => decimals(count),
        Style::Signed(count) => format!("+{0};-{0};{0}", decimals(count)),
        Style::PValue => decimals(4),
        Style::Heat => decimals(2),
        Style::Exact | Style::Brief => "General".into(),
    }
}

fn sheet(section: &Section, data: &mut ChartData) -> Result<Worksheet, XlsxError> {
    let mut sheet = Worksheet::new();
    sheet
        .set_name(section.title)?
        .set_screen_gridlines(false)
        .set_landscape()
        .set_print_fit_to_pages(1, 0);
    let (mut row, mut widths) = (0, Vec::new());
    for paragraph in &section.paragraphs {
        widths = vec![100];
        sheet.write_string_with_format(row, 0, text(paragraph), &Format::new().set_text_wrap())?;
        row += 2;
    }
    for pane in &section.panes {
        sheet.write_string_with_format(
            row,
            0,
            text(&pane.title),
            &Format::new().set_bold().set_font_size(12).set_font_color(0x1f5fa8),
        )?;
        row += 1 + match &pane.body {
            Body::Table(table) => write_table(&mut sheet, row + 1, table, &mut widths)?,
            Body::Chart(chart) => sheet
                .insert_chart(row + 1, 0, &data.chart(&pane.title, chart)?)
                .map(|_| CHART_ROWS)?,
        };
        for (tone, note) in &pane.notes {
            sheet.write_string_with_format(row, 0, text(note), &toned(*tone).set_italic())?;
            row += 1;
        }
        row += 1;
    }
    for (column, width) in (0..).zip(widths) {
        sheet.set_column_width(column, (width as f64 + 3.0).min(70.0))?;
    }
    Ok(sheet)
}

/// Returns the number of rows used, and widens `widths` to fit.
fn write_table(
    sheet: &mut Worksheet,
    top: u32,
    table: &Table,
    widths: &mut Vec<usize>,
) -> Result<u32, XlsxError> {
    let columns = table.data_columns();
    widths.resize(widths.len().max(columns.len()), 8);
    for ((place, &column), width) in (0..).zip(&columns).zip(widths) {
        let alignment =
            if table.is_numeric(column) { FormatAlign::Right } else { FormatAlign::Left };
        let indent = u8::from(place > 0 && !table.is_numeric(column));
        let heading = Format::new()
            .set_bold()
            .set_border_bottom(FormatBorder::Thin)
            .set_align(alignment)
            .set_indent(indent);
        sheet.write_string_with_format(
            top,
            place,
            text(&table.columns[column].heading),
            &heading,
        )?;
        for (at, row) in (top + 1..).zip(&table.rows) {
            match &row.cells[column] {
                &Cell::Number(Some(value), style) => sheet.write_number_with_format(
                    at,
                    place,
                    value,
                    &toned(row.tone).set_num_format(number_format(style, value)),
                )?,
                cell => sheet.write_string_with_format(
                    at,
                    place,
                    text(&cell.text()),
                    &toned(row.tone).set_align(alignment).set_indent(indent),
                )?,
            };
        }
        *width = table
            .rows
            .iter()
            .map(|row| row.cells[column].text().width())
            .fold(table.columns[column].heading.width().max(*width), usize::max);
    }
    Ok(table.rows.len() as u32 + 1)
}

/// The sheet that holds the charts' points, two columns to a series.
struct ChartData {
    sheet: Worksheet,
    column: u16,
}

impl ChartData {
    fn chart(&mut self, title: &str, chart: &Chart) -> Result<xlsx::Chart, XlsxError> {
        let mut drawn = xlsx::Chart::new(xlsx::ChartType::ScatterStraight);
        let (x, y) = (chart.x_axis(), chart.y_axis(None));
        drawn.set_width(620).set_height(20 * (CHART_ROWS - 1)).title().set_hidden();
        drawn
            .x_axis()
            .set_name(chart.x_label)
            .set_min(x.low)
            .set_max(x.high)
            .set_num_format("General");
        drawn
            .y_axis()
            .set_name(chart.y_label)
            .set_min(y.low)
            .set_max(y.high)
            .set_num_format("General");
        for series in chart.series.iter().take(200) {
            let (column, last) = (self.column, series.points.len() as u32 + 1);
            self.column += 2;
            self.sheet
                .write_string(0, column, text(title))?
                .write_string(1, column, chart.x_label)?
                .write_string(1, column + 1, text(&series.name))?;
            for (row, &(x, y)) in (2..).zip(&series.points) {
                self.sheet.write_number(row, column, x)?.write_number(row, column + 1, y)?;
            }
            let line = drawn.add_series().set_name((CHART_DATA, 1, column + 1));
            line.set_categories((CHART_DATA, 2, column, last, column)).set_values((
                CHART_DATA,
                2,
                column + 1,
                last,
                column + 1,
            ));
            if series.stroke == Stroke::Guide {
                line.set_format(xlsx::ChartLine::new().set_color("#969696").set_width(1));
            }
        }
        Ok(drawn)
    }
}
