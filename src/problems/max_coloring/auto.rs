//! The plan of `auto`.

use super::Instance;
use crate::problems::{Guarantee, Halt, Run};

pub(super) fn auto(_: &Instance, _: &Run<Instance>) -> Result<Guarantee, Halt> {
    Ok(None)
}
