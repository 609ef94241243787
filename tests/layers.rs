//! Data flows one way through `src`.

/// A module may use only those before it.
const ORDER: &str = "error sync prefetch series sift words host progress interrupt parallel geometry antenna table output plot \
    station pattern_files propagation loss appendix7 filings result decide screen sky import job explain diff report contour cli \
    library python benchmarks fuzzing";

#[test]
fn each_module_uses_only_those_before_it() {
    let rank = |module: &str| ORDER.split_whitespace().position(|name| name == module);
    let mut faults = Vec::new();
    for path in glob::glob("src/**/*.rs").unwrap().map(Result::unwrap) {
        let top = path
            .iter()
            .nth(1)
            .unwrap()
            .to_str()
            .unwrap()
            .trim_end_matches(".rs");
        let is_test = path
            .iter()
            .any(|part| part == "tests" || part == "tests.rs");
        if is_test || ["lib", "main"].contains(&top) {
            continue;
        }
        let own = rank(top).unwrap_or_else(|| panic!("{top} has no place in the order"));
        let text = std::fs::read_to_string(&path).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        for after in code.split("crate::").skip(1) {
            let used = after
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .next()
                .unwrap();
            if rank(used) > Some(own) {
                faults.push(format!("{} uses {used}", path.display()));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
