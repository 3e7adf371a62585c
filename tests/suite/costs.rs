//! A warm frame costs what changed, whatever the scene's shape. Work is counted here, and never timed.

use fastrand::Rng;
use runslice::kurbo::{Affine, Circle, Point, Rect, Vec2};
use runslice::*;

use crate::support::*;

const SIZE: (u32, u32) = (512, 384);
const ROW: f64 = 24.0;

/// What lies around a part of an app.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Wrapping {
    Nothing,
    RoundedClip,
    Isolated,
    Faded,
    /// A shadowed box, with a rounded clip in it and a border over that.
    Panel,
}

const WRAPPINGS: [Wrapping; 5] = [
    Wrapping::Nothing,
    Wrapping::RoundedClip,
    Wrapping::Isolated,
    Wrapping::Faded,
    Wrapping::Panel,
];

#[derive(Clone, Copy, Debug)]
enum Gesture {
    Scroll,
    Prepend,
    Drag,
    RaiseAndDrag,
    Drift,
    Recolour(usize),
    EditUnseen,
}

const GESTURES: [Gesture; 8] = [
    Gesture::Scroll,
    Gesture::Prepend,
    Gesture::Drag,
    Gesture::RaiseAndDrag,
    Gesture::Drift,
    Gesture::Recolour(5),
    Gesture::Recolour(300),
    Gesture::EditUnseen,
];

/// Apps that differ only in `unseen` show the same pictures.
struct App {
    scene: Scene,
    renderer: Renderer,
    pixmap: Pixmap,
    rng: Rng,
    unseen: usize,
    polygons: Vec<NodeId>,
    /// The polygons out of view.
    far: Vec<NodeId>,
    discs: Vec<NodeId>,
    card: Option<NodeId>,
    lists: Vec<NodeId>,
    first_row: i32,
}

fn shadow() -> Filter {
    Filter::drop_shadow(0.0, 2.0, 3.0, BLACK.with_alpha(0.4))
}

fn point_in(rng: &mut Rng, area: Rect) -> Point {
    area.origin() + (area.width() * rng.f64(), area.height() * rng.f64())
}

fn polygon(at: Point) -> Shape {
    Shape::new(Path::polygon([at, at + (14.0, 3.0), at + (5.0, 12.0)]))
        .fill(BLUE)
        .stroke(1.0, BLACK)
}

impl App {
    fn new(seed: u64, unseen: usize) -> Self {
        let mut renderer = Renderer::new();
        renderer.set_threads(1);
        Self {
            scene: Scene::new(),
            renderer,
            pixmap: Pixmap::new(SIZE.0, SIZE.1).unwrap(),
            rng: Rng::with_seed(seed),
            unseen,
            polygons: Vec::new(),
            far: Vec::new(),
            discs: Vec::new(),
            card: None,
            lists: Vec::new(),
            first_row: 0,
        }
    }

    fn random(seed: u64, unseen: usize) -> Self {
        let mut app = Self::new(seed, unseen);
        let split = f64::from(app.rng.u32(200..320));
        let wrappings = [(); 3].map(|()| WRAPPINGS[app.rng.usize(..WRAPPINGS.len())]);
        app.add_map(Rect::new(8.0, 8.0, split - 20.0, 376.0), wrappings[0]);
        app.add_list(Rect::new(split, 8.0, 504.0, 180.0), wrappings[1]);
        app.add_list(Rect::new(split, 200.0, 504.0, 376.0), wrappings[2]);
        app
    }

    fn add(&mut self, parent: NodeId, node: impl Into<Node>) -> NodeId {
        self.scene.add(parent, node).unwrap()
    }

    /// Returns the group for what is wrapped.
    fn wrap(&mut self, area: Rect, wrapping: Wrapping) -> NodeId {
        let (root, outline) = (self.scene.root(), area.to_rounded_rect(9.0));
        match wrapping {
            Wrapping::Nothing => self.add(root, Group::new()),
            Wrapping::RoundedClip => self.add(root, Group::new().clip(outline)),
            Wrapping::Isolated => self.add(root, Group::new().isolated()),
            Wrapping::Faded => self.add(root, Group::new().opacity(0.9)),
            Wrapping::Panel => {
                let panel = self.add(root, Group::new().filter(shadow()));
                self.add(panel, Shape::new(outline).fill(Color::WHITE));
                let pane = self.add(panel, Group::new().clip(outline));
                self.add(panel, Shape::new(outline).stroke(1.0, BLACK));
                pane
            }
        }
    }

    /// Polygons in and out of view, and discs, are all siblings.
    fn add_map(&mut self, area: Rect, wrapping: Wrapping) {
        let group = self.wrap(area, wrapping);
        let mut far = Rng::with_seed(9);
        for _ in 0..1500 {
            let at = point_in(&mut self.rng, area.inflate(-14.0, -14.0));
            let id = self.add(group, polygon(at));
            self.polygons.push(id);
            for _ in 0..self.unseen {
                let id = self.add(
                    group,
                    polygon(point_in(&mut far, Rect::new(-9000.0, 600.0, 9000.0, 9000.0))),
                );
                self.far.push(id);
            }
        }
        for _ in 0..6 {
            let disc = Circle::new(point_in(&mut self.rng, area.inflate(-40.0, -40.0)), 5.0);
            let id = self.add(group, Shape::new(disc).fill(RED));
            self.discs.push(id);
        }
        let card = self.add(group, Group::new().filter(shadow()));
        let body = Rect::from_origin_size(area.origin() + (30.0, 30.0), (110.0, 90.0));
        self.add(card, Shape::new(body.to_rounded_rect(6.0)).fill(Color::WHITE));
        self.card = Some(card);
    }

