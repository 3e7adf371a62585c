//! Whether a filter leaves the pixels far from its content transparent.

use filtra::types::{self, ColorMatrix, CompositeOperator, Input, Primitive, TransferFunction};
use smallvec::SmallVec;

/// Whether the graph makes a transparent picture of a transparent one. If not known, it does not.
pub(super) fn keeps_clear<I>(graph: &types::Filter<I>) -> bool {
    let mut results = SmallVec::<[bool; 32]>::new();
    for node in graph.nodes() {
        let is_clear = |input: &Input| match *input {
            Input::SourceGraphic | Input::SourceAlpha => true,
            Input::Result(index) => results[index],
        };
        let inputs: SmallVec<[bool; 8]> = node.inputs.iter().map(is_clear).collect();
        results.push(is_result_clear(&node.primitive, &inputs));
    }
    results.last().is_none_or(|&is_clear| is_clear)
}

/// `inputs` tells which of them are transparent.
fn is_result_clear<I>(primitive: &Primitive<I>, inputs: &[bool]) -> bool {
    use Primitive::*;
    /// In a colour matrix, the constant of alpha's row.
    const ALPHA_OFFSET: usize = 19;
    match (primitive, inputs) {
        (Flood(flood), _) => flood.opacity * flood.color.a == 0.0,
        (ColorMatrix(self::ColorMatrix::Matrix(matrix)), &[true]) => matrix[ALPHA_OFFSET] <= 0.0,
        (ComponentTransfer(transfer), &[true]) => at_zero(&transfer.alpha) <= 0.0,
        (ConvolveMatrix(matrix), &[true]) => matrix.bias == 0.0,
        (DisplacementMap(_), &[source, _]) => source,
        (Composite(composite), &[source, backdrop]) => {
            is_composite_clear(composite.operator, source, backdrop)
        }
        (Blend(_) | ColorMatrix(_) | DropShadow(_) | GaussianBlur(_), _)
        | (Merge(_) | Morphology(_) | Offset(_), _) => inputs.iter().all(|&is_clear| is_clear),
        _ => false,
    }
}

fn is_composite_clear(operator: CompositeOperator, source: bool, backdrop: bool) -> bool {
    match operator {
        CompositeOperator::In => source || backdrop,
        CompositeOperator::Out => source,
        CompositeOperator::Atop => backdrop,
        CompositeOperator::Arithmetic { k1, k2, k3, k4 } => {
            (k1 <= 0.0 || source || backdrop)
                && (k2 <= 0.0 || source)
                && (k3 <= 0.0 || backdrop)
                && k4 <= 0.0
        }
        _ => source && backdrop,
    }
}

fn at_zero(function: &TransferFunction) -> f32 {
    match function {
        TransferFunction::Identity => 0.0,
        TransferFunction::Table(values) | TransferFunction::Discrete(values) => {
            values.first().copied().unwrap_or(0.0)
        }
        TransferFunction::Linear { intercept, .. } => *intercept,
        TransferFunction::Gamma { amplitude, exponent, offset } => {
            amplitude * 0_f32.powf(*exponent) + offset
        }
    }
}
