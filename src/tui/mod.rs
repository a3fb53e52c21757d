pub struct Opening {
    pub path: std::path::PathBuf,
    pub scripts: Vec<crate::session::Script>,
    pub is_fresh: bool,
}
pub fn run(_: Option<Opening>, _: Option<&str>) -> crate::Result<Option<String>> {
    Ok(None)
}