    /// With a toolbar of icons over it.
    fn add_list(&mut self, area: Rect, wrapping: Wrapping) {
        let group = self.wrap(area, wrapping);
        let pane = self.add(group, Group::new().clip(area));
        let list =
            self.add(pane, Group::new().transform(Affine::translate(area.origin().to_vec2())));
        for row in 0..400 * self.unseen as i32 {
            self.add_row(list, row);
        }
        self.lists.push(list);
        for icon in 0..40 {
            let center = area.origin() + (12.0 + 4.0 * f64::from(icon), 14.0);
            self.add(group, Shape::new(Circle::new(center, 1.5)).fill(BLACK));
        }
    }

    fn add_row(&mut self, list: NodeId, row: i32) -> NodeId {
        let card = Group::new()
            .transform(Affine::translate((14.0, ROW * f64::from(row))))
            .filter(shadow());
        let card = self.add(list, card);
        self.add(
            card,
            Shape::new(Rect::new(0.0, 0.0, 150.0, 20.0).to_rounded_rect(3.0)).fill(Color::WHITE),
        );
        for mark in 0..8 {
            self.add(card, polygon(Point::new(6.0 + 16.0 * f64::from(mark), 4.0)).aliased());
        }
        card
    }

    fn shift(&mut self, id: NodeId, by: Vec2) {
        let transform = self.scene.node(id).unwrap().transform().then_translate(by);
        self.scene.edit(id).unwrap().set_transform(transform).unwrap();
    }

    fn step(&mut self, gesture: Gesture) {
        match gesture {
            Gesture::Scroll => {
                for (list, step) in self.lists.clone().into_iter().zip([5.0, 3.0]) {
                    self.shift(list, Vec2::new(0.0, -step));
                }
            }
            Gesture::Prepend => {
                self.step(Gesture::Scroll);
                self.first_row -= 1;
                let row = self.add_row(self.lists[0], self.first_row - 1);
                self.scene.reorder(row, Order::Back).unwrap();
            }
            Gesture::Drag => self.shift(self.card.unwrap(), Vec2::new(1.0, 3.0)),
            Gesture::RaiseAndDrag => {
                self.scene.reorder(self.card.unwrap(), Order::Front).unwrap();
                self.step(Gesture::Drag);
            }
            Gesture::Drift => {
                self.discs.clone().into_iter().for_each(|id| self.shift(id, Vec2::new(0.7, 1.3)))
            }
            Gesture::Recolour(count) => {
                for _ in 0..count {
                    let id = self.polygons[self.rng.usize(..self.polygons.len())];
                    self.scene
                        .edit(id)
                        .unwrap()
                        .set_fill(Color::from_rgb8(self.rng.u8(..), 9, 9))
                        .unwrap();
                }
            }
            Gesture::EditUnseen => {
                let id = self.far[self.rng.u32(..1500) as usize];
                self.shift(id, Vec2::new(700.0, 700.0));
            }
        }
    }

    fn warm(&mut self) -> Stats {
        self.renderer.render(&self.scene, &mut self.pixmap.target()).unwrap().stats()
    }

    /// Also checks the last warm frame.
    fn cold(&self) -> Stats {
        let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(SIZE.0, SIZE.1).unwrap());
        renderer.set_threads(1);
        let stats = renderer.render(&self.scene, &mut pixmap.target()).unwrap().stats();
        assert!(pixmap == self.pixmap, "the warm frame differs");
        stats
    }

    /// The warm and the cold frame, once a gesture is under way.
    fn after(&mut self, gesture: Gesture) -> [Stats; 2] {
        let frames = [(); 5].map(|()| {
            self.warm();
            self.step(gesture);
            self.warm()
        });
        [frames[4], self.cold()]
    }
}

#[test]
fn a_warm_frame_does_no_more_than_a_cold_one_and_next_to_nothing_for_what_is_unseen() {
    for seed in 0..12 {
        let mut apps = [1, 10].map(|unseen| App::random(seed, unseen));
        apps.iter_mut().for_each(|app| _ = app.warm());
        let mut rng = Rng::with_seed(seed);
        for _ in 0..5 {
            let gestures =
                Vec::from_iter((0..rng.u8(1..3)).map(|_| GESTURES[rng.usize(..GESTURES.len())]));
            for frame in 0..rng.u8(2..7) {
                let [small, large] = apps.each_mut().map(|app| {
                    gestures.iter().for_each(|&gesture| app.step(gesture));
                    app.warm()
                });
                let cold = apps[0].cold();
                let report = format!(
                    "seed {seed}, frame {frame} of {gestures:?}:\n{cold:?}\n{small:?}\n{large:?}"
                );
                assert!(apps[0].pixmap == apps[1].pixmap, "{report}");
                assert!(small.work <= cold.work && large.work <= cold.work, "{report}");
                assert!(large.work <= small.work + small.work / 20 + 2000, "{report}");
                assert!(large.nodes_visited <= 2 * small.nodes_visited + 500, "{report}");
            }
        }
    }
}

