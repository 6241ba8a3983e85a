//! The methods that several problems use, under their names in the literature.

pub(crate) mod sat;
