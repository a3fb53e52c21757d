//! What a key does with the command that it stands for.

pub enum Intent {
    Run(String),
    /// Opens the prompt for the rest, with this text on either side of the caret.
    Ask {
        before: String,
        after: &'static str,
    },
}

impl Intent {
    /// Asks for the words that follow these.
    pub fn ask(words: &str) -> Self {
        Self::Ask { before: format!("{words} "), after: "" }
    }

    /// Asks for the end of the last word, inside its quotes if it has them.
    pub fn ask_within(line: &str) -> Self {
        match line.strip_suffix('"') {
            Some(before) => Self::Ask { before: before.into(), after: "\"" },
            None => Self::Ask { before: line.into(), after: "" },
        }
    }

    /// For a line from the config file, where one that ends in a space or `=` asks for the rest.
    pub fn of_written(line: &str) -> Self {
        if line.ends_with([' ', '=']) || line.ends_with("=\"") {
            Self::ask_within(line)
        } else {
            Self::Run(line.into())
        }
    }

    /// The command, as far as it is known.
    pub fn line(&self) -> &str {
        match self {
            Self::Run(line) | Self::Ask { before: line, .. } => line,
        }
    }

    pub fn command_name(&self) -> &str {
        self.line().split(' ').next().unwrap_or_default()
    }
}
