pub(crate) fn check(_: &[String]) -> anyhow::Result<()> {
    anyhow::bail!("unwritten")
}
