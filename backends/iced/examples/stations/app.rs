//! The app's state and widgets. They take any renderer, so that the tests can draw them with tiny-skia too.

use iced::advanced::graphics::geometry;
use iced::widget::{
    Column, button, canvas, checkbox, column, container, image, pick_list, progress_bar, radio,
    row, rule, scrollable, slider, stack, svg, text, text_editor, text_input, toggler,
};
use iced::{
    Center, Color, Element, Fill, Font, Shadow, Size, Theme, Vector, advanced, border, gradient,
};

use crate::chart::{Chart, reading};

pub(crate) const FONT: Font = Font::with_name("Fira Sans");
pub(crate) const WINDOW: Size = Size::new(1280.0, 800.0);

const STATIONS: usize = 1000;
const PLACES: [&str; 7] =
    ["Harbour", "Ridge", "Airfield", "Old Mill", "Lighthouse", "Orchard", "Quarry"];
const SHADOW: Shadow = Shadow {
    color: Color::from_rgba(0.0, 0.0, 0.0, 0.3),
    offset: Vector::new(0.0, 2.0),
    blur_radius: 6.0,
};
const PERIODS: [&str; 3] = ["Today", "This week", "This month"];
const ICON: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><circle cx="9" cy="9" r="6" fill="#f5b301"/>
<path d="M7 20a4 4 0 0 1 0-8 6 6 0 0 1 11 1 3.500 3.500 0 0 1 0 7z" fill="#dfe8f2" stroke="#5b7a99"/></svg>"##;

pub(crate) fn run() -> iced::Result {
    type Shown = App<runslice_iced::Renderer>;
    let app = iced::application(Shown::new, Shown::update, Shown::view);
    app.title("Stations").theme(Shown::theme).default_font(FONT).window_size(WINDOW).run()
}

/// All that the app needs of a renderer.
pub(crate) trait Draws:
    advanced::text::Renderer<Font = Font>
    + advanced::image::Renderer<Handle = image::Handle>
    + advanced::svg::Renderer
    + geometry::Renderer
    + 'static
{
}

impl Draws for runslice_iced::Renderer {}

#[derive(Clone, Debug)]
pub(crate) enum Message {
    Search(String),
    Period(&'static str),
    Dark(bool),
    Alerts(bool),
    Shadows(bool),
    Celsius(bool),
    Limit(f32),
    Select(usize),
    Edit(text_editor::Action),
}

pub(crate) struct App<Renderer: Draws> {
    search: String,
    period: &'static str,
    is_dark: bool,
    has_alerts: bool,
    has_shadows: bool,
    is_celsius: bool,
    limit: f32,
    selected: usize,
    notes: text_editor::Content<Renderer>,
    grid: canvas::Cache<Renderer>,
    readings: canvas::Cache<Renderer>,
    icon: svg::Handle,
    radar: image::Handle,
}

impl<Renderer: Draws> App<Renderer> {
    pub(crate) fn new() -> Self {
        let note = |day: usize| {
            format!(
                "Day {day}: the mast at the {} was checked, and its gauge was emptied.\n",
                PLACES[day % 7]
            )
        };
        let texel = |index: u32| [(index % 64 * 4) as u8, (index / 64 * 4) as u8, 170, 255];
        Self {
            search: String::new(),
            period: PERIODS[0],
            is_dark: false,
            has_alerts: true,
            has_shadows: true,
            is_celsius: true,
            limit: 0.7,
            selected: 2,
            notes: text_editor::Content::with_text(&String::from_iter((1..=60).map(note))),
            grid: canvas::Cache::new(),
            readings: canvas::Cache::new(),
            icon: svg::Handle::from_memory(ICON.as_bytes()),
            radar: image::Handle::from_rgba(64, 64, Vec::from_iter((0..64 * 64).flat_map(texel))),
        }
    }

    pub(crate) fn update(&mut self, message: Message) {
        if matches!(message, Message::Dark(_) | Message::Limit(_) | Message::Select(_)) {
            self.readings.clear();
        }
        match message {
            Message::Search(words) => self.search = words,
            Message::Period(period) => self.period = period,
            Message::Dark(is_dark) => {
                self.is_dark = is_dark;
                self.grid.clear();
            }
            Message::Alerts(has_alerts) => self.has_alerts = has_alerts,
            Message::Shadows(has_shadows) => self.has_shadows = has_shadows,
            Message::Celsius(is_celsius) => self.is_celsius = is_celsius,
            Message::Limit(limit) => self.limit = limit,
            Message::Select(station) => self.selected = station,
            Message::Edit(action) => self.notes.perform(action),
        }
    }

