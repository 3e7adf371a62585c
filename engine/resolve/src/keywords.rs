//! The keywords of properties and attributes, as types.

/// A set of keywords.
pub trait Keyword: Sized {
    /// The one that is spelt so.
    fn named(word: &str) -> Option<Self>;
}

macro_rules! keywords {
    ($($(#[$doc:meta])* $name:ident { $($variant:ident = $($word:literal)|+),+ })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[allow(missing_docs, reason = "they are named after their keywords")]
        pub enum $name {
            $($variant),+
        }

        impl Keyword for $name {
            fn named(word: &str) -> Option<Self> {
                match word {
                    $($($word)|+ => Some(Self::$variant),)+
                    _ => None,
                }
            }
        }
    )*};
}

keywords! {
    /// `fill-rule` and `clip-rule`.
    FillRule { NonZero = "nonzero", EvenOdd = "evenodd" }
    /// `stroke-linecap`.
    LineCap { Butt = "butt", Round = "round", Square = "square" }
    /// `stroke-linejoin`.
    LineJoin { Miter = "miter", MiterClip = "miter-clip", Round = "round", Bevel = "bevel" }
    /// `visibility`.
    Visibility { Visible = "visible", Hidden = "hidden" | "collapse" }
    /// `overflow`, as it applies to a viewport.
    Overflow { Visible = "visible" | "auto", Hidden = "hidden" | "clip" | "scroll" }
    /// `color-interpolation` and `color-interpolation-filters`.
    ColorSpace { Srgb = "sRGB" | "auto", LinearRgb = "linearRGB" }
    /// `shape-rendering`, unless it is `auto`.
    ShapeRendering { Aliased = "optimizeSpeed" | "crispEdges", Smooth = "geometricPrecision" }
    /// `image-rendering`, unless it is `auto`.
    ImageRendering {
        Best = "optimizeQuality" | "high-quality",
        Smooth = "smooth",
        Pixelated = "optimizeSpeed" | "crisp-edges" | "pixelated"
    }
    /// `mask-type`.
    MaskType { Luminance = "luminance", Alpha = "alpha" }
    /// `mask-composite`, and `-webkit-mask-composite`.
    MaskComposite {
        Add = "add" | "source-over", Subtract = "subtract" | "source-out",
        Intersect = "intersect" | "source-in", Exclude = "exclude" | "xor"
    }
    /// `mask-repeat` along one axis.
    Repeat { Repeat = "repeat", Space = "space", Round = "round", Never = "no-repeat" }
    /// `mix-blend-mode`, and the `mode` of `feBlend`.
    BlendMode {
        Normal = "normal", Multiply = "multiply", Screen = "screen", Overlay = "overlay",
        Darken = "darken", Lighten = "lighten", ColorDodge = "color-dodge", ColorBurn = "color-burn",
        HardLight = "hard-light", SoftLight = "soft-light", Difference = "difference",
        Exclusion = "exclusion", Hue = "hue", Saturation = "saturation", Color = "color",
        Luminosity = "luminosity", PlusLighter = "plus-lighter"
    }
    /// `isolation`.
    Isolation { Auto = "auto", Isolate = "isolate" }
    /// `vector-effect`.
    VectorEffect { None = "none", NonScalingStroke = "non-scaling-stroke" }
    /// A part of `paint-order`.
    PaintStep { Fill = "fill", Stroke = "stroke", Markers = "markers" }
    /// What a basic shape is measured in. An element of SVG has no padding and no margin.
    ReferenceBox {
        Fill = "fill-box" | "content-box" | "padding-box",
        Stroke = "stroke-box" | "border-box" | "margin-box",
        View = "view-box"
    }
    /// What a radial gradient of CSS ends at.
    Reach {
        ClosestSide = "closest-side", ClosestCorner = "closest-corner",
        FarthestSide = "farthest-side", FarthestCorner = "farthest-corner"
    }
    /// `text-anchor`.
    TextAnchor { Start = "start", Middle = "middle", End = "end" }
    /// `text-transform`, unless it is `none`.
    TextCase { Upper = "uppercase", Lower = "lowercase", Title = "capitalize" }
    /// `text-orientation`.
    TextOrientation { Mixed = "mixed", Upright = "upright", Sideways = "sideways" | "sideways-right" }
    /// `text-rendering`, unless it is `auto`.
    TextRendering { Aliased = "optimizeSpeed", Smooth = "optimizeLegibility" | "geometricPrecision" }
    /// `text-decoration-style`.
    LineStyle { Solid = "solid", Double = "double", Dotted = "dotted", Dashed = "dashed", Wavy = "wavy" }
    /// `font-variant-caps`, unless it is `normal`.
    Caps {
        Small = "small-caps", AllSmall = "all-small-caps", Petite = "petite-caps",
        AllPetite = "all-petite-caps", Unicase = "unicase", Titling = "titling-caps"
    }
    /// `unicode-bidi`, unless it is `normal`.
    Bidi {
        Embed = "embed", Isolate = "isolate", Override = "bidi-override",
        IsolateOverride = "isolate-override", Plaintext = "plaintext"
    }
    /// `dominant-baseline` and `alignment-baseline`, where they name one.
    Baseline {
        Alphabetic = "alphabetic", Central = "central", Middle = "middle", Hanging = "hanging",
        Mathematical = "mathematical", Top = "before-edge" | "text-before-edge",
        Bottom = "after-edge" | "text-after-edge" | "ideographic"
    }
    /// `lengthAdjust`.
    LengthAdjust { Spacing = "spacing", SpacingAndGlyphs = "spacingAndGlyphs" }
    /// `gradientUnits` and the like.
    Units { UserSpace = "userSpaceOnUse", BoundingBox = "objectBoundingBox" }
    /// `markerUnits`.
    MarkerUnits { StrokeWidth = "strokeWidth", UserSpace = "userSpaceOnUse" }
    /// `spreadMethod`.
    Spread { Pad = "pad", Reflect = "reflect", Repeat = "repeat" }
    /// The elements of SVG that are read, by their names.
    Tag {
        A = "a", Circle = "circle", ClipPath = "clipPath", Defs = "defs", Ellipse = "ellipse",
        Filter = "filter", ForeignObject = "foreignObject", G = "g", Image = "image", Line = "line",
        LinearGradient = "linearGradient", Marker = "marker", Mask = "mask", Path = "path",
        Pattern = "pattern", Polygon = "polygon", Polyline = "polyline",
        RadialGradient = "radialGradient", Rect = "rect", Stop = "stop", Svg = "svg", Switch = "switch",
        Symbol = "symbol", Text = "text", TextPath = "textPath", Tref = "tref", Tspan = "tspan", Use = "use",
        FeBlend = "feBlend", FeColorMatrix = "feColorMatrix", FeComponentTransfer = "feComponentTransfer",
        FeComposite = "feComposite", FeConvolveMatrix = "feConvolveMatrix",
        FeDiffuseLighting = "feDiffuseLighting", FeDisplacementMap = "feDisplacementMap",
        FeDistantLight = "feDistantLight", FeDropShadow = "feDropShadow", FeFlood = "feFlood",
        FeFuncA = "feFuncA", FeFuncB = "feFuncB", FeFuncG = "feFuncG", FeFuncR = "feFuncR",
        FeGaussianBlur = "feGaussianBlur", FeImage = "feImage", FeMerge = "feMerge",
        FeMergeNode = "feMergeNode", FeMorphology = "feMorphology", FeOffset = "feOffset",
        FePointLight = "fePointLight", FeSpecularLighting = "feSpecularLighting",
        FeSpotLight = "feSpotLight", FeTile = "feTile", FeTurbulence = "feTurbulence",
        Animation = "animate" | "animateMotion" | "animateTransform" | "set",
        Invisible = "color-profile" | "cursor" | "desc" | "metadata" | "midPointStop" | "style" | "title" | "view"
    }
}

impl Tag {
    /// Whether it is a path or a basic shape.
    pub fn is_shape(self) -> bool {
        use Tag::*;
        matches!(self, Circle | Ellipse | Line | Path | Polygon | Polyline | Rect)
    }

    /// Whether it is a linear or a radial gradient.
    pub fn is_gradient(self) -> bool {
        matches!(self, Self::LinearGradient | Self::RadialGradient)
    }

    /// Whether it is drawn only by way of a property.
    pub fn is_resource(self) -> bool {
        self.is_gradient()
            || matches!(
                self,
                Self::ClipPath | Self::Filter | Self::Marker | Self::Mask | Self::Pattern
            )
    }
}
