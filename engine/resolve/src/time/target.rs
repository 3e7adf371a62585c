//! What an animation changes, and the values that this can have.

use std::cell::Cell;
use std::sync::Arc;

use super::animated::{Animated, Kind};
use super::term::Term;
use super::terms;
use crate::bounds::Bounds;
use crate::budget::Error;
use crate::cascade::{Item, Tree};
use crate::style::{
    self, Axis, Computed, Context, Declaration, Environment, Origin, Output, Property, Rgba,
    Surroundings,
};
use crate::value::{self, Value};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Target {
    Property(Property),
    /// One that is no property.
    Attribute(Arc<str>),
    /// What `animateMotion` adds around the element's transforms.
    Motion,
}

impl Target {
    /// The parts of a transform, from the outside in. Those after the origin turn about that.
    pub(super) const PLACEMENT: [Self; 6] = [
        Self::Motion,
        Self::Property(Property::TransformOrigin),
        Self::Property(Property::Translate),
        Self::Property(Property::Rotate),
        Self::Property(Property::Scale),
        Self::Property(Property::Transform),
    ];

    pub(super) fn of_attribute(name: &str, element: &str) -> Self {
        let property =
            Property::of_attribute(name, element).or((name == "d").then_some(Property::D));
        property.map_or_else(|| Self::Attribute(name.into()), Self::Property)
    }

    /// None for what plain SVG has no attribute for.
    pub(super) fn of_property(property: Property, element: &str) -> Option<Self> {
        let target = Self::Property(property);
        match property.output() {
            Output::Attribute => Some(target),
            Output::Geometry(elements) => elements.contains(&element).then_some(target),
            _ => target.is_placement().then_some(target),
        }
    }

    pub(super) fn property(&self) -> Option<Property> {
        if let Self::Property(property) = *self { Some(property) } else { None }
    }

    /// Whether it is a part of the element's transform.
    pub(crate) fn is_placement(&self) -> bool {
        Self::PLACEMENT.contains(self)
    }
}

