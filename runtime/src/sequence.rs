//! Strings, vectors and arrays, as the functions that the library imports see them.

use core::marker::PhantomData;
use core::ptr::NonNull;
use core::slice;

use emlc_abi::Header;

/// A sequence of `T`, valid until the import that received it returns. Only generated code makes
/// one, and the type that the library gives the import vouches for `T`.
#[repr(transparent)]
pub struct Sequence<T>(NonNull<Header>, PhantomData<T>);

/// A `string`, or a vector or array of `char` or `Word8.word`.
pub type Bytes = Sequence<u8>;

impl<T> Sequence<T> {
    fn elements(&self) -> (*mut T, usize) {
        // SAFETY: a sequence starts with its header, and its elements follow.
        unsafe { (self.0.add(1).as_ptr().cast(), self.0.read().length()) }
    }

    pub fn as_slice(&self) -> &[T] {
        let (start, length) = self.elements();
        // SAFETY: the object holds that many elements, and nothing moves during an import.
        unsafe { slice::from_raw_parts(start, length) }
    }

    /// For an array that the import receives only once.
    pub fn as_mut_slice(&mut self) -> &mut [T] {
        let (start, length) = self.elements();
        // SAFETY: as above, and the program is suspended, so nothing else reads the array.
        unsafe { slice::from_raw_parts_mut(start, length) }
    }
}