#[test]
fn a_drag_draws_nothing_below_it_in_any_wrapping() {
    for (wrapping, gesture) in
        WRAPPINGS.into_iter().flat_map(|it| [(it, Gesture::Drag), (it, Gesture::RaiseAndDrag)])
    {
        let mut app = App::new(1, 1);
        app.add_map(Rect::new(8.0, 8.0, 504.0, 376.0), wrapping);
        let [warm, cold] = app.after(gesture);
        assert!(
            warm.pixels_over_backdrop > 0 && 20 * warm.work < cold.work,
            "{wrapping:?} {gesture:?} {warm:?}"
        );
    }
}

#[test]
fn two_lists_scroll_by_copy_under_borders_and_toolbars_in_any_wrapping() {
    const ROWS_IN_VIEW: u64 = 2 * 150 * 360;
    for (wrapping, gesture) in
        WRAPPINGS.into_iter().flat_map(|it| [(it, Gesture::Scroll), (it, Gesture::Prepend)])
    {
        let mut app = App::new(1, 1);
        app.add_list(Rect::new(8.0, 8.0, 250.0, 376.0), wrapping);
        app.add_list(Rect::new(260.0, 8.0, 504.0, 376.0), wrapping);
        let [warm, cold] = app.after(gesture);
        assert!(
            warm.pixels_moved > ROWS_IN_VIEW && warm.work < cold.work,
            "{wrapping:?} {gesture:?} {warm:?} {cold:?}"
        );
    }
}

#[test]
fn the_ground_ahead_of_a_drag_is_taken_from_the_target() {
    let mut app = App::new(1, 1);
    app.add_map(Rect::new(8.0, 8.0, 504.0, 376.0), Wrapping::Nothing);
    let [_, cold] = app.after(Gesture::Drag);
    for _ in 0..70 {
        app.step(Gesture::Drag);
        let warm = app.warm();
        assert!(20 * warm.work < cold.work, "{warm:?} {cold:?}");
    }
    app.cold();
}

#[test]
fn an_edit_that_changes_nothing_damages_nothing() {
    let mut scene = Scene::new();
    let [back, id, front] =
        [(); 3].map(|()| scene.add(scene.root(), polygon(Point::new(9.0, 9.0))).unwrap());
    let mask = Mask::new(scene_of([polygon(Point::new(9.0, 9.0))]), MaskKind::Alpha);
    let edits: [&dyn Fn(&mut Edit<'_>); 16] = [
        &|edit| _ = edit.set_transform(Affine::scale(1.5)).unwrap(),
        &|edit| _ = edit.set_opacity(0.5).unwrap(),
        &|edit| _ = edit.set_clip(Some(Circle::new((20.0, 20.0), 30.0).into())).unwrap(),
        &|edit| _ = edit.set_mask(Some(mask.clone())).unwrap(),
        &|edit| _ = edit.set_filters([Filter::blur(1.0)]).unwrap(),
        &|edit| _ = edit.set_blend(Mix::Multiply),
        &|edit| _ = edit.set_isolated(true),
        &|edit| _ = edit.set_path(Circle::new((15.0, 15.0), 9.0)).unwrap(),
        &|edit| _ = edit.set_fill(RED).unwrap(),
        &|edit| _ = edit.set_fill_rule(FillRule::EvenOdd).unwrap(),
        &|edit| _ = edit.set_stroke(3.0, BLUE).unwrap(),
        &|edit| _ = edit.set_stroke_paint(RED).unwrap(),
        &|edit| _ = edit.set_paint_order(PaintOrder::StrokeThenFill).unwrap(),
        &|edit| _ = edit.set_aliased(true).unwrap(),
        &|edit| _ = edit.remove_stroke().unwrap(),
        &|edit| _ = edit.set_visible(false),
    ];
    let (mut renderer, mut pixmap) = (Renderer::new(), Pixmap::new(64, 64).unwrap());
    let mut is_damaged =
        |scene: &Scene| !renderer.render(scene, &mut pixmap.target()).unwrap().is_empty();
    is_damaged(&scene);
    for (id, order) in [
        (back, Order::Back),
        (front, Order::Front),
        (id, Order::Behind(front)),
        (id, Order::InFrontOf(back)),
    ] {
        scene.reorder(id, order).unwrap();
        scene.reparent(id, scene.root(), order).unwrap();
        assert!(!is_damaged(&scene), "{order:?}");
    }
    for (number, edit) in edits.into_iter().enumerate() {
        let outcomes = [(); 2].map(|()| {
            edit(&mut scene.edit(id).unwrap());
            is_damaged(&scene)
        });
        assert_eq!(outcomes, [true, false], "edit {number}");
    }
}
