//! Reads the values that the targets of one element can have.

use std::cell::Cell;

use super::animated::{Animated, Kind};
use super::target::Target;
use super::term::Term;
use super::{convert, terms};
use crate::budget::Error;
use crate::cascade::Item;
use crate::keywords::{ReferenceBox, Tag};
use crate::sheet::Rules;
use crate::style::{
    self, Axis, Computed, Context, Declaration, Environment, Length, Origin, Property,
    Surroundings, Syntax,
};
use crate::styled::Element;
use crate::value::{self, Value};

pub(super) struct Reader<'a> {
    element: Element<'a>,
    pub(super) item: &'a Item<'a>,
    pub(super) rules: &'a Rules,
    pub(super) environment: &'a Environment<'a>,
    /// What the percentages of its transforms are of.
    pub(super) transform_box: Cell<Option<ReferenceBox>>,
    is_dependent: Cell<bool>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(element: Element<'a>, rules: &'a Rules) -> Self {
        Self {
            element,
            item: element.item(),
            rules,
            environment: element.styled.environment,
            transform_box: Cell::new(element.item().style.typed(Property::TransformBox)),
            is_dependent: Cell::new(false),
        }
    }

    /// One for another element.
    pub(super) fn of(&self, index: usize) -> Self {
        Self::new(self.element.styled.numbered(index), self.rules)
    }

    /// What is declared here sees the element's own variables, font and colour.
    pub(super) fn context(&self) -> Context<'_> {
        let Self { environment, item, is_dependent, .. } = self;
        let root = Some(&*self.element.styled.tree.items[0].style);
        let around = Surroundings {
            environment,
            parent: &item.style,
            root,
            viewport: item.viewport,
            is_dependent,
        };
        Context::new(around, &item.style, Axis::X)
    }

    /// The values that a declaration sets, as far as they have an effect here.
    pub(super) fn declared(
        &self,
        declaration: &Declaration,
    ) -> Result<Vec<(Target, Animated)>, Error> {
        if declaration.is_custom() {
            let target = Target::Custom(declaration.name.clone());
            return Ok(Vec::from_iter(
                self.custom(&declaration.name, declaration).map(|it| (target, it)),
            ));
        }
        let style = style::cascade(
            (self.item.node, self.item.is_html),
            &[declaration],
            self.context().around,
        )?;
        let value = |(property, computed): &(Property, Computed)| {
            let functions = self
                .functions(*property, declaration)
                .map(|it| Animated::Terms(Kind::Transform, it));
            let value = functions.unwrap_or_else(|| self.computed(*property, computed));
            Some((Target::of_property(*property, self.item)?, value))
        };
        Ok(style.own().iter().filter_map(value).collect())
    }

    /// The value of a declaration, as that of the custom property `name`.
    fn custom(&self, name: &str, declaration: &Declaration) -> Option<Animated> {
        let values =
            style::with_variables(declaration, &self.item.style, &self.environment.budget)?;
        Some(match self.rules.registered.get(name).is_some_and(|it| it.is_typed) {
            true => convert::of_typed(values, &self.context()),
            false => Animated::Tokens(values),
        })
    }

    /// Whether it is set with `!important`, which no animation changes.
    pub(super) fn is_important(&self, target: &Target) -> bool {
        let name = match target {
            Target::Property(property) => property.name(),
            Target::Custom(name) => name,
            _ => return false,
        };
        self.item.moving.iter().any(|it| it.is_important && *it.name == *name)
    }

    /// Whether CSS overrides what SMIL does to it, which for a transform is to change the attribute.
    pub(super) fn hides_smil(&self, target: &Target) -> bool {
        self.is_important(target)
            || (target.property() == Some(Property::Transform)
                && self.css_functions(Property::Transform).is_some())
    }

    /// A value as SMIL writes it.
    pub(super) fn written(&self, target: &Target, text: &str) -> Result<Option<Animated>, Error> {
        let text = text.trim();
        let numbers = self.numbers(target, text);
        let Some(property) = target.property() else {
            let numbers = numbers.filter(|_| !target.is_attribute("class"));
            return Ok(Some(numbers.map_or_else(
                || Animated::Word(text.into()),
                |it| Animated::single(Kind::Numbers, it),
            )));
        };
        // Numbers come first, since `by` may be negative where the property may not.
        Ok(match (property.syntax(), numbers.as_deref()) {
            (Syntax::Path, _) => Some(terms::path_data(text)),
            (Syntax::Transform, _) => None,
            _ if text == "inherit" && property.is_inherited() => self.inherited(property),
            (Syntax::Sizes, Some(dashes)) => Some(Animated::single(Kind::Dashes, dashes)),
            (Syntax::Offset(..) | Syntax::Size(..), Some(&[px])) => {
                Some(Animated::single(Kind::Numbers, [px, 0.0]))
            }
            (Syntax::Opacity | Syntax::Number(_), Some(&[it])) => {
                Some(Animated::single(Kind::Numbers, [it]))
            }
            _ => {
                let declaration = Declaration::new(property.name(), text, Origin::Attribute);
                self.declared(&declaration)?.pop().map(|(_, value)| value)
            }
        })
    }

    /// The value that it has with no animation, if the element itself gives one.
    pub(super) fn base(&self, target: &Target) -> Result<Option<Animated>, Error> {
        let node = self.item.node;
        let own = |property| {
            let own = self.item.style.own().iter().find(|it| it.0 == property);
            own.map(|it| self.computed(property, &it.1))
        };
        Ok(match *target {
            Target::Motion => Some(Animated::Terms(Kind::Transform, Vec::new())),
            Target::Custom(ref name) => {
                let variable = Value::Function("var".into(), [Value::Ident(name.clone())].into());
                self.custom(
                    name,
                    &Declaration::of_values("", vec![variable], "", Origin::Inline, false),
                )
            }
            Target::Attribute(ref name) => {
                match (node.attribute(&**name), self.item.tag, &**name) {
                    (Some(text), ..) => self.written(target, text)?,
                    (_, Some(Tag::LinearGradient), "x2") => self.written(target, "100%")?,
                    (_, Some(Tag::RadialGradient), "cx" | "cy" | "r" | "fx" | "fy") => {
                        self.written(target, "50%")?
                    }
                    _ => None,
                }
            }
            Target::Property(Property::D) => {
                own(Property::D).or_else(|| node.attribute("d").map(terms::path_data))
            }
            Target::Property(property @ Property::TransformOrigin) => own(property).or_else(|| {
                let share = if self.element.number() == 0 || self.item.is_html { 0.5 } else { 0.0 };
                Some(self.computed(property, &Computed::Lengths([Length::share(share); 2].into())))
            }),
            Target::Property(property) if target.is_transform() => {
                let of_attribute =
                    || self.attribute_functions().filter(|_| property == Property::Transform);
                let functions = self.css_functions(property).or_else(of_attribute);
                Some(Animated::Terms(Kind::Transform, functions.unwrap_or_default()))
            }
            Target::Property(property) => own(property),
        })
    }

    /// The value that it would take from its ancestors, with no animation.
    fn inherited(&self, property: Property) -> Option<Animated> {
        let mut ancestors = self.element.styled.tree.ancestors(self.element.number()).skip(1);
        let set = ancestors.find_map(|it| it.style.get(property));
        set.map(|it| self.computed(property, it)).or_else(|| self.initial(property))
    }

    /// The value of a property that nothing sets.
    pub(super) fn initial(&self, property: Property) -> Option<Animated> {
        Some(self.computed(property, &style::initial(property, &self.context())?))
    }

    fn computed(&self, property: Property, computed: &Computed) -> Animated {
        convert::of_computed(property, computed, Axis::Diagonal.of(self.item.viewport))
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
        let is_boxed = self.item.tag.is_some_and(|tag| {
            tag.is_gradient() || matches!(tag, Tag::Stop | Tag::Pattern | Tag::Mask | Tag::Filter)
        }) && !units.any(|it| it.value() == "userSpaceOnUse");
        let basis = match target {
            Target::Property(property) if property.syntax() == Syntax::Opacity => 1.0,
            Target::Property(property) => property.axis().of(self.item.viewport),
            Target::Attribute(_) if target.is_attribute("startOffset") => self.track_length()?,
            Target::Attribute(name) if !is_boxed => {
                Axis::of_attribute(name).unwrap_or(Axis::X).of(self.item.viewport)
            }
            _ => 1.0,
        };
        let context = self.context();
        let length = |value| Some(style::length(value, &context)?.resolve(basis.into()));
        value::split(&value::parse(text), ',').flatten().map(length).collect()
    }

    /// That of the path of a `textPath`, in the units of its `startOffset`.
    fn track_length(&self) -> Option<f32> {
        let [width, height] = self.item.viewport.map(f64::from);
        let (path, claimed) = self.element.text_path((width, height).into())?;
        Some(claimed.unwrap_or(path.length()) as f32)
    }

    /// The functions that a declaration of a transform lists.
    fn functions(&self, property: Property, declaration: &Declaration) -> Option<Vec<Term>> {
        Target::Property(property).is_transform().then_some(())?;
        let values =
            style::with_variables(declaration, &self.item.style, &self.environment.budget)?;
        let context = Context { takes_numbers: false, ..self.context() };
        let size = self.element.reference_box(self.transform_box.get()).size();
        match (property, &values[..]) {
            (_, [word]) if word.is("none") => Some(Vec::new()),
            (Property::Transform, values) => {
                let term = |value: &Value| {
                    let (name, arguments) = value.as_function()?;
                    terms::css_function(name, &value::singles(arguments)?, &context, size)
                };
                values.iter().map(term).collect()
            }
            (_, values) => {
                let (name, arguments) = style::as_function(property.name(), values);
                Some(vec![terms::css_function(&name, &arguments, &context, size)?])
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
        terms::svg_functions(self.item.node.attributes().find(|it| is_it(it.name()))?.value())
    }
}
