//! The macro behind `schema.rs`.

/// Declares, for each table, a variant of `Table`, a row type, a field of `Rows`, and a module
/// with a constant for each column. Every table ends with `variant`, which its rows do not hold themselves.
macro_rules! tables {
    ($(
        $variant:ident $name:ident $row:ident [$($key:ident),*] {
            $($constant:ident $field:ident: $type:ty, $dimension:ident $(, $property:ident: $value:expr)*;)*
        }
    )*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Table { $($variant),* }

        impl Table {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];

            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$variant => stringify!($name)),* }
            }

            /// The columns that, with `experiment` and `variant`, tell one row from another.
            pub(crate) fn keys(self) -> &'static [AnyColumn] {
                match self { $(Self::$variant => const { &[$($name::$key.any()),*] }),* }
            }

            /// The columns after `experiment`.
            pub(crate) fn columns(self) -> &'static [AnyColumn] {
                match self { $(Self::$variant => const { &[$($name::$constant.any(),)* $name::VARIANT.any()] }),* }
            }

            pub(super) fn definitions(self) -> &'static [Definition] {
                match self {
                    $(Self::$variant => const {
                        &[$(Definition {
                            $($property: $value,)*
                            ..Definition::plain(stringify!($field), <$type>::KIND, Dimension::$dimension)
                        },)* Definition::VARIANT]
                    }),*
                }
            }
        }

        /// Rows for every table, from one variant of one experiment.
        #[derive(Debug, Default)]
        pub(crate) struct Rows { $(pub $name: Vec<$row>),* }

        impl Rows {
            pub(crate) fn append(&mut self, mut other: Self) {
                $(if self.$name.is_empty() {
                    self.$name = other.$name;
                } else {
                    self.$name.append(&mut other.$name);
                })*
            }

            pub(crate) fn of(&self, table: Table) -> &dyn RowList {
                match table { $(Table::$variant => &self.$name),* }
            }
        }

        $(
            pub(crate) mod $name {
                use super::*;

                /// Numbers the columns in the order of their declaration.
                #[allow(non_camel_case_types)]
                enum Index { $($field,)* variant }

                $(pub(crate) const $constant: Column<<$type as Field>::Value> =
                    Column::new(Table::$variant, Index::$field as usize);)*
                pub(crate) const VARIANT: Column<usize> = Column::new(Table::$variant, Index::variant as usize);
            }

            #[derive(Clone, Debug, Default)]
            pub(crate) struct $row { $(pub $field: $type),* }

            impl RowList for Vec<$row> {
                fn count(&self) -> usize {
                    self.len()
                }

                fn cell(&self, row: usize, column: AnyColumn) -> Cell<'_> {
                    const READERS: &[fn(&$row) -> Cell<'_>] = &[$(|row| row.$field.cell()),*];
                    READERS[column.index()](&self[row])
                }
            }
        )*
    };
}

pub(super) use tables;