    pub(crate) fn theme(&self) -> Theme {
        if self.is_dark { Theme::Dark } else { Theme::Light }
    }

    pub(crate) fn view(&self) -> Element<'_, Message, Theme, Renderer> {
        let chart = Chart {
            grid: &self.grid,
            readings: &self.readings,
            station: self.selected,
            limit: self.limit,
        };
        let title = container(text(name(self.selected)).size(18)).padding([6, 36]);
        let chart = self.card(stack![canvas(chart).width(Fill).height(Fill), title]);
        let notes =
            self.card(text_editor(&self.notes).on_action(Message::Edit).size(14).height(Fill));
        let body = row![self.settings(), self.list(), column![chart, notes].spacing(16)];
        column![self.header(), body.spacing(16).padding(16)].into()
    }

    fn header(&self) -> Element<'_, Message, Theme, Renderer> {
        let bar = row![
            svg(self.icon.clone())
                .width(32)
                .height(32)
                .style(|_, _| svg::Style { color: Some(Color::WHITE) }),
            text("Weather stations").size(24).color(Color::WHITE).width(Fill),
            text_input("Search", &self.search).on_input(Message::Search).width(260),
            pick_list(PERIODS, Some(self.period), Message::Period),
        ];
        let sky = gradient::Linear::new(1.9)
            .add_stop(0.0, Color::from_rgb8(24, 60, 130))
            .add_stop(1.0, Color::from_rgb8(40, 150, 190));
        container(bar.spacing(12).align_y(Center))
            .padding(16)
            .style(move |_| container::background(sky))
            .into()
    }

    fn settings(&self) -> Element<'_, Message, Theme, Renderer> {
        let controls = column![
            toggler(self.is_dark).label("Dark").on_toggle(Message::Dark),
            checkbox(self.has_alerts).label("Alerts").on_toggle(Message::Alerts),
            checkbox(self.has_shadows).label("Shadows").on_toggle(Message::Shadows),
            radio("Celsius", true, Some(self.is_celsius), Message::Celsius),
            radio("Fahrenheit", false, Some(self.is_celsius), Message::Celsius),
            rule::horizontal(1),
            text!("Warn above {:.0}%", 100.0 * self.limit),
            slider(0.0..=1.0, self.limit, Message::Limit).step(0.01),
            progress_bar(0.0..=1.0, reading(self.selected, 0)).girth(10),
            image(&self.radar).width(Fill),
        ];
        container(self.card(controls.spacing(14))).width(200).into()
    }

    fn list(&self) -> Element<'_, Message, Theme, Renderer> {
        let stations = (0..STATIONS).filter(|&station| name(station).contains(&self.search));
        let rows = Column::with_children(stations.map(|station| self.station(station)));
        scrollable(rows.spacing(10).padding(8)).spacing(4).width(Fill).into()
    }

    fn station(&self, station: usize) -> Element<'_, Message, Theme, Renderer> {
        let humidity = reading(station, 0);
        let celsius = 30.0 * reading(station, 40) - 5.0;
        let degrees = if self.is_celsius { celsius } else { 1.8 * celsius + 32.0 };
        let alert = if self.has_alerts && humidity > self.limit {
            ", which is above the limit"
        } else {
            ""
        };
        let details = text!("{degrees:.1}°, humidity {:.0}%{alert}", 100.0 * humidity).size(13);
        let style = if station == self.selected { button::primary } else { button::secondary };
        let line = row![
            svg(self.icon.clone()).width(32).height(32),
            column![text(name(station)), details].width(Fill),
            button("Show").style(style).on_press(Message::Select(station)),
        ];
        self.card(line.spacing(12).align_y(Center))
    }

    fn card<'a>(
        &self,
        content: impl Into<Element<'a, Message, Theme, Renderer>>,
    ) -> Element<'a, Message, Theme, Renderer> {
        let shadow = if self.has_shadows { SHADOW } else { Shadow::default() };
        let style = move |theme: &Theme| {
            let colors = theme.extended_palette().background;
            container::background(colors.weakest.color)
                .border(border::rounded(8).width(1).color(colors.strong.color))
                .shadow(shadow)
        };
        container(content).padding(12).style(style).into()
    }
}

fn name(station: usize) -> String {
    format!("{} {}", PLACES[station % PLACES.len()], station + 1)
}
