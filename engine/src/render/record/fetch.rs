//! Reads what recording some shapes will need. Their paths and paints lie scattered in memory, and asked
//! for together their cache misses overlap.

use std::hint::black_box;

use crate::scene::Selected;
use crate::{GradientPaint, Paint, Scene};

/// `are_traced` tells whether their outlines will be made anew.
pub(super) fn ahead(scene: &Scene, shapes: &[Selected], are_traced: bool) {
    let figures = || shapes.iter().filter_map(|shape| scene.nodes[shape.id].as_shape());
    if are_traced {
        black_box(figures().map(|figure| figure.path.point_count()).sum::<usize>());
        black_box(figures().map(|figure| figure.path.fetch()).sum::<f64>());
    }
    if let Some(Paint::Gradient(_)) = figures().next().and_then(|first| first.fill.as_ref()) {
        let gradients = figures().filter_map(|figure| match &figure.fill {
            Some(Paint::Gradient(gradient)) => Some(&**gradient),
            _ => None,
        });
        black_box(gradients.map(GradientPaint::fetch).fold(0, |a, b| a ^ b));
    }
}
