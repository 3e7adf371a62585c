//! A random scene that is laid out as an app's is, and the things that a user keeps doing to one.

use runslice::kurbo::{Affine, Circle, Line, Point, Rect, Vec2};
use runslice::*;

use crate::Dice;
use crate::random_scene::FONT;

pub(crate) struct App {
    pub(crate) scene: Scene,
    /// What can be dragged or faded: the list, cards, maps and marks.
    actors: Vec<NodeId>,
    lists: Vec<NodeId>,
    labels: Vec<NodeId>,
    marks: Vec<NodeId>,
    /// Those, and some of the others.
    ids: Vec<NodeId>,
    icon: Path,
}

pub(crate) enum Gesture {
    Drag(NodeId, Vec2),
    Fade(NodeId),
    Zoom(NodeId, f64),
    /// Takes a node away and brings it back by an undo, while another goes without history.
    Undo(NodeId, NodeId),
    Type(NodeId),
    /// Drags one corner of a mark, while the other stays at this point.
    Stretch(NodeId, Point),
    /// Removes the last child of a group, and adds another.
    Replace(NodeId),
    Raise(NodeId, Order),
}

fn spot(dice: &mut Dice<'_>) -> Point {
    Point::new(dice.number(-20.0, 270.0), dice.number(-20.0, 190.0))
}

fn opaque(dice: &mut Dice<'_>) -> Color {
    if dice.one_in(8) { dice.color() } else { dice.color().with_alpha(1.0) }
}

fn label(dice: &mut Dice<'_>) -> Text {
    Text::new(
        dice.pick(&["Wo", "run", "fij.", "", "a much longer one"]),
        &FONT,
        dice.pick(&[9.0, 12.5]),
    )
}

fn mark(dice: &mut Dice<'_>, from: Point) -> Path {
    let to = spot(dice);
    match dice.below(4) {
        0 => Line::new(from, to).into(),
        1 => Path::polygon([from, to, spot(dice), spot(dice)]),
        2 => Rect::from_points(from, to).to_rounded_rect(dice.number(0.0, 20.0)).into(),
        _ => Rect::from_points(from, to).into(),
    }
}

fn frost(dice: &mut Dice<'_>) -> Filter {
    Filter::blur(dice.pick(&[0.6, 2.0, 2.0, 5.0, 70.0]))
}

impl App {
    pub(crate) fn new(dice: &mut Dice<'_>) -> Self {
        let (scene, icon) = (Scene::new(), Circle::new(Point::ZERO, 4.0).into());
        let root = scene.root();
        let mut app = Self {
            scene,
            actors: vec![root],
            lists: Vec::new(),
            labels: vec![root],
            marks: vec![root],
            ids: vec![root],
            icon,
        };
        let mut parent = root;
        for _ in 0..3 + dice.below(4) {
            parent = match dice.below(6) {
                0 => root,
                1 | 2 => app.add_wrapper(parent, dice).unwrap_or(root),
                _ => parent,
            };
            let added = match dice.below(8) {
                7 => {
                    let corner = spot(dice);
                    let pane = Shape::new(mark(dice, corner)).fill(Color::WHITE.with_alpha(0.3));
                    app.add(parent, pane.backdrop_filter(frost(dice)))
                }
                0 | 1 => app.add_map(parent, dice),
                2 => app.add_list(parent, dice),
                3 | 4 => app.add_card(
                    parent,
                    Rect::from_origin_size(spot(dice).midpoint(Point::ZERO), (190.0, 130.0)),
                    dice,
                ),
                _ => app.add_mark(parent, dice),
            };
            app.actors.extend(added);
        }
        if app.lists.is_empty() && dice.one_in(2) {
            app.add_list(parent, dice).ok();
        }
        app
    }

    pub(crate) fn gesture(&self, dice: &mut Dice<'_>) -> Gesture {
        let step = Vec2::new(dice.number(-9.0, 9.0), dice.number(-9.0, 9.0));
        let step = match dice.below(8) {
            3 | 7 => step,
            // A fling goes farther in a frame than the margins around things.
            2 => 6.0 * step.round(),
            _ => step.round(),
        };
        match dice.below(15) {
            0..=2 => Gesture::Drag(
                self.lists
                    .get(dice.below(self.lists.len().max(1)))
                    .copied()
                    .unwrap_or(self.scene.root()),
                Vec2 { x: if dice.one_in(3) { step.x } else { 0.0 }, ..step },
            ),
            3 | 4 => Gesture::Drag(dice.pick(&self.actors), step),
            5 => Gesture::Drag(dice.pick(&self.ids), step),
            6 => Gesture::Fade(dice.pick(&self.actors)),
            7 | 8 => Gesture::Type(dice.pick(&self.labels)),
            9 | 10 => Gesture::Stretch(dice.pick(&self.marks), spot(dice)),
            11 => Gesture::Raise(dice.pick(&self.ids), dice.pick(&[Order::Front, Order::Back])),
            13 => Gesture::Zoom(dice.pick(&self.actors), dice.pick(&[0.5, 0.9, 1.1, 2.0])),
            14 => Gesture::Undo(dice.pick(&self.actors), dice.pick(&self.ids)),
            _ => Gesture::Replace(dice.pick(&self.actors)),
        }
    }

