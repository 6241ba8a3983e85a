//! The body of an answer, on its way to the caller.

use crate::memory::Booking;

/// An answer's bytes, which stay booked until they are sent.
pub(super) struct Written {
    body: Vec<u8>,
    _booking: Booking,
}

impl Written {
    pub fn new(body: Vec<u8>, mut booking: Booking) -> Self {
        booking.shrink(body.len());
        Self { body, _booking: booking }
    }
}

impl AsRef<[u8]> for Written {
    fn as_ref(&self) -> &[u8] {
        &self.body
    }
}