/// Reads values for one element.
pub(super) struct Reader<'a> {
    tree: &'a Tree<'a>,
    pub(super) index: usize,
    pub(super) item: &'a Item<'a>,
    pub(super) environment: &'a Environment<'a>,
    bounds: &'a Bounds<'a>,
    is_dependent: Cell<bool>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(
        (tree, index): (&'a Tree<'a>, usize),
        environment: &'a Environment<'a>,
        bounds: &'a Bounds<'a>,
    ) -> Self {
        Self {
            tree,
            index,
            item: &tree.items[index],
            environment,
            bounds,
            is_dependent: Cell::new(false),
        }
    }

    /// One for another element.
    pub(super) fn of(&self, index: usize) -> Self {
        Self::new((self.tree, index), self.environment, self.bounds)
    }

    /// What is declared here sees the element's own variables, font and colour.
    pub(super) fn context(&self) -> Context<'_> {
        let Self { environment, item, is_dependent, .. } = self;
        let root = Some(&*self.tree.items[0].style);
        let around = Surroundings {
            environment,
            parent: &item.style,
            root,
            viewport: item.viewport,
            is_dependent,
        };
        Context::new(around, &item.style, Axis::X)
    }

    /// The values of the properties that a declaration sets.
    pub(super) fn declared(
        &self,
        declaration: &Declaration,
    ) -> Result<Vec<(Property, Animated)>, Error> {
        let style = style::cascade((self.item.node, false), &[declaration], self.context().around)?;
        let value = |(property, computed): &(Property, Computed)| {
            let functions = self
                .functions(*property, declaration)
                .map(|it| Animated::Terms(Kind::Transform, it));
            (*property, functions.unwrap_or_else(|| self.computed(*property, computed)))
        };
        Ok(style.own().iter().map(value).collect())
    }

    /// Whether it is set with `!important`, which no animation changes.
    pub(super) fn is_important(&self, target: &Target) -> bool {
        let Some(property) = target.property() else { return false };
        self.item.moving.iter().any(|it| it.is_important && *it.name == *property.name())
    }

    /// Whether CSS overrides what SMIL does to it, which for a transform is to change the attribute.
    pub(super) fn hides_smil(&self, target: &Target) -> bool {
        self.is_important(target)
            || (*target == Target::Property(Property::Transform)
                && self.css_functions(Property::Transform).is_some())
    }

    /// A value as SMIL writes it.
    pub(super) fn written(&self, target: &Target, text: &str) -> Result<Option<Animated>, Error> {
        let (property, text) = (target.property(), text.trim());
        let numbers =
            |kind| self.numbers(target, text).map(|numbers| Animated::single(kind, numbers));
        Ok(match property {
            Some(Property::D) => Some(terms::path(text)),
            Some(Property::Transform) => None,
            Some(property) if text == "inherit" && property.is_inherited() => {
                self.inherited(property)
            }
            Some(Property::StrokeDasharray) if let Some(dashes) = numbers(Kind::Dashes) => {
                Some(dashes)
            }
            // Numbers come first, since `by` may be negative where the property may not.
            Some(property)
                if !matches!(property, Property::FontSize | Property::TransformOrigin)
                    && let Some(number) = numbers(Kind::Numbers) =>
            {
                Some(number)
            }
            Some(property) => self
                .declared(&Declaration::new(property.name(), text, Origin::Attribute))?
                .pop()
                .map(|it| it.1),
            None => numbers(Kind::Numbers).or_else(|| Some(Animated::Word(text.into()))),
        })
    }

    /// The value that it has with no animation, if the element itself gives one.
    pub(super) fn base(&self, target: &Target) -> Result<Option<Animated>, Error> {
        let node = self.item.node;
        let own = |property| {
            self.item
                .style
                .own()
                .iter()
                .find(|it| it.0 == property)
                .map(|it| self.computed(property, &it.1))
        };
        Ok(match *target {
            Target::Motion => Some(Animated::Terms(Kind::Transform, Vec::new())),
            Target::Attribute(ref name) => match node.attribute(&**name) {
                Some(text) => self.written(target, text)?,
                None => match (self.item.name(), &**name) {
                    ("linearGradient", "x2") => self.written(target, "100%")?,
                    ("radialGradient", "cx" | "cy" | "r" | "fx" | "fy") => {
                        self.written(target, "50%")?
                    }
                    _ => None,
                },
            },
            Target::Property(Property::D) => {
                own(Property::D).or_else(|| node.attribute("d").map(terms::path))
            }
            Target::Property(property @ Property::TransformOrigin) => own(property).or_else(|| {
                let share = if self.index == 0 { 0.5 } else { 0.0 };
                Some(self.computed(
                    property,
                    &Computed::Lengths([style::Length { px: 0.0, share }; 2].into()),
                ))
            }),
            Target::Property(property) if target.is_placement() => {
                let functions = self.css_functions(property).or_else(|| {
                    self.attribute_functions().filter(|_| property == Property::Transform)
                });
                Some(Animated::Terms(Kind::Transform, functions.unwrap_or_default()))
            }
            Target::Property(property) => own(property),
        })
    }

    /// The value that it would take from its ancestors, with no animation.
    fn inherited(&self, property: Property) -> Option<Animated> {
        let set = self.tree.ancestors(self.index).skip(1).find_map(|it| it.style.get(property));
        set.map(|it| self.computed(property, it)).or_else(|| self.initial(property))
    }

    /// The value of a property that nothing sets.
    pub(super) fn initial(&self, property: Property) -> Option<Animated> {
        Some(self.computed(property, &style::initial(property, &self.context())?))
    }

    fn computed(&self, property: Property, computed: &Computed) -> Animated {
        let basis = property.axis().of(self.item.viewport);
        let color = |Rgba([r, g, b, a])| {
            Animated::single(Kind::Color, [r.into(), g.into(), b.into(), f64::from(a) / 255.0])
        };
        match (property, computed) {
            (Property::TransformOrigin, Computed::Lengths(at)) => {
                let area = self.bounds.reference(self.index, 0);
                let (x, y) = (at[0].of(area.width() as f32), at[1].of(area.height() as f32));
                let (x, y) = (area.x0 + f64::from(x), area.y0 + f64::from(y));
                // The shares let it follow a box that changes.
                Animated::single(Kind::Numbers, [x, y, at[0].share, at[1].share])
            }
            (Property::Filter, Computed::Keyword(_)) => Animated::Terms(Kind::Filters, Vec::new()),
            (Property::Filter, _)
                if let Some(list) = computed.spelt().and_then(|it| terms::filters(&it)) =>
            {
                Animated::Terms(Kind::Filters, list)
            }
            (Property::LetterSpacing | Property::WordSpacing, Computed::Keyword(_)) => {
                Animated::single(Kind::Numbers, [0.0])
            }
            (Property::D, Computed::Text(data)) => terms::path(data),
            (_, Computed::Keyword("currentColor")) => color(self.item.style.text_color()),
            (_, Computed::Keyword(word)) => Animated::Word((*word).into()),
            (_, Computed::Text(text)) => Animated::Word((**text).into()),
            (_, Computed::Number(number)) => Animated::single(Kind::Numbers, [f64::from(*number)]),
            (_, Computed::Length(length)) => {
                Animated::single(Kind::Numbers, [length.of(basis).into()])
            }
            (_, Computed::Lengths(all)) => Animated::single(
                Kind::Dashes,
                Vec::from_iter(all.iter().map(|it| f64::from(it.of(basis)))),
            ),
            (_, Computed::Color(own)) => color(*own),
            (_, Computed::Wide(wide)) => color(Rgba::from(**wide)),
            _ => Animated::Word(computed.spelt().as_deref().unwrap_or("none").into()),
        }
    }

    /// A list of numbers or lengths. In a box that is the unit, 100% is 1.
    fn numbers(&self, target: &Target, text: &str) -> Option<Vec<f64>> {
        if let Ok(numbers) = svgtypes::NumberListParser::from(text).collect::<Result<Vec<_>, _>>() {
            return Some(numbers)
                .filter(|it| !it.is_empty() && it.iter().all(|number| number.is_finite()));
        }
        let mut units = self.item.node.attributes().filter(|it| {
            matches!(it.name(), "gradientUnits" | "patternUnits" | "maskUnits" | "filterUnits")
        });
        let is_boxed = matches!(
            self.item.name(),
            "stop" | "linearGradient" | "radialGradient" | "pattern" | "mask" | "filter"
        ) && !units.any(|it| it.value() == "userSpaceOnUse");
        let basis = match target {
            Target::Property(property) if property.name().ends_with("opacity") => 1.0,
            Target::Property(property) => property.axis().of(self.item.viewport),
            Target::Attribute(name) if !is_boxed => {
                Axis::of_attribute(name).unwrap_or(Axis::X).of(self.item.viewport)
            }
            _ => 1.0,
        };
        let (values, context) = (value::parse(text), self.context());
        let length = |value| Some(f64::from(style::length(value, &context)?.of(basis)));
        value::split(&values, ',').flatten().map(length).collect()
    }

    /// The functions that a declaration of a transform lists.
    fn functions(&self, property: Property, declaration: &Declaration) -> Option<Vec<Term>> {
        let values =
            style::with_variables(declaration, &self.item.style, &self.environment.budget)?;
        let context = Context { takes_numbers: false, ..self.context() };
        let size = || self.bounds.reference(self.index, 0).size();
        match (property, &values[..]) {
            (Property::TransformOrigin, _) => None,
            _ if !Target::Property(property).is_placement() => None,
            (_, [word]) if word.is("none") => Some(Vec::new()),
            (Property::Transform, values) => {
                let term = |value: &Value| {
                    let (name, arguments) = value.as_function()?;
                    terms::css_function(name, &value::singles(arguments)?, &context, size())
                };
                values.iter().map(term).collect()
            }
            (_, values) => {
                let (name, arguments) = style::as_function(property.name(), values);
                Some(vec![terms::css_function(&name, &arguments, &context, size())?])
            }
        }
    }

    fn css_functions(&self, property: Property) -> Option<Vec<Term>> {
        let mut declarations = self.item.moving.iter().filter(|it| *it.name == *property.name());
        declarations.find_map(|it| self.functions(property, it))
    }

    fn attribute_functions(&self) -> Option<Vec<Term>> {
        let is_it =
            |name| Property::of_attribute(name, self.item.name()) == Some(Property::Transform);
        let text = self.item.node.attributes().find(|it| is_it(it.name()))?.value();
        terms::svg_functions(text)
    }
}