    /// Goes on with a gesture for one frame.
    pub(crate) fn step(&mut self, gesture: &Gesture, dice: &mut Dice<'_>) -> Result<(), Error> {
        match *gesture {
            Gesture::Drag(id, step) => {
                let transform = self
                    .scene
                    .node(id)?
                    .transform()
                    .then_translate(if dice.one_in(8) { -step } else { step });
                self.scene.edit(id)?.set_transform(transform).map(drop)
            }
            Gesture::Fade(id) => {
                self.scene.edit(id)?.set_opacity(dice.number(0.2, 1.3).min(1.0) as f32).map(drop)
            }
            Gesture::Zoom(id, factor) => {
                let transform = self.scene.node(id)?.transform().pre_scale(factor);
                self.scene.edit(id)?.set_transform(transform).map(drop)
            }
            Gesture::Undo(id, other) => {
                self.scene.checkpoint();
                self.scene.remove(id)?;
                let order = dice.pick(&[Order::Front, Order::Back]);
                self.scene.without_history(|scene| scene.reorder(other, order)).ok();
                self.scene.undo();
                Ok(())
            }
            Gesture::Type(id) => self.scene.edit(id)?.set_text(&label(dice)).map(drop),
            Gesture::Stretch(id, from) => self.scene.edit(id)?.set_path(mark(dice, from)).map(drop),
            Gesture::Raise(id, order) => self.scene.reorder(id, order),
            Gesture::Replace(group) => {
                let last = self.scene.node(group)?.children().next_back();
                last.map_or(Ok(()), |last| self.scene.remove(last))?;
                let icon = Shape::new(self.icon.clone()).fill(dice.color());
                self.scene
                    .add(group, icon.transform(Affine::translate(spot(dice).to_vec2())))
                    .map(drop)
            }
        }
    }

    /// Makes one edit of any kind, anywhere.
    pub(crate) fn disturb(&mut self, dice: &mut Dice<'_>) -> Result<(), Error> {
        match dice.below(4) {
            0 => {
                self.scene.reorder(dice.pick(&self.actors), dice.pick(&[Order::Front, Order::Back]))
            }
            1 => self.scene.edit(dice.pick(&self.ids)).and_then(|mut edit| dice.change(&mut edit)),
            _ => dice.edit(&mut self.scene, &mut self.ids),
        }
    }

    fn add(&mut self, parent: NodeId, node: impl Into<Node>) -> Result<NodeId, Error> {
        self.scene.add(parent, node).inspect(|&id| self.ids.push(id))
    }

    /// Returns a group that lies in a clip, in a layer, on a shadowed panel, or in none of those.
    fn add_wrapper(&mut self, parent: NodeId, dice: &mut Dice<'_>) -> Result<NodeId, Error> {
        let outline = Rect::new(dice.number(-9.0, 20.0), 6.0, 250.0, 170.0)
            .to_rounded_rect(dice.number(0.0, 30.0));
        let group = match dice.below(8) {
            7 => Group::new().clip(outline).backdrop_filter(frost(dice)),
            0 => Group::new(),
            1 => Group::new().clip(outline),
            2 => Group::new().clip(Path::polygon([
                (0.0, 9.0),
                (256.0, -20.0),
                (200.0, 190.0),
                (9.0, 150.0),
            ])),
            3 => Group::new().isolated(),
            4 => Group::new().opacity(0.8).blend(dice.pick(&[Mix::Normal, Mix::Multiply])),
            _ => {
                let panel = Group::new().filter(Filter::drop_shadow(0.0, 2.0, 3.0, Color::BLACK));
                let panel = self.add(parent, panel.opacity(dice.pick(&[1.0, 1.0, 0.7])))?;
                self.add(panel, Shape::new(outline).fill(opaque(dice)))?;
                // What lies in a wider pane can stick out of the panel, whose shadow then changes.
                let clip = if dice.one_in(4) { outline + Vec2::new(40.0, 30.0) } else { outline };
                let pane = self.add(panel, Group::new().clip(clip))?;
                self.add(panel, Shape::new(outline).stroke(dice.number(0.0, 3.0), dice.color()))?;
                return Ok(pane);
            }
        };
        self.add(parent, group)
    }

