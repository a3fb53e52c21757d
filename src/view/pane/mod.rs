//! What a view shows, in a form that the workbench, the batch output and the reports all draw.

pub mod chart;
pub mod column;
pub mod subject;

use crate::text;
use chart::{Chart, Series};
use column::Column;
use subject::Subject;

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
    /// To four significant digits.
    Brief,
    /// A correlation, shaded by its size.
    Heat,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(String),
    /// A name behind a dot, which is filled if it is chosen, as a variable of the model is.
    Dotted {
        name: String,
        is_chosen: bool,
    },
    /// Absent where the figure does not exist. Never NaN.
    Number(Option<f64>, Style),
    /// A share of the column's width, from its left edge.
    Bar(f64),
    /// From -1 to 1, around the column's middle.
    Balance(f64),
    /// From one share of the column's width to another.
    Span(f64, f64),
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
    /// Rows with the same first cell belong together, and show it once.
    pub is_grouped: bool,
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
    /// The key of the column that is worth a picture, where there is room for one.
    pub pictured: Option<&'static str>,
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
            Self::Dotted { ref name, is_chosen: true } => format!("● {name}"),
            Self::Dotted { ref name, is_chosen: false } => format!("○ {name}"),
            Self::Number(Some(value), style) => match style {
                Style::Count => text::count(value),
                Style::Percent => text::percent(value),
                Style::Decimals(decimals) => text::fixed(value, decimals),
                Style::Signed(decimals) => text::signed(value, decimals),
                Style::PValue if value < 0.001 => "<0.001".into(),
                Style::PValue => text::fixed(value, 3),
                Style::Exact => text::exact(value),
                Style::Brief => text::brief(value),
                Style::Heat => text::fixed(value, 2),
            },
            Self::Number(None, _) | Self::Bar(_) | Self::Balance(_) | Self::Span(..) => {
                String::new()
            }
        }
    }

    /// The text without a dot or spaces before it, to sort by or to stand as a name.
    pub fn bare_text(&self) -> String {
        match self {
            Self::Text(name) | Self::Dotted { name, .. } => name.trim_start_matches(' ').into(),
            _ => self.text(),
        }
    }

    pub fn value(&self) -> Option<f64> {
        match *self {
            Self::Text(_) | Self::Dotted { .. } | Self::Span(..) => None,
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
        Self::new(title.into(), Body::Table(Table { columns, rows, is_grouped: false }))
    }

    pub fn chart(
        title: impl Into<String>,
        axes: [&'static str; 2],
        series: impl IntoIterator<Item = Series>,
    ) -> Self {
        Self::of_chart(title, Chart::new(axes, series))
    }

    pub fn of_chart(title: impl Into<String>, chart: Chart) -> Self {
        Self::new(title.into(), Body::Chart(chart))
    }

    fn new(title: String, body: Body) -> Self {
        Self { title, body, notes: Vec::new(), subject: Subject::Nothing, pictured: None }
    }

    pub fn picturing(self, key: &'static str) -> Self {
        Self { pictured: Some(key), ..self }
    }

    pub fn grouped(mut self) -> Self {
        if let Body::Table(table) = &mut self.body {
            table.is_grouped = true;
        }
        self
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

    pub fn as_chart(&self) -> Option<&Chart> {
        if let Body::Chart(chart) = &self.body { Some(chart) } else { None }
    }

    pub fn as_table(&self) -> Option<&Table> {
        if let Body::Table(table) = &self.body { Some(table) } else { None }
    }
}
