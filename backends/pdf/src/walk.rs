//! The walk through groups and instances, with their effects.

use std::collections::HashSet;
use std::sync::Arc;

use pdf_writer::types::MaskType;
use pdf_writer::{Filter, Finish, Ref, TextStr};
use runslice::kurbo::{Affine, Rect};
use runslice::{Color, Error, Mask, MaskKind, Mix, Node, NodeId, Path, Scene};
use runslice_vector::{Coloring, Excerpt, Prefix, Sight, Tint, control_box, graphs, underlay};

use crate::builder::{Builder, Compositing, Context, Key};
use crate::file::{deflated, rectangle};
use crate::stream::Stream;

impl Builder<'_> {
    /// Writes all but the fonts.
    pub(crate) fn page(&mut self, scene: &Scene) -> Result<(), Error> {
        let background = self.job.page.view.background;
        let context =
            Context { background, ..Context::nested(scene, self.job.sight(), Coloring::default()) };
        let area = self.shown(context.sight);
        let mut stream = Stream::new(area);
        self.scene(&context, &mut stream)?;

        let [catalog, pages, page, content, info] = [(); 5].map(|()| self.file.reserve());
        let pdf = &mut self.file.pdf;
        pdf.catalog(catalog).pages(pages);
        pdf.document_info(info).producer(TextStr("runslice"));
        pdf.pages(pages).kids([page]).count(1);
        let mut writer = pdf.page(page);
        writer.parent(pages).media_box(rectangle(area)).contents(content);
        writer.group().transparency().isolated(true).color_space().device_rgb();
        stream.list_resources(writer.resources());
        writer.finish();
        pdf.stream(content, &deflated(stream.content.as_bytes())).filter(Filter::FlateDecode);
        Ok(())
    }

    /// Writes all of a scene, on a layer that has nothing else.
    pub(crate) fn scene(
        &mut self,
        context: &Context<'_>,
        stream: &mut Stream,
    ) -> Result<(), Error> {
        let prefix = Prefix::of(context.scene, None, context.background)?;
        if prefix.is_none() && context.background.components[3] > 0.0 {
            stream.content.save_state();
            self.set_compositing(Compositing::faded(context.background.components[3]), stream);
            stream.set_fill(context.background);
            stream.rect(self.shown(context.sight)).fill_nonzero().restore_state();
        }
        self.layer(prefix, [context.scene.root()], context, stream)
    }

    /// Writes the nodes of a layer, with pixels for its prefix.
    fn layer(
        &mut self,
        prefix: Option<Box<Prefix>>,
        members: impl IntoIterator<Item = NodeId>,
        context: &Context<'_>,
        stream: &mut Stream,
    ) -> Result<(), Error> {
        let replaced = prefix.map(|prefix| self.prefix(prefix, context, stream)).transpose()?;
        let context = &Context { replaced: replaced.as_ref().or(context.replaced), ..*context };
        for id in members {
            self.node(id, context, stream)?;
        }
        Ok(())
    }

    /// Returns the nodes that its pixels stand in for.
    #[inline(never)]
    fn prefix(
        &mut self,
        prefix: Box<Prefix>,
        context: &Context<'_>,
        stream: &mut Stream,
    ) -> Result<HashSet<NodeId>, Error> {
        self.picture(prefix.excerpt, context, "Porter-Duff operators", stream)?;
        Ok(prefix.nodes)
    }

    fn node(&mut self, id: NodeId, parent: &Context<'_>, stream: &mut Stream) -> Result<(), Error> {
        let node = parent.scene.node(id)?;
        let context = &parent.under(node.transform());
        if !node.is_visible()
            || node.opacity() == 0.0
            || !context.sight.transform.inverse().is_finite()
        {
            return Ok(());
        }
        if parent.replaced.is_some_and(|replaced| replaced.contains(&id)) {
            return self.unseen_text_in(id, context, stream);
        }
        self.job.enter()?;
        if self.open_clip(node, context, stream)? {
            match node.is_isolated() {
                true => self.isolated(id, context, stream)?,
                false => self.content(id, context, stream)?,
            }
            node.clip().inspect(|_| _ = stream.content.restore_state());
        }
        self.job.leave();
        Ok(())
    }

    /// Returns whether anything of the node can show. If so, and it has a clip, the state is saved.
    #[inline(never)]
    fn open_clip(
        &mut self,
        node: &Node,
        context: &Context<'_>,
        stream: &mut Stream,
    ) -> Result<bool, Error> {
        let Some(clip) = node.clip() else { return Ok(true) };
        let transform = self.to_stream(context.sight) * clip.transform;
        if !control_box(&clip.path, transform)
            .is_some_and(|it| it.overlaps(self.shown(context.sight)))
        {
            return Ok(false);
        }
        stream.content.save_state();
        self.job.count_points(stream.path(&clip.path, transform, stream.step))?;
        stream.clip(clip.rule);
        Ok(true)
    }

    #[inline(never)]
    fn isolated(
        &mut self,
        id: NodeId,
        context: &Context<'_>,
        stream: &mut Stream,
    ) -> Result<(), Error> {
        let node = context.scene.node(id)?;
        let is_one_side = node.fill().is_some() != node.stroke().is_some();
        let has_only_opacity = node.mask().is_none()
            && node.filters().is_empty()
            && node.backdrop_filters().is_empty()
            && node.blend().mix == Mix::Normal;
        if is_one_side && has_only_opacity {
            return self.shape(id, node.opacity(), context, stream);
        }
        let mut layer = stream.sibling();
        if !node.backdrop_filters().is_empty() || !node.filters().is_empty() {
            self.filtered(id, context, &mut layer)?;
        } else {
            self.own_layer(id, context, &mut layer)?;
        }
        let mask = node.mask().filter(|_| layer.ink.is_some());
        let mask = mask.map(|mask| self.mask(mask, context, stream)).transpose()?;
        let compositing = Compositing { alpha: node.opacity(), mix: node.blend().mix, mask };
        self.lay(&layer, compositing, self.shown(context.sight), stream);
        Ok(())
    }

    /// Writes what an isolated node holds.
    fn own_layer(
        &mut self,
        id: NodeId,
        context: &Context<'_>,
        stream: &mut Stream,
    ) -> Result<(), Error> {
        let node = context.scene.node(id)?;
        if node.children().next().is_none() {
            return self.content(id, context, stream);
        }
        let prefix = Prefix::of(context.scene, Some(id), Color::TRANSPARENT)?;
        self.layer(prefix, node.children(), context, stream)
    }

    /// Writes a node's backdrop, and what it holds through its filters.
    #[inline(never)]
    fn filtered(
        &mut self,
        id: NodeId,
        context: &Context<'_>,
        stream: &mut Stream,
    ) -> Result<(), Error> {
        let Context { scene, sight, .. } = *context;
        let node = scene.node(id)?;
        if !node.backdrop_filters().is_empty() {
            let excerpt = Excerpt::backdrop(scene, id, context.background)?;
            self.picture(excerpt, context, "backdrop filters", stream)?;
        }
        let under = match &graphs(scene, id, context.pixel())?[..] {
            [] => return self.own_layer(id, context, stream),
            [only] => underlay(only),
            _ => None,
        };
        let Some(under) = under else {
            let excerpt = Excerpt::content(scene, id, node.filters(), context.pixel())?;
            self.picture(excerpt, context, "filters", stream)?;
            return self.unseen_text_in(id, context, stream);
        };
        // Only the shadow need be pixels.
        let runslice::filter::Rect { x, y, width, height } = under.region;
        let region = Rect::new(x.into(), y.into(), (x + width).into(), (y + height).into());
        let excerpt =
            Excerpt::content(scene, id, &[runslice::Filter::new(under)], context.pixel())?;
        self.picture(excerpt, context, "filters", stream)?;
        let mut content = stream.sibling();
        content.path(&Path::from(region), self.to_stream(sight), stream.step);
        content.clip(runslice::FillRule::NonZero);
        self.own_layer(id, context, &mut content)?;
        self.lay(&content, Compositing::faded(1.0), self.shown(sight), stream);
        Ok(())
    }

    fn content(
        &mut self,
        id: NodeId,
        context: &Context<'_>,
        stream: &mut Stream,
    ) -> Result<(), Error> {
        let node = context.scene.node(id)?;
        match node.instance_content() {
            _ if node.path().is_some() => self.shape(id, 1.0, context, stream),
            Some(content) => self.instances(id, content, context, stream),
            None => node.children().try_for_each(|child| self.node(child, context, stream)),
        }
    }

    #[inline(never)]
    fn instances(
        &mut self,
        id: NodeId,
        content: &Scene,
        context: &Context<'_>,
        stream: &mut Stream,
    ) -> Result<(), Error> {
        if let Some(excerpt) = Excerpt::of_erasing_copies(context.scene, id, context.pixel())? {
            return self.picture(excerpt, context, "Porter-Duff operators", stream);
        }
        let node = context.scene.node(id)?;
        for (index, &transform) in node.instance_transforms().iter().enumerate() {
            let instance = node.instance_colors().get(index).copied().or(context.coloring.instance);
            let coloring = Coloring { instance, ..context.coloring };
            let copy = Context::nested(content, context.sight.under(transform), coloring);
            self.node(content.root(), &copy, stream)?;
        }
        Ok(())
    }

    /// The dictionary of a node's mask. Its colours are written as greys, since PDF weighs them in another way.
    #[inline(never)]
    fn mask(&mut self, mask: &Mask, context: &Context<'_>, stream: &Stream) -> Result<Ref, Error> {
        let (kind, tint) = match mask.kind {
            MaskKind::Alpha => (MaskType::Alpha, Tint::None),
            MaskKind::LinearLuminance => (MaskType::Luminosity, Tint::LinearGray),
            _ => (MaskType::Luminosity, Tint::Gray),
        };
        let address = Arc::as_ptr(&mask.content).addr();
        let form =
            self.once(Key::Mask { address, tint, sight: bits_of(context.sight) }, |builder| {
                let mut layer = stream.sibling();
                let coloring = Coloring { instance: None, tint };
                let inside = &Context::nested(&mask.content, context.sight, coloring);
                if tint.suits(&mask.content) {
                    builder.scene(inside, &mut layer)?;
                } else {
                    let lacking = "masks that mix their colours in this way";
                    builder.picture(Excerpt::whole(&mask.content), inside, lacking, &mut layer)?;
                }
                // Readers differ on what an inverted mask is beyond its form.
                Ok(builder.form(&layer, builder.shown(context.sight)))
            })?;
        Ok(self.soft_mask(form, kind, mask.is_inverted))
    }
}

fn bits_of(Sight { transform, area }: Sight) -> [u64; 10] {
    let [a, b, c, d, e, f] = Affine::as_coeffs(transform);
    [a, b, c, d, e, f, area.x0, area.y0, area.x1, area.y1].map(f64::to_bits)
}
