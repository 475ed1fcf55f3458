//! Frames to and from Parquet, through Polars' own codec.
//!
//! Its ready-made reader and writer would bring every compression there is into the build, two of them in C.

use std::io::Cursor;

use anyhow::{Context, Result};
use polars::prelude::*;
use polars_parquet::read::{
    BasicDecompressor, PageReader, column_iter_to_arrays, infer_schema, read_metadata,
};
use polars_parquet::write::{
    CompressionOptions, Encoding, FileWriter, KeyValue, StatisticsOptions, Version, WriteOptions,
    row_group_iter, schema_to_metadata_key,
};

pub(super) fn read(bytes: &[u8]) -> Result<DataFrame> {
    let metadata = read_metadata(&mut Cursor::new(bytes))?;
    let mut columns = Vec::new();
    for field in infer_schema(&metadata)?.iter_values() {
        let mut arrays = Vec::new();
        for group in &metadata.row_groups {
            let mut pages = Vec::new();
            let mut types = Vec::new();
            for chunk in group.columns_under_root_iter(&field.name).into_iter().flatten() {
                let range = chunk.byte_range();
                let own =
                    bytes.get(range.start as usize..range.end as usize).context("the file is cut short")?;
                let reader =
                    PageReader::new(Cursor::new(own.to_vec().into()), chunk, Vec::new(), bytes.len());
                pages.push(BasicDecompressor::new(reader, Vec::new()));
                types.push(&chunk.descriptor().descriptor.primitive_type);
            }
            arrays.extend(column_iter_to_arrays(pages, types, field.clone(), None)?.0);
        }
        let series = match arrays.is_empty() {
            true => Series::new_empty(field.name.clone(), &DataType::from_arrow_field(field)),
            false => Series::try_from((field, arrays))?,
        };
        columns.push(series.rechunk().into_column());
    }
    Ok(DataFrame::new(metadata.num_rows, columns)?)
}

/// Without dictionaries, which take longer than all the rest of a run unless
/// Polars is optimised. Snappy packs what repeats nearly as well.
pub(super) fn write(data: &DataFrame) -> Result<Vec<u8>> {
    let options = WriteOptions {
        statistics: StatisticsOptions::empty(),
        version: Version::V1,
        compression: CompressionOptions::Snappy,
        data_page_size: None,
    };
    let schema = data.schema().to_arrow(CompatLevel::newest());
    let mut writer = FileWriter::try_new(Vec::new(), schema, options)?;
    let fields = writer.parquet_schema().fields().to_vec();
    for chunk in data.iter_chunks(CompatLevel::newest(), false) {
        let encodings = vec![vec![Encoding::Plain]; data.width()];
        writer.write(chunk.len() as u64, row_group_iter(chunk, encodings.into(), fields.clone(), options))?;
    }
    writer.end(Some(vec![portable_schema(data)]))?;
    Ok(writer.into_inner())
}

/// The Arrow schema to record in a Parquet file. Polars would declare text as `string_view`, which
/// pyarrow can read but cannot filter, sort or join. The stored bytes are the same for `string`.
fn portable_schema(data: &DataFrame) -> KeyValue {
    let mut schema = data.schema().to_arrow(CompatLevel::newest());
    for field in schema.iter_values_mut().filter(|field| field.dtype == ArrowDataType::Utf8View) {
        field.dtype = ArrowDataType::Utf8;
    }
    schema_to_metadata_key(&schema)
}
