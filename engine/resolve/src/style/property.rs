//! The properties that are read, each with its grammar.

/// What a percentage in SVG is a share of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Axis {
    X,
    Y,
    Diagonal,
}

impl Axis {
    /// That of the lengths in an attribute, if it has any.
    pub(crate) fn of_attribute(name: &str) -> Option<Self> {
        match name {
            "x" | "x1" | "x2" | "cx" | "fx" | "dx" | "refX" | "width" | "markerWidth" => {
                Some(Self::X)
            }
            "y" | "y1" | "y2" | "cy" | "fy" | "dy" | "refY" | "height" | "markerHeight" => {
                Some(Self::Y)
            }
            "r" | "fr" | "startOffset" | "textLength" => Some(Self::Diagonal),
            _ => None,
        }
    }

    pub(crate) fn of(self, [width, height]: [f32; 2]) -> f32 {
        match self {
            Self::X => width,
            Self::Y => height,
            Self::Diagonal => width.hypot(height) / std::f32::consts::SQRT_2,
        }
    }
}

/// Lists of keywords have spaces between them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Syntax {
    /// One of all the keywords that a browser knows.
    Word(&'static str),
    /// One of those that we know, of more.
    Only(&'static str),
    /// Any number of keywords.
    Words(&'static str),
    /// One keyword, perhaps after `safe`, `unsafe`, `first` or `last`.
    Alignment,
    /// A length, a percentage or a keyword.
    Offset(Axis, &'static str),
    /// The same, and not negative.
    Size(Axis, &'static str),
    /// Lengths and percentages that are not negative, or `none`.
    Sizes,
    /// A number that is at least this.
    Number(f32),
    Opacity,
    Color,
    Paint,
    Link,
    /// A link, or a basic shape.
    Clip,
    Filters,
    Image,
    FontFamily,
    FontSize,
    FontStretch,
    FontStyle,
    FontWeight,
    FontVariations,
    LineHeight,
    Path,
    Transform,
    TransformOrigin,
    Translate,
    Rotate,
    Scale,
}

/// Where a value goes in plain SVG.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Output {
    /// In the attribute of its name, which may also set it.
    Attribute,
    /// The same, on these elements alone.
    Geometry(&'static [&'static str]),
    /// In a `style` attribute, since usvg takes it from nowhere else.
    Style,
    /// Nowhere, though an attribute of its name may set it.
    Consumed,
    /// Nowhere. Only CSS sets it.
    Nowhere,
}

struct Definition {
    name: &'static str,
    syntax: Syntax,
    output: Output,
    /// What `initial` stands for, where that differs from having no value.
    initial: &'static str,
}

macro_rules! properties {
    ($($variant:ident $name:literal $syntax:expr, $output:expr $(, $initial:literal)?;)*) => {
        /// Each comes after those that its value can depend on.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Property {
            $($variant),*
        }

        const DEFINITIONS: &[Definition] = {
            use {Axis::*, Output::*, Syntax::*};
            &[$(Definition { name: $name, syntax: $syntax, output: $output, initial: concat!($($initial)?) }),*]
        };

        impl Property {
            pub(crate) fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

const BOXED: &[&str] = &["rect", "image", "foreignObject"];
const ROUND: &[&str] = &["circle", "ellipse"];
const ROUNDED: &[&str] = &["rect", "ellipse"];
const SIZES: &str = "auto none min-content max-content fit-content";
const WIDTHS: &str = "thin medium thick";
const LINES: &str = "none hidden solid dashed dotted double groove ridge inset outset";
const BASELINES: &str = "auto baseline alphabetic ideographic middle central mathematical hanging \
    before-edge text-before-edge after-edge text-after-edge use-script no-change reset-size";

properties! {
    // Inherited, and known at every element.
    ColorScheme "color-scheme" Words("normal light dark only"), Nowhere;
    FontFamily "font-family" FontFamily, Attribute, "serif";
    FontWeight "font-weight" FontWeight, Attribute, "normal";
    FontStyle "font-style" FontStyle, Attribute, "normal";
    FontStretch "font-stretch" FontStretch, Attribute, "normal";
    FontSize "font-size" FontSize, Attribute, "medium";
    Color "color" Color, Attribute, "canvastext";
    LineHeight "line-height" LineHeight, Nowhere;
    LetterSpacing "letter-spacing" Offset(X, "normal"), Attribute, "normal";
    WordSpacing "word-spacing" Offset(X, "normal"), Attribute, "normal";
    WhiteSpace "white-space" Word("normal nowrap pre pre-wrap pre-line break-spaces collapse preserve preserve-breaks"), Consumed;
    TextTransform "text-transform" Only("none uppercase lowercase capitalize"), Nowhere;
    Direction "direction" Word("ltr rtl"), Consumed;
    TextAlign "text-align" Word("start end left right center justify -webkit-left -webkit-right -webkit-center"), Nowhere;
    TextAnchor "text-anchor" Word("start middle end"), Attribute, "start";
    TextIndent "text-indent" Offset(X, ""), Nowhere;
    OverflowWrap "overflow-wrap" Word("normal break-word anywhere"), Nowhere;
    WordBreak "word-break" Word("normal break-all keep-all break-word"), Nowhere;
    ListStylePosition "list-style-position" Word("outside inside"), Nowhere;
    ListStyleType "list-style-type" Only("none disc circle square decimal lower-alpha lower-latin upper-alpha upper-latin lower-roman upper-roman"), Nowhere;
    BorderCollapse "border-collapse" Word("separate collapse"), Nowhere;
    BorderSpacing "border-spacing" Sizes, Nowhere;
    Visibility "visibility" Word("visible hidden collapse"), Attribute, "visible";
    StrokeMiterlimit "stroke-miterlimit" Number(0.0), Attribute, "4";

    // Inherited, which is left to usvg.
    Fill "fill" Paint, Attribute, "black";
    FillOpacity "fill-opacity" Opacity, Attribute, "1";
    FillRule "fill-rule" Word("nonzero evenodd"), Attribute, "nonzero";
    ClipRule "clip-rule" Word("nonzero evenodd"), Attribute, "nonzero";
    Stroke "stroke" Paint, Attribute, "none";
    StrokeDasharray "stroke-dasharray" Sizes, Attribute, "none";
    StrokeDashoffset "stroke-dashoffset" Offset(Diagonal, ""), Attribute, "0";
    StrokeLinecap "stroke-linecap" Word("butt round square"), Attribute, "butt";
    StrokeLinejoin "stroke-linejoin" Only("miter miter-clip round bevel"), Attribute, "miter";
    StrokeOpacity "stroke-opacity" Opacity, Attribute, "1";
    StrokeWidth "stroke-width" Size(Diagonal, ""), Attribute, "1";
    MarkerStart "marker-start" Link, Attribute, "none";
    MarkerMid "marker-mid" Link, Attribute, "none";
    MarkerEnd "marker-end" Link, Attribute, "none";
    PaintOrder "paint-order" Words("normal fill stroke markers"), Attribute, "normal";
    ColorInterpolation "color-interpolation" Word("auto sRGB linearRGB"), Attribute, "sRGB";
    ColorInterpolationFilters "color-interpolation-filters" Word("auto sRGB linearRGB"), Attribute, "linearRGB";
    ShapeRendering "shape-rendering" Word("auto optimizeSpeed crispEdges geometricPrecision"), Attribute, "auto";
    TextRendering "text-rendering" Word("auto optimizeSpeed optimizeLegibility geometricPrecision"), Attribute, "auto";
    ImageRendering "image-rendering" Word("auto optimizeQuality optimizeSpeed smooth high-quality crisp-edges pixelated"), Style, "auto";
    FontVariant "font-variant" Only("normal small-caps"), Attribute, "normal";
    FontKerning "font-kerning" Word("auto normal none"), Style, "auto";
    FontOpticalSizing "font-optical-sizing" Word("auto none"), Attribute, "auto";
    FontVariationSettings "font-variation-settings" FontVariations, Attribute, "normal";
    DominantBaseline "dominant-baseline" Word(BASELINES), Attribute, "auto";
    WritingMode "writing-mode" Only("horizontal-tb vertical-rl vertical-lr lr lr-tb rl rl-tb tb tb-rl"), Attribute, "lr-tb";

    // Not inherited.
    Display "display" Word("none inline block inline-block flow-root contents list-item flex inline-flex grid inline-grid table inline-table table-caption table-row-group table-header-group table-footer-group table-row table-cell table-column table-column-group -webkit-box"), Attribute;
    Opacity "opacity" Opacity, Attribute;
    Overflow "overflow" Word("visible hidden clip scroll auto"), Attribute, "visible";
    ClipPath "clip-path" Clip, Attribute;
    Mask "mask" Link, Attribute;
    MaskType "mask-type" Word("luminance alpha"), Attribute;
    Filter "filter" Filters, Attribute;
    MixBlendMode "mix-blend-mode" Word("normal multiply screen overlay darken lighten color-dodge color-burn hard-light soft-light difference exclusion hue saturation color luminosity plus-lighter"), Style;
    Isolation "isolation" Word("auto isolate"), Style;
    StopColor "stop-color" Color, Attribute;
    StopOpacity "stop-opacity" Opacity, Attribute;
    FloodColor "flood-color" Color, Attribute;
    FloodOpacity "flood-opacity" Opacity, Attribute;
    LightingColor "lighting-color" Color, Attribute;
    AlignmentBaseline "alignment-baseline" Word(BASELINES), Attribute;
    BaselineShift "baseline-shift" Offset(Y, "baseline sub super"), Attribute;
    TextDecorationLine "text-decoration-line" Words("none underline overline line-through"), Nowhere;
    TextDecorationStyle "text-decoration-style" Only("solid"), Nowhere;
    TextDecorationColor "text-decoration-color" Color, Nowhere;
    UnicodeBidi "unicode-bidi" Word("normal embed isolate bidi-override isolate-override plaintext"), Consumed;
    VectorEffect "vector-effect" Only("none non-scaling-stroke"), Consumed;
    Transform "transform" Transform, Consumed;
    TransformOrigin "transform-origin" TransformOrigin, Consumed;
    TransformBox "transform-box" Word("view-box fill-box stroke-box content-box border-box"), Nowhere;
    Translate "translate" Translate, Nowhere;
    Rotate "rotate" Rotate, Nowhere;
    Scale "scale" Scale, Nowhere;
    X "x" Offset(X, ""), Geometry(BOXED);
    Y "y" Offset(Y, ""), Geometry(BOXED);
    Width "width" Size(X, SIZES), Geometry(BOXED);
    Height "height" Size(Y, SIZES), Geometry(BOXED);
    Cx "cx" Offset(X, ""), Geometry(ROUND);
    Cy "cy" Offset(Y, ""), Geometry(ROUND);
    R "r" Size(Diagonal, ""), Geometry(&["circle"]);
    Rx "rx" Size(X, "auto"), Geometry(ROUNDED);
    Ry "ry" Size(Y, "auto"), Geometry(ROUNDED);
    D "d" Path, Geometry(&["path"]);
    BackgroundColor "background-color" Color, Nowhere;
    BackgroundImage "background-image" Image, Nowhere;

    // Of HTML alone.
    BoxSizing "box-sizing" Word("content-box border-box"), Nowhere;
    MinWidth "min-width" Size(X, SIZES), Nowhere;
    MaxWidth "max-width" Size(X, SIZES), Nowhere;
    MinHeight "min-height" Size(Y, SIZES), Nowhere;
    MaxHeight "max-height" Size(Y, SIZES), Nowhere;
    Position "position" Word("static relative absolute fixed sticky"), Nowhere;
    Top "top" Offset(Y, "auto"), Nowhere;
    Right "right" Offset(X, "auto"), Nowhere;
    Bottom "bottom" Offset(Y, "auto"), Nowhere;
    Left "left" Offset(X, "auto"), Nowhere;
    MarginTop "margin-top" Offset(X, "auto"), Nowhere;
    MarginRight "margin-right" Offset(X, "auto"), Nowhere;
    MarginBottom "margin-bottom" Offset(X, "auto"), Nowhere;
    MarginLeft "margin-left" Offset(X, "auto"), Nowhere;
    PaddingTop "padding-top" Size(X, ""), Nowhere;
    PaddingRight "padding-right" Size(X, ""), Nowhere;
    PaddingBottom "padding-bottom" Size(X, ""), Nowhere;
    PaddingLeft "padding-left" Size(X, ""), Nowhere;
    BorderTopWidth "border-top-width" Size(X, WIDTHS), Nowhere;
    BorderRightWidth "border-right-width" Size(X, WIDTHS), Nowhere;
    BorderBottomWidth "border-bottom-width" Size(X, WIDTHS), Nowhere;
    BorderLeftWidth "border-left-width" Size(X, WIDTHS), Nowhere;
    BorderTopStyle "border-top-style" Word(LINES), Nowhere;
    BorderRightStyle "border-right-style" Word(LINES), Nowhere;
    BorderBottomStyle "border-bottom-style" Word(LINES), Nowhere;
    BorderLeftStyle "border-left-style" Word(LINES), Nowhere;
    BorderTopColor "border-top-color" Color, Nowhere;
    BorderRightColor "border-right-color" Color, Nowhere;
    BorderBottomColor "border-bottom-color" Color, Nowhere;
    BorderLeftColor "border-left-color" Color, Nowhere;
    BorderTopLeftRadius "border-top-left-radius" Size(X, ""), Nowhere;
    BorderTopRightRadius "border-top-right-radius" Size(X, ""), Nowhere;
    BorderBottomRightRadius "border-bottom-right-radius" Size(X, ""), Nowhere;
    BorderBottomLeftRadius "border-bottom-left-radius" Size(X, ""), Nowhere;
    VerticalAlign "vertical-align" Offset(Y, "baseline sub super top middle bottom text-top text-bottom"), Nowhere;
    FlexDirection "flex-direction" Word("row row-reverse column column-reverse"), Nowhere;
    FlexWrap "flex-wrap" Only("nowrap wrap"), Nowhere;
    FlexGrow "flex-grow" Number(0.0), Nowhere;
    FlexShrink "flex-shrink" Number(0.0), Nowhere;
    FlexBasis "flex-basis" Size(X, "auto content"), Nowhere;
    JustifyContent "justify-content" Alignment, Nowhere;
    AlignContent "align-content" Alignment, Nowhere;
    AlignItems "align-items" Alignment, Nowhere;
    AlignSelf "align-self" Alignment, Nowhere;
    RowGap "row-gap" Size(Y, "normal"), Nowhere;
    ColumnGap "column-gap" Size(X, "normal"), Nowhere;
}

impl Property {
    /// How many are known at every element.
    pub(super) const TRACKED: usize = Self::Fill as usize;

    pub(crate) fn name(self) -> &'static str {
        DEFINITIONS[self as usize].name
    }

    pub(crate) fn output(self) -> Output {
        DEFINITIONS[self as usize].output
    }

    pub(super) fn syntax(self) -> Syntax {
        DEFINITIONS[self as usize].syntax
    }

    pub(super) fn initial(self) -> &'static str {
        DEFINITIONS[self as usize].initial
    }

    pub(crate) fn is_inherited(self) -> bool {
        self < Self::Display
    }

    /// Whether it can change how an element of SVG looks.
    pub(crate) fn shows_on(self, element: &str) -> bool {
        match self.output() {
            Output::Geometry(elements) => elements.contains(&element),
            Output::Nowhere => element == "svg" && self.name().starts_with("background"),
            _ => true,
        }
    }

    pub(crate) fn axis(self) -> Axis {
        match self.syntax() {
            Syntax::Offset(axis, _) | Syntax::Size(axis, _) => axis,
            _ => Axis::Diagonal,
        }
    }

    /// The property that an attribute of an SVG element sets.
    pub(crate) fn of_attribute(name: &str, element: &str) -> Option<Self> {
        let is_server = matches!(element, "linearGradient" | "radialGradient" | "pattern");
        let property = match name {
            "transform" if is_server => return None,
            "gradientTransform" | "patternTransform" if is_server => return Some(Self::Transform),
            "text-decoration" => return Some(Self::TextDecorationLine),
            "image-rendering" => return Some(Self::ImageRendering),
            // As an attribute it is path data alone, and may be long.
            "d" => return None,
            _ => Self::named(name)?,
        };
        match property.output() {
            Output::Attribute | Output::Consumed => Some(property),
            Output::Geometry(elements) => elements.contains(&element).then_some(property),
            Output::Style | Output::Nowhere => None,
        }
    }
}
