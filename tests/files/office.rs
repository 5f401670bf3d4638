//! Changing a workbook's cells as a user would, and having LibreOffice recalculate it.

use calamine::{Data, Range, Reader, Xlsx};
use std::io::{Cursor, Read, Write};
use std::path::Path;
use std::process::Command;

/// Without this LibreOffice trusts the values stored in the file.
const ALWAYS_RECALCULATE: &str = r#"<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load"><prop oor:name="OOXMLRecalcMode"><value>0</value></prop></item>
</oor:items>"#;

pub struct Book(pub Vec<u8>);

impl Book {
    pub fn reader(&self) -> Xlsx<Cursor<&[u8]>> {
        Xlsx::new(Cursor::new(&self.0[..])).unwrap()
    }

    pub fn sheet(&self, name: &str) -> Range<Data> {
        self.reader().worksheet_range(name).unwrap()
    }

    /// A copy with new numbers on the Inputs sheet, and nothing else touched.
    pub fn with_inputs(&self, values: &[(&str, f64)]) -> Book {
        let inputs = self.sheet("Inputs");
        let row = |name: &str| inputs.rows().position(|row| row[0] == name).unwrap_or_else(|| panic!("no `{name}`"));
        self.with(
            "Inputs",
            &values.iter().map(|&(name, value)| (format!("B{}", row(name) + 1), value)).collect::<Vec<_>>(),
        )
    }

    pub fn with(&self, sheet: &str, cells: &[(String, f64)]) -> Book {
        let number = 1 + self.reader().sheet_names().iter().position(|name| name == sheet).unwrap();
        let part = format!("xl/worksheets/sheet{number}.xml");
        let mut old = zip::ZipArchive::new(Cursor::new(&self.0)).unwrap();
        let mut xml = String::new();
        old.by_name(&part).unwrap().read_to_string(&mut xml).unwrap();
        for (address, value) in cells {
            let after = |from: usize, mark: &str| from + xml[from..].find(mark).unwrap();
            let start = after(after(0, &format!("<c r=\"{address}\"")), "<v>") + "<v>".len();
            xml.replace_range(start..after(start, "</v>"), &value.to_string());
        }
        let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
        let replaced = old.index_for_name(&part).unwrap();
        for index in (0..old.len()).filter(|&index| index != replaced) {
            new.raw_copy_file(old.by_index(index).unwrap()).unwrap();
        }
        new.start_file(part, zip::write::SimpleFileOptions::default()).unwrap();
        new.write_all(xml.as_bytes()).unwrap();
        Book(new.finish().unwrap().into_inner())
    }
}

/// `case` names a folder of its own, so that tests can run side by side.
pub fn recalculate<const N: usize>(case: &str, books: [&Book; N]) -> [Book; N] {
    let folder = std::env::temp_dir().join(format!("kanen-{}-{case}", std::process::id()));
    let profile = folder.join("profile");
    std::fs::create_dir_all(profile.join("user")).unwrap();
    std::fs::write(profile.join("user/registrymodifications.xcu"), ALWAYS_RECALCULATE).unwrap();
    let names: [String; N] = std::array::from_fn(|index| format!("{index}.xlsx"));
    books.iter().zip(&names).for_each(|(book, name)| std::fs::write(folder.join(name), &book.0).unwrap());
    let output = Command::new("soffice")
        .arg(format!("-env:UserInstallation=file://{}", profile.display()))
        .args(["--headless", "--convert-to", "xlsx", "--outdir", "out"])
        .args(&names)
        .current_dir(&folder)
        .output()
        .expect("this test needs LibreOffice's `soffice` on PATH; `make test` installs it");
    let read = |path: &Path| std::fs::read(path).unwrap_or_else(|_| panic!("LibreOffice wrote nothing: {output:?}"));
    let books = names.map(|name| Book(read(&folder.join("out").join(name))));
    std::fs::remove_dir_all(folder).unwrap();
    books
}