    /// Enough small shapes to be worth keeping the pixels of.
    fn add_map(&mut self, parent: NodeId, dice: &mut Dice<'_>) -> Result<NodeId, Error> {
        let opacity = if dice.one_in(3) { 0.75 } else { 1.0 };
        let (map, colors) =
            (self.add(parent, Group::new().opacity(opacity))?, [dice.color(), dice.color()]);
        let mut rng = fastrand::Rng::with_seed(dice.byte().into());
        for index in 0..dice.pick(&[60, 200]) {
            let corner = Point::new(rng.f64() * 256.0, rng.f64() * 176.0);
            let triangle = Path::polygon([corner, corner + (25.0, 3.0), corner + (9.0, 21.0)]);
            let id = self
                .scene
                .add(map, Shape::new(triangle).fill(colors[index % 2]).stroke(1.0, Color::BLACK))?;
            self.ids.extend((index % 29 == 0).then_some(id));
        }
        Ok(map)
    }

    fn add_list(&mut self, parent: NodeId, dice: &mut Dice<'_>) -> Result<NodeId, Error> {
        // Two of the narrow ones fit side by side.
        let (left, right) = dice.pick(&[(0.0, 230.0), (0.0, 230.0), (0.0, 124.0), (124.0, 250.0)]);
        let frame = Rect::new(
            left + dice.number(0.0, 30.0),
            dice.number(0.0, 30.0),
            right,
            dice.number(120.0, 200.0),
        );
        let frame = Path::from(frame.to_rounded_rect(dice.pick(&[0.0, 0.0, 7.0])));
        let frame = if dice.one_in(2) {
            frame
        } else {
            kurbo::Shape::bounding_box(&frame.to_bez_path()).into()
        };
        match dice.below(6) {
            0 => {}
            1 => {
                _ = self.add(
                    parent,
                    Shape::new(frame.clone())
                        .fill(opaque(dice))
                        .stroke(dice.stroke(), dice.color()),
                )?
            }
            _ => _ = self.add(parent, Shape::new(frame.clone()).fill(opaque(dice)))?,
        }
        let pane = self.add(parent, Group::new().clip(Clip::new(frame.clone())))?;
        let list = self.add(pane, Group::new())?;
        self.lists.push(list);
        for row in -1..4 {
            self.add_card(
                list,
                Rect::from_origin_size((left + 34.0, 50.0 * f64::from(row)), (150.0, 40.0)),
                dice,
            )?;
        }
        if dice.one_in(6) {
            let hole = Shape::new(Circle::new(spot(dice), 30.0)).fill(Color::BLACK);
            self.add(list, hole.blend(dice.pick(&[Compose::DestOut, Compose::Xor])))?;
        }
        if dice.one_in(3) {
            self.add(parent, Shape::new(frame).stroke(dice.stroke(), dice.color()))?;
        }
        self.add(parent, Shape::new(Rect::new(220.0, 40.0, 226.0, 80.0)).fill(dice.color()))
    }

    fn add_card(
        &mut self,
        parent: NodeId,
        rect: Rect,
        dice: &mut Dice<'_>,
    ) -> Result<NodeId, Error> {
        let card = Group::new().transform(Affine::translate(rect.origin().to_vec2()));
        let deviation = dice.number(0.5, 4.0) as f32;
        let card = match dice.below(8) {
            0 | 1 => card,
            2 => card.filter(Filter::blur(deviation)),
            _ => card.filter(Filter::drop_shadow(
                dice.number(-3.0, 3.0) as f32,
                2.0,
                deviation,
                dice.color(),
            )),
        };
        let card = self.add(parent, card)?;
        let body =
            Shape::new(rect.size().to_rounded_rect(dice.number(0.0, 9.0))).fill(opaque(dice));
        self.add(card, if dice.one_in(2) { body.stroke(1.0, Color::BLACK) } else { body })?;
        for x in [14.0, 26.0, 38.0] {
            self.scene.add(
                card,
                Shape::new(self.icon.clone())
                    .fill(Color::BLACK)
                    .transform(Affine::translate((x, 20.0))),
            )?;
        }
        let text =
            Shape::text(&label(dice)).fill(dice.color()).transform(Affine::translate((50.0, 12.0)));
        let text = self.add(card, text)?;
        self.labels.push(text);
        Ok(card)
    }

    fn add_mark(&mut self, parent: NodeId, dice: &mut Dice<'_>) -> Result<NodeId, Error> {
        let from = spot(dice);
        let shape = Shape::new(mark(dice, from));
        let shape = match dice.below(6) {
            0 => shape.fill(dice.paint(1)),
            1 => shape.stroke(dice.stroke(), dice.color()),
            2 | 3 => shape.fill(dice.color()),
            _ => shape.fill(dice.color()).stroke(dice.stroke(), dice.color()),
        };
        self.add(parent, shape).inspect(|&id| self.marks.push(id))
    }
}
