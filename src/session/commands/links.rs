//! The command that links a further table.

use super::{Arguments, Command, Derived, Plan, decide};
use crate::analysis::sample::linking::{WrittenLink, guessing};
use crate::error::{Result, input, usage};
use crate::session::plan::MOST_LINKS;
use crate::session::words::{value, word};
use crate::text::plural;

pub const LINK: Command = decide(
    "link",
    "NAME FILE|none [on COLUMN [THEIRS]] [dated THEIRS] [same-day] [known-ahead THEIRS..] \
     [joined|many] [read OPTION VALUE] [retype COLUMN KIND]",
    "Link a further table by a key. With only the file, the key and the date are suggested",
    link,
);

const PARTS: &[&str] = &["dated", "same-day", "known-ahead", "joined", "many", "read", "retype"];

/// The words of the command that states it, after its name.
pub fn link_terms(link: &WrittenLink) -> String {
    let name = |name: &String| match PARTS.contains(&name.to_lowercase().as_str()) {
        true => crate::quoting::quoted(name, '"'),
        false => value(name),
    };
    let mut words = vec![value(&link.path.to_string_lossy()), "on".into(), name(&link.key)];
    if link.their_key != link.key {
        words.push(name(&link.their_key));
    }
    words.extend(link.dated.iter().map(|dated| format!("dated {}", name(dated))));
    words.extend(link.takes_same_day.then(|| "same-day".into()));
    if !link.known_ahead.is_empty() {
        words.push("known-ahead".into());
        words.extend(link.known_ahead.iter().map(name));
    }
    words.push(if link.is_joined { "joined" } else { "many" }.into());
    words.extend(Some(link.reading_words.clone()).filter(|words| !words.is_empty()));
    words.join(" ")
}

/// A link as it was typed.
struct Typed {
    link: WrittenLink,
    has_key: bool,
    is_joined: Option<bool>,
}

impl Typed {
    /// Without a key, the `earlier` link of this name only gets another file.
    fn read(name: &str, earlier: Option<&WrittenLink>, arguments: &mut Arguments) -> Result<Self> {
        let path = arguments.lasting_path()?;
        let has_key = arguments.take("on");
        let mut typed = match earlier {
            Some(earlier) if !has_key => {
                let link = WrittenLink { path, ..earlier.clone() };
                Self { link, has_key: true, is_joined: Some(earlier.is_joined) }
            }
            _ => {
                let aggregates = earlier.map(|it| it.aggregates.clone()).unwrap_or_default();
                let link =
                    WrittenLink { name: name.into(), path, aggregates, ..Default::default() };
                Self { link, has_key, is_joined: None }
            }
        };
        if has_key {
            typed.link.key = arguments.text()?;
            let has_their_key = !arguments.is_done() && !arguments.is_at(PARTS);
            typed.link.their_key =
                if has_their_key { arguments.text()? } else { typed.link.key.clone() };
        }
        while arguments.is_at(PARTS) {
            typed.read_part(arguments)?;
        }
        Ok(typed)
    }

    fn read_part(&mut self, arguments: &mut Arguments) -> Result<()> {
        let link = &mut self.link;
        if arguments.take("dated") {
            link.dated = Some(arguments.text()?);
        } else if arguments.take("same-day") {
            link.takes_same_day = true;
        } else if arguments.take("known-ahead") {
            link.known_ahead = vec![arguments.text()?];
            link.known_ahead.extend(arguments.until(PARTS, Arguments::text)?);
        } else if arguments.take("joined") {
            self.is_joined = Some(true);
        } else if arguments.take("many") {
            self.is_joined = Some(false);
        } else {
            let (reading, words) = arguments.with_record(Arguments::reading)?;
            link.reading.kept_spellings.extend(reading.kept_spellings.iter().cloned());
            link.reading = std::mem::take(&mut link.reading).overridden_by(&reading);
            link.reading_words = format!("{} {words}", link.reading_words).trim().into();
        }
        Ok(())
    }

