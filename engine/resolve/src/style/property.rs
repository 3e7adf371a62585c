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
pub(crate) enum Syntax {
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
    /// One value for each layer of a mask, with commas between them.
    Layers(LayerSyntax),
    /// Names with commas between them.
    Names,
    FontSize,
    FontStretch,
    FontStyle,
    FontWeight,
    FontSizeAdjust,
    /// OpenType features or axes.
    Settings,
    Shadows,
    LineHeight,
    Path,
    Transform,
    TransformOrigin,
    Translate,
    Rotate,
    Scale,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LayerSyntax {
    Image,
    Position,
    Size,
    Repeat,
    Word(&'static str),
}

/// What sets a property, beside CSS.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Setter {
    /// The attribute of its name.
    Attribute,
    /// The same, on these elements alone.
    Geometry(&'static [&'static str]),
    /// Nothing.
    Css,
}

struct Definition {
    name: &'static str,
    syntax: Syntax,
    setter: Setter,
    /// What `initial` stands for, where that differs from having no value.
    initial: &'static str,
}

macro_rules! properties {
    ($($variant:ident $name:literal $syntax:expr, $setter:expr $(, $initial:literal)?;)*) => {
        /// Each comes after those that its value can depend on.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Property {
            $($variant),*
        }

        const DEFINITIONS: &[Definition] = {
            use {Axis::*, Setter::*, Syntax::*};
            &[$(Definition { name: $name, syntax: $syntax, setter: $setter, initial: concat!($($initial)?) }),*]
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
    ColorScheme "color-scheme" Words("normal light dark only"), Css;
    FontFamily "font-family" Names, Attribute, "serif";
    FontWeight "font-weight" FontWeight, Attribute, "normal";
    FontStyle "font-style" FontStyle, Attribute, "normal";
    FontStretch "font-stretch" FontStretch, Attribute, "normal";
    FontSize "font-size" FontSize, Attribute, "medium";
    Color "color" Color, Attribute, "canvastext";
    LineHeight "line-height" LineHeight, Css;
    LetterSpacing "letter-spacing" Offset(X, "normal"), Attribute, "normal";
    WordSpacing "word-spacing" Offset(X, "normal"), Attribute, "normal";
    WhiteSpace "white-space" Word("normal nowrap pre pre-wrap pre-line break-spaces collapse preserve preserve-breaks"), Attribute;
    TextTransform "text-transform" Only("none uppercase lowercase capitalize"), Css;
    Direction "direction" Word("ltr rtl"), Attribute;
    TextAlign "text-align" Word("start end left right center justify -webkit-left -webkit-right -webkit-center"), Css;
    TextAnchor "text-anchor" Word("start middle end"), Attribute, "start";
    TextIndent "text-indent" Offset(X, ""), Css;
    OverflowWrap "overflow-wrap" Word("normal break-word anywhere"), Css;
    WordBreak "word-break" Word("normal break-all keep-all break-word"), Css;
    ListStylePosition "list-style-position" Word("outside inside"), Css;
    ListStyleType "list-style-type" Only("none disc circle square decimal lower-alpha lower-latin upper-alpha upper-latin lower-roman upper-roman"), Css;
    BorderCollapse "border-collapse" Word("separate collapse"), Css;
    BorderSpacing "border-spacing" Sizes, Css;
    Visibility "visibility" Word("visible hidden collapse"), Attribute, "visible";
    Language "-webkit-locale" Names, Css;
    FontSizeAdjust "font-size-adjust" FontSizeAdjust, Css, "none";
    FontKerning "font-kerning" Word("auto normal none"), Css, "auto";
    FontOpticalSizing "font-optical-sizing" Word("auto none"), Attribute, "auto";
    FontFeatureSettings "font-feature-settings" Settings, Css, "normal";
    FontVariationSettings "font-variation-settings" Settings, Attribute, "normal";
    FontVariantCaps "font-variant-caps" Word("normal small-caps all-small-caps petite-caps all-petite-caps unicase titling-caps"), Css, "normal";
    FontVariantLigatures "font-variant-ligatures" Words("normal none common-ligatures no-common-ligatures discretionary-ligatures no-discretionary-ligatures historical-ligatures no-historical-ligatures contextual no-contextual"), Css, "normal";
    FontVariantNumeric "font-variant-numeric" Words("normal lining-nums oldstyle-nums proportional-nums tabular-nums diagonal-fractions stacked-fractions ordinal slashed-zero"), Css, "normal";
    FontVariantEastAsian "font-variant-east-asian" Words("normal jis78 jis83 jis90 jis04 simplified traditional full-width proportional-width ruby"), Css, "normal";
    FontVariantPosition "font-variant-position" Words("normal sub super"), Css, "normal";
    FontVariantAlternates "font-variant-alternates" Words("normal historical-forms"), Css, "normal";
    FontVariantEmoji "font-variant-emoji" Word("normal text emoji unicode"), Css, "normal";
    FontSynthesisWeight "font-synthesis-weight" Word("auto none"), Css, "auto";
    FontSynthesisStyle "font-synthesis-style" Word("auto none"), Css, "auto";
    FontSynthesisSmallCaps "font-synthesis-small-caps" Word("auto none"), Css, "auto";
    DominantBaseline "dominant-baseline" Word(BASELINES), Attribute, "auto";
    WritingMode "writing-mode" Only("horizontal-tb vertical-rl vertical-lr sideways-rl lr lr-tb rl rl-tb tb tb-rl"), Attribute, "lr-tb";
    TextOrientation "text-orientation" Word("mixed upright sideways sideways-right"), Css, "mixed";
    TextRendering "text-rendering" Word("auto optimizeSpeed optimizeLegibility geometricPrecision"), Attribute, "auto";
    TextShadow "text-shadow" Shadows, Css, "none";
    TextUnderlineOffset "text-underline-offset" Offset(Y, "auto"), Css, "auto";
    TextUnderlinePosition "text-underline-position" Words("auto from-font under left right"), Css, "auto";
    TextDecorationSkipInk "text-decoration-skip-ink" Word("auto none all"), Css, "auto";

    // Inherited on the way down to each use of an element.
    Fill "fill" Paint, Attribute, "black";
    FillOpacity "fill-opacity" Opacity, Attribute, "1";
    FillRule "fill-rule" Word("nonzero evenodd"), Attribute, "nonzero";
    ClipRule "clip-rule" Word("nonzero evenodd"), Attribute, "nonzero";
    Stroke "stroke" Paint, Attribute, "none";
    StrokeDasharray "stroke-dasharray" Sizes, Attribute, "none";
    StrokeDashoffset "stroke-dashoffset" Offset(Diagonal, ""), Attribute, "0";
    StrokeLinecap "stroke-linecap" Word("butt round square"), Attribute, "butt";
    StrokeLinejoin "stroke-linejoin" Only("miter miter-clip round bevel"), Attribute, "miter";
    StrokeMiterlimit "stroke-miterlimit" Number(0.0), Attribute, "4";
    StrokeOpacity "stroke-opacity" Opacity, Attribute, "1";
    StrokeWidth "stroke-width" Size(Diagonal, ""), Attribute, "1";
    MarkerStart "marker-start" Link, Attribute, "none";
    MarkerMid "marker-mid" Link, Attribute, "none";
    MarkerEnd "marker-end" Link, Attribute, "none";
    PaintOrder "paint-order" Words("normal fill stroke markers"), Attribute, "normal";
    ColorInterpolation "color-interpolation" Word("auto sRGB linearRGB"), Attribute, "sRGB";
    ColorInterpolationFilters "color-interpolation-filters" Word("auto sRGB linearRGB"), Attribute, "linearRGB";
    ShapeRendering "shape-rendering" Word("auto optimizeSpeed crispEdges geometricPrecision"), Attribute, "auto";
    ImageRendering "image-rendering" Word("auto optimizeQuality optimizeSpeed smooth high-quality crisp-edges pixelated"), Attribute, "auto";

    // Not inherited.
    Display "display" Word("none inline block inline-block flow-root contents list-item flex inline-flex grid inline-grid table inline-table table-caption table-row-group table-header-group table-footer-group table-row table-cell table-column table-column-group -webkit-box"), Attribute;
    Opacity "opacity" Opacity, Attribute;
    Overflow "overflow" Word("visible hidden clip scroll auto"), Attribute, "visible";
    ClipPath "clip-path" Clip, Attribute;
    MaskImage "mask-image" Layers(LayerSyntax::Image), Css, "none";
    MaskPosition "mask-position" Layers(LayerSyntax::Position), Css, "0% 0%";
    MaskSize "mask-size" Layers(LayerSyntax::Size), Css, "auto";
    MaskRepeat "mask-repeat" Layers(LayerSyntax::Repeat), Css, "repeat";
    MaskOrigin "mask-origin" Layers(LayerSyntax::Word("content-box padding-box border-box fill-box stroke-box view-box")), Css, "border-box";
    MaskClip "mask-clip" Layers(LayerSyntax::Word("content-box padding-box border-box fill-box stroke-box view-box no-clip")), Css, "border-box";
    MaskComposite "mask-composite" Layers(LayerSyntax::Word("add subtract intersect exclude source-over source-out source-in xor")), Css, "add";
    MaskMode "mask-mode" Layers(LayerSyntax::Word("match-source alpha luminance")), Css, "match-source";
    MaskType "mask-type" Word("luminance alpha"), Attribute;
    Filter "filter" Filters, Attribute;
    MixBlendMode "mix-blend-mode" Word("normal multiply screen overlay darken lighten color-dodge color-burn hard-light soft-light difference exclusion hue saturation color luminosity plus-lighter"), Css;
    Isolation "isolation" Word("auto isolate"), Css;
    StopColor "stop-color" Color, Attribute;
    StopOpacity "stop-opacity" Opacity, Attribute;
    FloodColor "flood-color" Color, Attribute;
    FloodOpacity "flood-opacity" Opacity, Attribute;
    LightingColor "lighting-color" Color, Attribute;
    AlignmentBaseline "alignment-baseline" Word(BASELINES), Attribute;
    BaselineShift "baseline-shift" Offset(Y, "baseline sub super"), Attribute;
    TextDecorationLine "text-decoration-line" Words("none underline overline line-through blink"), Css;
    TextDecorationStyle "text-decoration-style" Word("solid double dotted dashed wavy"), Css;
    TextDecorationThickness "text-decoration-thickness" Size(Y, "auto from-font"), Css;
    TextDecorationColor "text-decoration-color" Color, Css;
    UnicodeBidi "unicode-bidi" Word("normal embed isolate bidi-override isolate-override plaintext"), Attribute;
    VectorEffect "vector-effect" Only("none non-scaling-stroke"), Attribute;
    Transform "transform" Transform, Attribute;
    TransformOrigin "transform-origin" TransformOrigin, Attribute;
    TransformBox "transform-box" Word("view-box fill-box stroke-box content-box border-box"), Css;
    Translate "translate" Translate, Css;
    Rotate "rotate" Rotate, Css;
    Scale "scale" Scale, Css;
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
    BackgroundColor "background-color" Color, Css;
    BackgroundImage "background-image" Image, Css;

    // Of HTML alone.
    BoxSizing "box-sizing" Word("content-box border-box"), Css;
    BackdropFilter "backdrop-filter" Filters, Css;
    MinWidth "min-width" Size(X, SIZES), Css;
    MaxWidth "max-width" Size(X, SIZES), Css;
    MinHeight "min-height" Size(Y, SIZES), Css;
    MaxHeight "max-height" Size(Y, SIZES), Css;
    Position "position" Word("static relative absolute fixed sticky"), Css;
    Top "top" Offset(Y, "auto"), Css;
    Right "right" Offset(X, "auto"), Css;
    Bottom "bottom" Offset(Y, "auto"), Css;
    Left "left" Offset(X, "auto"), Css;
    MarginTop "margin-top" Offset(X, "auto"), Css;
    MarginRight "margin-right" Offset(X, "auto"), Css;
    MarginBottom "margin-bottom" Offset(X, "auto"), Css;
    MarginLeft "margin-left" Offset(X, "auto"), Css;
    PaddingTop "padding-top" Size(X, ""), Css;
    PaddingRight "padding-right" Size(X, ""), Css;
    PaddingBottom "padding-bottom" Size(X, ""), Css;
    PaddingLeft "padding-left" Size(X, ""), Css;
    BorderTopWidth "border-top-width" Size(X, WIDTHS), Css;
    BorderRightWidth "border-right-width" Size(X, WIDTHS), Css;
    BorderBottomWidth "border-bottom-width" Size(X, WIDTHS), Css;
    BorderLeftWidth "border-left-width" Size(X, WIDTHS), Css;
    BorderTopStyle "border-top-style" Word(LINES), Css;
    BorderRightStyle "border-right-style" Word(LINES), Css;
    BorderBottomStyle "border-bottom-style" Word(LINES), Css;
    BorderLeftStyle "border-left-style" Word(LINES), Css;
    BorderTopColor "border-top-color" Color, Css;
    BorderRightColor "border-right-color" Color, Css;
    BorderBottomColor "border-bottom-color" Color, Css;
    BorderLeftColor "border-left-color" Color, Css;
    BorderTopLeftRadius "border-top-left-radius" Size(X, ""), Css;
    BorderTopRightRadius "border-top-right-radius" Size(X, ""), Css;
    BorderBottomRightRadius "border-bottom-right-radius" Size(X, ""), Css;
    BorderBottomLeftRadius "border-bottom-left-radius" Size(X, ""), Css;
    VerticalAlign "vertical-align" Offset(Y, "baseline sub super top middle bottom text-top text-bottom"), Css;
    FlexDirection "flex-direction" Word("row row-reverse column column-reverse"), Css;
    FlexWrap "flex-wrap" Only("nowrap wrap"), Css;
    FlexGrow "flex-grow" Number(0.0), Css;
    FlexShrink "flex-shrink" Number(0.0), Css;
    FlexBasis "flex-basis" Size(X, "auto content"), Css;
    JustifyContent "justify-content" Alignment, Css;
    AlignContent "align-content" Alignment, Css;
    AlignItems "align-items" Alignment, Css;
    AlignSelf "align-self" Alignment, Css;
    RowGap "row-gap" Size(Y, "normal"), Css;
    ColumnGap "column-gap" Size(X, "normal"), Css;
}

impl Property {
    /// Whether it is known at every element, and not only where it is set.
    pub(crate) fn is_tracked(self) -> bool {
        self < Self::Fill
    }

    pub(crate) fn name(self) -> &'static str {
        DEFINITIONS[self as usize].name
    }

    pub(crate) fn setter(self) -> Setter {
        DEFINITIONS[self as usize].setter
    }

    pub(crate) fn syntax(self) -> Syntax {
        DEFINITIONS[self as usize].syntax
    }

    pub(super) fn initial(self) -> &'static str {
        DEFINITIONS[self as usize].initial
    }

    pub(crate) fn is_inherited(self) -> bool {
        self < Self::Display
    }

    pub(crate) fn is_of_html_alone(self) -> bool {
        self >= Self::BoxSizing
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
            "mask" => return Some(Self::MaskImage),
            "font-variant" => return Some(Self::FontVariantCaps),
            // As an attribute it is path data alone, and may be long.
            "d" => return None,
            _ => Self::named(name)?,
        };
        match property.setter() {
            Setter::Attribute => Some(property),
            Setter::Geometry(elements) => elements.contains(&element).then_some(property),
            Setter::Css => None,
        }
    }
}
