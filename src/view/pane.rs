//! What a view shows, in a form that the workbench, the batch output and the reports all draw.

use super::column::Column;
use super::subject::Subject;
use crate::text;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tone {
    #[default]
    Plain,
    Faint,
    Good,
    Warning,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Count,
    Percent,
    Decimals(usize),
    /// With its sign, as for a change.
    Signed(usize),
    PValue,
    Exact,
    /// A correlation, shaded by its size.
    Heat,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(String),
    /// Absent where the figure does not exist. Never NaN.
    Number(Option<f64>, Style),
    /// A share of the column's width, from its left edge.
    Bar(f64),
    /// From -1 to 1, around the column's middle.
    Balance(f64),
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    pub cells: Vec<Cell>,
    pub subject: Subject,
    pub tone: Tone,
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stroke {
    Line,
    Dots,
    Bars,
    /// A line to read the others against.
    Guide,
}

#[derive(Clone, Debug)]
pub struct Series {
    pub name: String,
    pub stroke: Stroke,
    pub points: Vec<(f64, f64)>,
}

#[derive(Clone, Debug)]
pub struct Chart {
    pub x_label: &'static str,
    pub y_label: &'static str,
    pub series: Vec<Series>,
    /// If it is not empty, x counts these from 1.
    pub x_names: Vec<String>,
}

#[derive(Clone, Debug)]
pub enum Body {
    Table(Table),
    Chart(Chart),
}

#[derive(Clone, Debug)]
pub struct Pane {
    pub title: String,
    pub body: Body,
    pub notes: Vec<(Tone, String)>,
    /// What holds for every row.
    pub subject: Subject,
}

macro_rules! row {
    ($($cell:expr),* $(,)?) => { $crate::view::Row { cells: vec![$($cell.into()),*], ..Default::default() } };
}
pub(crate) use row;

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::Text(text.into())
    }
}

pub fn number(value: impl Into<Option<f64>>, style: Style) -> Cell {
    Cell::Number(value.into().filter(|value| value.is_finite()), style)
}

pub fn count(value: impl Into<Option<f64>>) -> Cell {
    number(value, Style::Count)
}

pub fn whole(value: usize) -> Cell {
    count(value as f64)
}

pub fn percent(value: impl Into<Option<f64>>) -> Cell {
    number(value, Style::Percent)
}

pub fn decimal(value: impl Into<Option<f64>>, decimals: usize) -> Cell {
    number(value, Style::Decimals(decimals))
}

pub fn signed(value: impl Into<Option<f64>>, decimals: usize) -> Cell {
    number(value, Style::Signed(decimals))
}

pub fn p_value(value: impl Into<Option<f64>>) -> Cell {
    number(value, Style::PValue)
}

pub fn exact(value: impl Into<Option<f64>>) -> Cell {
    number(value, Style::Exact)
}

impl Cell {
    /// As people read it. It may still hold control characters from the user's data.
    pub fn text(&self) -> String {
        match *self {
            Self::Text(ref text) => text.clone(),
            Self::Number(Some(value), style) => match style {
                Style::Count => text::count(value),
                Style::Percent => text::percent(value),
                Style::Decimals(decimals) => text::fixed(value, decimals),
                Style::Signed(decimals) => text::signed(value, decimals),
                Style::PValue if value < 0.001 => "<0.001".into(),
                Style::PValue => text::fixed(value, 3),
                Style::Exact => text::exact(value),
                Style::Heat => text::fixed(value, 2),
            },
            Self::Number(None, _) | Self::Bar(_) | Self::Balance(_) => String::new(),
        }
    }

    pub fn value(&self) -> Option<f64> {
        match *self {
            Self::Text(_) => None,
            Self::Number(value, _) => value,
            Self::Bar(value) | Self::Balance(value) => Some(value),
        }
    }
}

impl Row {
    pub fn about(self, subject: impl Into<Subject>) -> Self {
        Self { subject: subject.into(), ..self }
    }

    pub fn toned(self, applies: bool, tone: Tone) -> Self {
        Self { tone: if applies { tone } else { self.tone }, ..self }
    }

