//! Files are replaced whole or not at all.

use std::fs;

use stormgrid_study_io::atomic::{write_file, write_files};

use crate::fixtures::{Folder, assert_mentions};

#[test]
fn a_file_is_replaced_and_its_folder_created() {
    let folder = Folder::new();
    let path = folder.path().join("new/result.json");
    write_file(&path, "old").unwrap();
    write_file(&path, "new").unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "new");
    assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
    let plain = folder.file("plain", "");
    assert_eq!(fs::metadata(path).unwrap().permissions(), fs::metadata(plain).unwrap().permissions());
}

#[test]
fn one_failure_leaves_the_whole_set_as_it_was() {
    let folder = Folder::new();
    let kept = folder.file("kept.csv", "old");
    for (bad, cause) in
        [(kept.join("inside.csv"), "a file stands where"), (folder.path().into(), "a folder has")]
    {
        let error = write_files([(&kept, "new"), (&bad, "new")]).unwrap_err();
        assert_mentions(&error.to_string(), cause);
        assert_eq!(fs::read_to_string(&kept).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
