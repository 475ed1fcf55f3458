//! Workbooks, put together here from their parts.

use std::io::{Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

use crate::driver::assert_close;
use crate::layer_tables;
use crate::series::{HOURS, gives, read_back};

const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

fn zipped(parts: &[(String, String)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A cell is text, a number, `@number` for a date, or `=formula=value`.
fn excel_row(row: &str) -> String {
    let cell = |cell: &str| match (
        cell.strip_prefix('@'),
        cell.strip_prefix('=').and_then(|rest| rest.split_once('=')),
    ) {
        (Some(days), _) => format!("<c s='1'><v>{days}</v></c>"),
        (_, Some((formula, value))) if value.starts_with('#') => {
            format!("<c t='e'><f>{formula}</f><v>{value}</v></c>")
        }
        (_, Some((formula, value))) => format!("<c><f>{formula}</f><v>{value}</v></c>"),
        _ if cell.parse::<f64>().is_ok() => format!("<c><v>{cell}</v></c>"),
        _ => format!("<c t='inlineStr'><is><t>{cell}</t></is></c>"),
    };
    format!("<row>{}</row>", row.split(',').map(cell).collect::<String>())
}

/// Each sheet is its name and its rows.
fn excel(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut parts = Vec::new();
    let mut names = String::new();
    let mut links = String::new();
    for (index, (name, rows)) in sheets.iter().enumerate() {
        names += &format!("<sheet name='{name}' sheetId='{index}' r:id='s{index}'/>");
        links += &format!(
            "<Relationship Id='s{index}' Type='{RELATIONSHIPS}/worksheet' Target='worksheets/{index}.xml'/>"
        );
        let rows: String = rows
            .lines()
            .map(|row| if row.starts_with('<') { row.to_owned() } else { excel_row(row) })
            .collect();
        parts.push((
            format!("xl/worksheets/{index}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let root =
        format!("<Relationship Id='w' Type='{RELATIONSHIPS}/officeDocument' Target='xl/workbook.xml'/>");
    let others = [
        ("_rels/.rels", format!("<Relationships>{root}</Relationships>")),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>")),
        (
            "xl/workbook.xml",
            format!("<workbook xmlns:r='{RELATIONSHIPS}'><sheets>{names}</sheets></workbook>"),
        ),
        (
            "xl/styles.xml",
            "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='22'/></cellXfs></styleSheet>".to_owned(),
        ),
    ];
    parts.extend(others.map(|(name, text)| (name.to_owned(), text)));
    zipped(&parts)
}

fn open_document(rows: &str) -> Vec<u8> {
    let parts = [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet".to_owned()),
        ("META-INF/manifest.xml", "<manifest:manifest/>".to_owned()),
        (
            "content.xml",
            format!(
                "<office:spreadsheet><table:table table:name='Log'>{rows}</table:table></office:spreadsheet>"
            ),
        ),
    ];
    zipped(&parts.map(|(name, text)| (name.to_owned(), text)))
}

#[test]
fn date_cells_and_computed_cells_are_read() {
    let together = "When,Air\n@47974,1\n@47974.041666666664,=B2+2=3\n@47974.25,=NA()=#N/A\n@47975,26";
    let apart = "Date,Time,Air\n@47974,@0,1\n@47974,@0.041666666666666664,3\n@47974,@1,26";
    for rows in [together, apart] {
        let (sandbox, ran) = read_back(HOURS, "", excel(&[("Notes", "by hand"), ("Log", rows)]), "1, 12");
        sandbox.run("verify output").exits(0);
        sandbox.run("check").says("sheet “Log”").says("from 6 May 2031 00:00");
        gives((sandbox, ran), &[3.0, 14.0]);
    }
    let row = |clock: &str, value: &str| {
        format!(
            "<table:table-row><table:table-cell office:value-type='date' office:date-value='2031-05-06'/>\
             <table:table-cell office:value-type='time' office:time-value='{clock}'/><table:table-cell {value}/>\
             <table:table-cell table:number-columns-repeated='16000'/></table:table-row>"
        )
    };
    let first = row("PT00H00M00S", "office:value='1'");
    let second = row("PT01H30M00S", "table:formula='of:=1+3' office:value='4'");
    let padding =
        "<table:table-row table:number-rows-repeated='1048000'><table:table-cell/></table:table-row>";
    gives(read_back(HOURS, "", open_document(&format!("{first}{second}{padding}")), "1"), &[3.0]);
}

#[test]
fn a_sheet_is_picked_and_never_guessed() {
    let book = excel(&[("Roof", "thickness,diffusivity\n1,1"), ("Wall", "thickness,diffusivity\n1.234,1")]);
    layer_tables::run("", &book).1.exits(2).says("`Roof` and `Wall`").says("`sheet`");
    layer_tables::run("sheet = 'Wal'\n", &book).1.exits(2).says("did you mean `Wall`");
    for sheet in ["'wall'", "2"] {
        let (sandbox, _) = layer_tables::run(&format!("sheet = {sheet}\n"), &book);
        assert_close(&sandbox.column("layers", "thickness"), &[1.234], 0.0);
        sandbox.edit(
            "experiments/a.toml",
            &format!("sheet = {sheet}\nlayers = 'wall.csv'"),
            "layers = { file = 'wall.csv', sheet = 'Roof' }",
        );
        sandbox.run("check").exits(0).says("sheet “Roof”");
    }
}

#[test]
fn a_formula_without_a_value_is_not_taken_for_an_empty_cell() {
    for (cell, message) in [("=1/9=", "no stored value"), ("=1/0=#DIV/0!", "gave #DIV/0!")] {
        let book = excel(&[("Wall", &format!("thickness,diffusivity,decay\n1,1,{cell}"))]);
        layer_tables::run("", book).1.exits(2).says("wall.csv:2").says(message);
    }
}

#[test]
fn a_workbook_that_would_unpack_beyond_the_limit_is_refused() {
    let honest = excel(&[("Wall", "thickness,diffusivity\n1,1")]);
    // The size of the first part, in the directory at the end of the file.
    let size = honest.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap() + 24;
    let declaring = |bytes: u32| [&honest[..size], &bytes.to_le_bytes(), &honest[size + 4..]].concat();
    layer_tables::run("", declaring(1 << 31)).1.exits(2).says("unpacks beyond the limit of 128 MiB");
    layer_tables::run("", declaring(10)).1.exits(2).says("not a workbook that can be read");
    layer_tables::run("", &honest[..200]).1.exits(2).says("not a workbook that can be read");

    let filled = "<table:table-row table:number-rows-repeated='1000000'>\
        <table:table-cell office:value='1' table:number-columns-repeated='90'/></table:table-row>";
    layer_tables::run("", open_document(filled)).1.exits(2).says("unpacks beyond");
    let far_corner = "thickness,diffusivity\n1,1\n<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>";
    layer_tables::run("", excel(&[("Wall", far_corner)])).1.exits(2).says("no header");
}