    pub fn with(mut self, more: impl IntoIterator<Item = Cell>) -> Self {
        self.cells.extend(more);
        self
    }
}

impl Table {
    /// The positions of the columns that are data and not decoration.
    pub fn data_columns(&self) -> Vec<usize> {
        (0..self.columns.len()).filter(|&column| !self.columns[column].is_bar()).collect()
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().any(|row| matches!(row.cells[column], Cell::Number(..)))
    }
}

impl Series {
    pub fn new(
        name: impl Into<String>,
        stroke: Stroke,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        Self {
            name: name.into(),
            stroke,
            points: points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).collect(),
        }
    }
}

/// The least of 1, 2 and 5 times a power of ten that is this long.
pub fn round_step(length: f64) -> f64 {
    let power = 10f64.powf(length.max(1e-9).log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|step| step * power >= length).unwrap_or(10.0)
}

impl Chart {
    /// The extent of each axis, widened to round numbers.
    pub fn bounds(&self) -> [[f64; 2]; 2] {
        let [x, y] = self.extents();
        if self.x_names.is_empty() { [x, y] } else { [[0.5, self.x_names.len() as f64 + 0.5], [0.0, y[1]]] }
    }

    fn extents(&self) -> [[f64; 2]; 2] {
        [|point: &(f64, f64)| point.0, |point: &(f64, f64)| point.1].map(|axis| {
            let values = || self.series.iter().flat_map(|series| &series.points).map(axis);
            let (low, high) =
                (values().reduce(f64::min).unwrap_or(0.0), values().reduce(f64::max).unwrap_or(1.0));
            let span = if high - low > 1e-12 * high.abs() { high - low } else { high.abs().max(1.0) };
            let step = 10f64.powf((span / 2.5).log10().floor());
            let low = (low / step + 1e-9).floor() * step;
            // An even number of steps makes the middle round too.
            [low, low + 2.0 * step * ((high - low) / step / 2.0 - 1e-9).ceil().max(1.0)]
        })
    }
}

impl Pane {
    pub fn table(
        title: impl Into<String>,
        columns: impl IntoIterator<Item = Column>,
        rows: impl IntoIterator<Item = Row>,
    ) -> Self {
        let columns: Vec<_> = columns.into_iter().collect();
        let mut rows: Vec<_> = rows.into_iter().collect();
        for row in &mut rows {
            row.cells.resize(columns.len(), count(None));
        }
        Self {
            title: title.into(),
            body: Body::Table(Table { columns, rows }),
            notes: Vec::new(),
            subject: Subject::Nothing,
        }
    }

    pub fn chart(
        title: impl Into<String>,
        [x_label, y_label]: [&'static str; 2],
        series: impl IntoIterator<Item = Series>,
    ) -> Self {
        let chart = Chart {
            x_label,
            y_label,
            x_names: Vec::new(),
            series: series.into_iter().filter(|series| !series.points.is_empty()).collect(),
        };
        Self { title: title.into(), body: Body::Chart(chart), notes: Vec::new(), subject: Subject::Nothing }
    }

    /// Takes out a column of figures that only some cards have.
    pub fn without_if_blank(mut self, key: &str) -> Self {
        if let Body::Table(table) = &mut self.body
            && let Some(at) = table.columns.iter().position(|column| column.key == key)
            && table.rows.iter().all(|row| row.cells[at].text().is_empty())
        {
            table.columns.remove(at);
            for row in &mut table.rows {
                row.cells.remove(at);
            }
        }
        self
    }

    pub fn note(self, text: impl Into<String>) -> Self {
        self.noting(Tone::Plain, [text.into()])
    }

    pub fn warn(self, texts: impl IntoIterator<Item = String>) -> Self {
        self.noting(Tone::Warning, texts)
    }

    pub fn noting(mut self, tone: Tone, texts: impl IntoIterator<Item = String>) -> Self {
        self.notes.extend(texts.into_iter().map(|text| (tone, text)));
        self
    }

    pub fn about(self, subject: impl Into<Subject>) -> Self {
        Self { subject: subject.into(), ..self }
    }

    pub fn as_table(&self) -> Option<&Table> {
        if let Body::Table(table) = &self.body { Some(table) } else { None }
    }
}
