"""Reads each output folder's Parquet files with pyarrow, and filters, sorts and joins them."""

import csv
import sys
from pathlib import Path

import pyarrow.compute as pc
import pyarrow.parquet as pq


def faults_in(path: Path) -> list[str]:
    """Where pyarrow's results differ from the same worked out on the CSV twin."""
    with path.with_suffix(".csv").open(encoding="utf-8", newline="") as twin:
        names = [row["experiment"] for row in csv.DictReader(twin)]
    table = pq.read_table(path)
    layers = pq.read_table(path.with_name("layers.parquet"))
    is_first_variant = pc.field("variant").is_null() | (pc.field("variant") == 1)
    is_first = (pc.field("layer") == 1) & is_first_variant
    first_layers = layers.filter(is_first).select(["experiment", "initial"])

    filtered = table.filter(pc.field("experiment") == names[0])
    ordered = table.sort_by([(column, "descending") for column in table.column_names])
    joined = table.join(first_layers, "experiment", join_type="inner", right_suffix="_first")
    checks = {
        "filter": filtered.num_rows == names.count(names[0]),
        "sort": ordered["experiment"].to_pylist() == sorted(names, reverse=True),
        "join": joined.num_rows == len(names),
    }
    return [f"{path.name}: {name} is wrong" for name, holds in checks.items() if not holds]


def main() -> int:
    failed = False
    for folder in sys.argv[1:]:
        paths = sorted(Path(folder, "data").glob("*.parquet"))
        faults = [fault for path in paths for fault in faults_in(path)] if paths else ["no Parquet file"]
        print(f"{folder}/data: {'; '.join(faults) or 'no faults'}")
        failed |= bool(faults)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
