//! SVG with CSS, fonts and HTML, put together from pieces that random bytes would seldom spell.

use crate::Dice;

const SVG_TAGS: &str = "g g rect circle path use use text text tspan textPath mask svg symbol switch linearGradient stop clipPath foreignObject foreignObject";
const HTML_TAGS: &str = "div div div span span p b sub br hr img ul ol li table tbody tr td td th caption pre font center style";
const ATTRIBUTES: &str = "id='a' id='b' class='a' class='b' href='#a' href='#b' width='50' height='9em' width='100%' \
    x='1ex' r='5' d='M0,0h9v9z' viewBox='0,0,9,9' transform='scale(2)' fill='var(--a)' colspan='3' rowspan='99999' \
    border='1' size='+9' align='center' dir='rtl' start='2147483647' type='I' src='data:,' xml:space='preserve' \
    textLength='30' dx='1,2' rotate='9' y='9,20' href='#p' id='p'";
const SELECTORS: &str = "* .a .b #a g text div td span & &>* :root :not(.a) :has(.b) :nth-child(2n) *~* *::before \
    @media(width>1px) @media(not(hover)) @supports(a:b) @layer @layer\ta.b @font-face @keyframes\ta";
const PROPERTIES: &str = "--a --b fill stroke color background font font-size font-family font-weight font-style src \
    unicode-range transform transform-origin transform-box rotate scale translate filter d r x width height max-width \
    min-height display display display margin padding border border-radius border-collapse border-spacing flex \
    flex-flow gap align-items justify-content position inset overflow white-space text-align text-indent \
    text-transform text-decoration direction unicode-bidi line-height letter-spacing vertical-align list-style \
    vector-effect stroke-dasharray opacity overflow-wrap color-scheme mask mask-size mask-repeat mask-composite clip-path \
    writing-mode font-variant text-shadow text-decoration-thickness font-size-adjust animation";
const VALUES: &str = "0 1 3 -2px 5px 5px 40px 1e30px 1e-30px 2em 1ex 3ch 50% 200% 9vw 30deg , / auto none inherit \
    initial revert-layer !important var(--a) var(--b,1px) red currentColor #0f08 Hack serif bold italic url(#a) \
    url(data:,wOF2) local(Hack) U+6? flex inline-flex table table table-cell table-row inline-block block list-item \
    contents absolute relative hidden center justify baseline column wrap pre nowrap break-spaces anywhere rtl \
    bidi-override uppercase solid dashed inset collapse underline sub middle fill-box dark non-scaling-stroke \
    lower-roman from in oklch r + - * at space round cover intersect luminance wavy dotted vertical-rl small-caps a 1s";
const FUNCTIONS: &str = "calc min clamp round pow rgb oklch color-mix light-dark rotate translate scale matrix drop-shadow blur var \
    linear-gradient repeating-radial-gradient conic-gradient circle inset";
const WORDS: [&str; 12] = [
    "a",
    "word ",
    " two words",
    "\n",
    "\t",
    "ﬁß",
    "שלום",
    "لا",
    "中",
    "e\u{301}",
    "\u{200b}",
    "&amp;",
];

impl Dice<'_> {
    pub(crate) fn styled_svg(&mut self) -> String {
        let sheet: String = (0..self.below(6)).map(|_| self.css_rule(0)).collect();
        let body: String = (0..=self.below(4)).map(|_| self.element(false, 0)).collect();
        format!("<svg width='60' height='60'><style><![CDATA[{sheet}]]></style>{body}</svg>")
    }

    fn word(&mut self, words: &'static str) -> &'static str {
        self.pick(&Vec::from_iter(words.split(' ')))
    }

    fn css_rule(&mut self, depth: usize) -> String {
        let (head, declarations) = (self.word(SELECTORS), self.declarations());
        let nested =
            if depth < 3 && self.one_in(3) { self.css_rule(depth + 1) } else { String::new() };
        format!("{head}{{{declarations}{nested}}}")
    }

    fn declarations(&mut self) -> String {
        (0..self.below(6))
            .map(|_| format!("{}:{};", self.word(PROPERTIES), self.values(0)))
            .collect()
    }

    fn values(&mut self, depth: usize) -> String {
        let count = if depth == 0 && !self.one_in(4) { 1 } else { 1 + self.below(4) };
        let value = |_| match depth < 3 && self.below(8) == 7 {
            true => format!("{}({}) ", self.word(FUNCTIONS), self.values(depth + 1)),
            false => format!("{} ", self.word(VALUES)),
        };
        (0..count).map(value).collect()
    }

    fn element(&mut self, is_html: bool, depth: usize) -> String {
        let tag = self.word(if is_html { HTML_TAGS } else { SVG_TAGS });
        let mut attributes = Vec::from_iter((0..self.below(4)).map(|_| self.word(ATTRIBUTES)));
        attributes.extend(["width='60'", "height='60'"].into_iter().filter(|_| !is_html));
        attributes.sort_by_key(|attribute| attribute.split('=').next());
        attributes.dedup_by_key(|attribute| attribute.split('=').next());
        let (style, count) =
            (self.declarations(), if depth < 6 && !self.is_spent() { self.below(5) } else { 0 });
        let child = |_| match self.below(3) {
            0 => self.pick(&WORDS).to_owned(),
            _ => self.element(is_html || tag == "foreignObject", depth + 1),
        };
        let content: String = (0..count).map(child).collect();
        format!("<{tag} {} style='{style}'>{content}</{tag}>", attributes.join(" "))
    }
}
