use crate::Result;
use crate::stack::{deeper, drop_deep};
use std::fmt;
use std::rc::Rc;

/// A function as a value. Cloning it is cheap.
///
/// ```
/// let double = lshc_runtime::Func::new(|n: i64| Ok(n * 2));
/// assert_eq!(double.call(21)?, 42);
/// # Ok::<(), lshc_runtime::Error>(())
/// ```
pub struct Func<'a, A, B>(Option<Closure<'a, A, B>>);

type Closure<'a, A, B> = Rc<dyn Fn(A) -> Result<B> + 'a>;

impl<'a, A, B> Func<'a, A, B> {
    /// Boxes a closure.
    pub fn new(function: impl Fn(A) -> Result<B> + 'a) -> Self {
        Self(Some(Rc::new(function)))
    }

    /// Applies the function.
    pub fn call(&self, argument: A) -> Result<B> {
        let function = self.0.as_ref().expect("only `drop` takes the closure");
        deeper(|| function(argument))
    }
}

impl<A, B> Clone for Func<'_, A, B> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<A, B> Drop for Func<'_, A, B> {
    /// Closures can capture each other to any depth.
    fn drop(&mut self) {
        drop_deep(self.0.take());
    }
}

impl<A, B> fmt::Debug for Func<'_, A, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<function>")
    }
}
