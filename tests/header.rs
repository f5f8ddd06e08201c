//! The committed C header is the one that cbindgen makes of the source.

use std::path::Path;

#[test]
fn the_header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let bindings = cbindgen::Builder::new()
        .with_config(config)
        .with_src(root.join("src/ffi/mod.rs"))
        .generate()
        .unwrap();
    let (path, mut fresh) = (root.join("include/lapfit.h"), Vec::new());
    bindings.write(&mut fresh);
    if std::env::var_os("LAPFIT_UPDATE").is_some() {
        std::fs::write(&path, &fresh).unwrap();
    }
    let is_current = std::fs::read_to_string(path)
        .unwrap()
        .lines()
        .eq(String::from_utf8(fresh).unwrap().lines());
    assert!(
        is_current,
        "include/lapfit.h is stale; run LAPFIT_UPDATE=1 cargo test --release --test header"
    );
}
