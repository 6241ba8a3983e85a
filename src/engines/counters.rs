//! Counts of what a search did, for the log.

/// Declares a struct of counters, which start at 0. When it is dropped with anything counted, it writes one `debug`
/// line under the target `chromasched::counters`, with the name that was given to `new`.
///
/// ```text
/// counters! {
///     struct Counters {
///         /// Moves that were tried.
///         moves,
///         accepted,
///     }
/// }
///
/// let mut counters = Counters::new("sum_multicoloring.annealing");
/// counters.moves += 1;
/// ```
macro_rules! counters {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident { $($(#[$field_meta:meta])* $field:ident),+ $(,)? }) => {
        $(#[$meta])*
        #[derive(Debug)]
        $visibility struct $name {
            search: &'static str,
            $($(#[$field_meta])* pub $field: u64,)+
        }

        impl $name {
            pub fn new(search: &'static str) -> Self {
                Self { search, $($field: 0,)+ }
            }
        }

        impl Drop for $name {
            fn drop(&mut self) {
                if $(self.$field > 0)||+ {
                    tracing::debug!(target: "chromasched::counters", $($field = self.$field,)+ "{}", self.search);
                }
            }
        }
    };
}
pub(crate) use counters as declare;
