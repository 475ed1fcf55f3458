//! The kinds of file that a run can write.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::figure::ImageFormat;
use crate::results::DataFormat;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Format {
    Html,
    Md,
    Tex,
    Svg,
    Pdf,
    Png,
    Csv,
    Parquet,
}

impl Format {
    pub(crate) const DEFAULT: &[Self] =
        &[Self::Html, Self::Md, Self::Tex, Self::Svg, Self::Pdf, Self::Csv, Self::Parquet];

    pub(crate) fn image(self) -> Option<ImageFormat> {
        match self {
            Self::Svg => Some(ImageFormat::Svg),
            Self::Pdf => Some(ImageFormat::Pdf),
            Self::Png => Some(ImageFormat::Png),
            _ => None,
        }
    }

    pub(crate) fn data(self) -> Option<DataFormat> {
        match self {
            Self::Csv => Some(DataFormat::Csv),
            Self::Parquet => Some(DataFormat::Parquet),
            _ => None,
        }
    }
}
