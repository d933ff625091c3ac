//! The planner's modules form layers, and no import points up or sideways.

use std::fs;
use std::path::{Path, PathBuf};

/// Lowest first. Whatever is not listed is the top.
const LAYERS: [&[&str]; 5] =
    [&["run"], &["operation"], &["solve"], &["infeasibility", "stress"], &["resilience"]];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .expect("the layer has a folder")
        .map(|entry| entry.expect("it is readable").path());
    entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

#[test]
fn each_layer_uses_only_those_below_it() {
    let (root, mut imports) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), 0);
    for (height, layer) in LAYERS.iter().enumerate() {
        for (module, file) in layer
            .iter()
            .flat_map(|module| sources(&root.join(module)).into_iter().map(move |file| (module, file)))
        {
            let text = fs::read_to_string(&file).expect("sources are text");
            for line in text.lines().filter(|line| !line.trim_start().starts_with("//")) {
                assert!(!line.contains("super::super"), "{} hides where it imports from", file.display());
                for path in line.split("crate::").skip(1) {
                    let used =
                        path.split(|letter: char| !letter.is_alphanumeric()).next().unwrap_or_default();
                    assert!(
                        used == *module || LAYERS[..height].concat().contains(&used),
                        "{}: {line}",
                        file.display()
                    );
                    imports += 1;
                }
            }
        }
    }
    assert!(imports > 30, "only {imports} imports were seen");
}