    /// Spells the columns as the files do, and fills in what was left out.
    fn complete(&mut self, data: &Derived) -> Result<()> {
        let link = &mut self.link;
        let own = &data.gathered()?.table;
        let theirs = &data.linked_file(link)?.table;
        let file = link.path.display().to_string();
        if !self.has_key {
            let (key, their_key) = guessing::keys(own, theirs).ok_or_else(|| {
                input!(
                    "no column of {file} looks like a key of the data; name it: on KEY [THEIR-KEY]"
                )
            })?;
            (link.key, link.their_key) = (key.into(), their_key.into());
        }
        let in_data =
            own.find(&link.key).map_err(|error| error.at("the key is not in the data file"));
        link.key = in_data?.name.clone();
        let of_theirs = [&mut link.their_key].into_iter().chain(&mut link.dated);
        for name in of_theirs.chain(&mut link.known_ahead) {
            *name = theirs.find(name).map_err(|error| error.at(&file))?.name.clone();
        }

        let linked = data.linked_table(link)?;
        // Dates tell the rows of one key apart, so there a second row is no conflict.
        let seems_joined = match link.dated {
            Some(_) => linked.conflict.is_none(),
            None => linked.seems_meant_for_joining(),
        };
        link.is_joined = self.is_joined.unwrap_or(seems_joined);
        if !self.has_key && link.may_know_the_future() {
            link.dated =
                guessing::date(theirs, data.plan.data.sampling.date.as_deref()).map(String::from);
        }
        Ok(())
    }
}

fn link(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let name = arguments.text()?;
    if arguments.take("none") {
        let place = plan.data.find_link(&name)?;
        let gone = plan.data.links.remove(place).aggregates.len();
        arguments.warn((gone > 0).then(|| format!("{} went with it", plural(gone, "aggregate"))));
        return Ok(());
    }

    let links = &plan.data.links;
    let place = links.iter().position(|link| link.name.eq_ignore_ascii_case(&name));
    if place.is_none() {
        check_new(&name, links.len())?;
    }
    let earlier = place.map(|place| &links[place]);
    let name = earlier.map_or(&name, |earlier| &earlier.name).clone();
    let mut typed = Typed::read(&name, earlier, arguments)?;
    arguments.finish()?;
    match (arguments.data, typed.is_joined) {
        (Some(data), _) => typed.complete(data)?,
        (None, Some(is_joined)) if typed.has_key => typed.link.is_joined = is_joined,
        (None, _) => return Err(arguments.misuse("the command is incomplete")),
    }
    let link = typed.link;
    if link.dated.is_none() && (link.takes_same_day || !link.known_ahead.is_empty()) {
        return Err(arguments.misuse("same-day and known-ahead need a link that is dated"));
    }

    arguments.restate(format!("{} {}", word(&name), link_terms(&link)));
    match place {
        Some(place) => plan.data.links[place] = link.clone(),
        None => plan.data.links.push(link.clone()),
    }
    match arguments.data {
        Some(data) => check(&Derived { plan, ..*data }, &link),
        None => Ok(()),
    }
}

fn check_new(name: &str, links: usize) -> Result<()> {
    if links == MOST_LINKS {
        return Err(usage!("a session can have {MOST_LINKS} links at most"));
    }
    // A batch option has the name before an equals sign.
    if name.trim().is_empty() || name.contains(['=', '/']) {
        return Err(usage!("a link needs a name before its file, without = or /, such as bureau"));
    }
    Ok(())
}

/// Also in a script, so that a fault is told at its own line.
fn check(data: &Derived, link: &WrittenLink) -> Result<()> {
    let kinds = data.matched(link)?.link.kinds();
    for aggregate in &link.aggregates {
        let kind = aggregate.kind(&kinds, link.dated.is_some());
        kind.map_err(|error| error.at(format!("the aggregate {}", aggregate.name)))?;
    }
    Ok(())
}
