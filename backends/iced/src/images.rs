//! The images that iced's handles stand for.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use iced_graphics::core::Size;
use iced_graphics::core::image::{self, Allocation, Error, Handle, Id, Memory};
use runslice::Image;

use crate::recent::Recent;

/// Images that are not in use are kept for this many frames, up to this many bytes in all.
const PATIENCE: u32 = 600;
const IDLE_BYTES: usize = 32 << 20;

#[derive(Debug)]
struct Loaded {
    image: Image,
    /// While the app holds that, the image stays.
    allocation: Mutex<Weak<Memory>>,
}

#[derive(Debug, Default)]
pub(crate) struct Images(Recent<Id, Result<Arc<Loaded>, Error>>);

impl Images {
    pub(crate) fn get(&mut self, handle: &Handle) -> Option<Image> {
        self.load(handle).ok().map(|it| it.image.clone())
    }

    pub(crate) fn allocate(&mut self, handle: &Handle) -> Result<Allocation, Error> {
        let loaded = self.load(handle)?;
        let mut known = loaded.allocation.lock().unwrap_or_else(PoisonError::into_inner);
        let size = Size::new(loaded.image.width(), loaded.image.height());
        // SAFETY: iced asks only that the image is in memory, which it is for as long as the allocation lives.
        #[allow(unsafe_code)]
        let new = || unsafe { image::allocate(handle, size) };
        let allocation = Allocation::upgrade(&known).unwrap_or_else(new);
        *known = allocation.downgrade();
        Ok(allocation)
    }

    fn load(&mut self, handle: &Handle) -> Result<Arc<Loaded>, Error> {
        self.0.get(&handle.id(), || {
            let image = decode(handle).inspect_err(|error| log::warn!("{handle:?}: {error}"))?;
            Ok(Loaded { image, allocation: Mutex::default() }.into())
        })
    }

    pub(crate) fn end_frame(&mut self) {
        let mut room = IDLE_BYTES;
        self.0.end_frame(|loaded, idle| {
            let Ok(loaded) = loaded else { return false };
            if loaded.allocation.lock().is_ok_and(|it| it.strong_count() > 0) {
                return true;
            }
            let left =
                room.checked_sub(size_of_val(loaded.image.pixels())).filter(|_| idle <= PATIENCE);
            left.inspect(|&left| room = left).is_some()
        });
    }
}

fn decode(handle: &Handle) -> Result<Image, Error> {
    let pixels = iced_graphics::image::load(handle)?;
    let (width, height) = pixels.dimensions();
    if width == 0 || height == 0 {
        return Err(Error::Empty);
    }
    let bytes = &pixels.as_raw()[..4 * width as usize * height as usize];
    Image::from_rgba(bytes, width, height).map_err(|error| Error::Invalid(Arc::new(error)))
}
