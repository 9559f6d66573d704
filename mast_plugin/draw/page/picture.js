// Drawing a view as SVG that stands alone, so that it can be saved. It looks like the figures.

const [MARGIN, TOP, PITCH, FONT, LINE] = [10, 50, 13, 9, 13];
const [TREE_WIDTH, FOLD_WIDTH, LINKS_WIDTH] = [190, 20, 170];
const FAMILY = "DejaVu Sans,Verdana,sans-serif";
const ruler = document.createElement("canvas").getContext("2d");

function shape(parent, tag, attributes, text) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  parent?.append(element);
  return element;
}

function widthOf(text, size = FONT) {
  ruler.font = `bold 100px ${FAMILY}`;
  return (ruler.measureText(text).width * size) / 100;
}

function drawTree(svg, tree, rows, at, side) {
  const nodes = skeleton(tree, rows);
  const root = nodes.at(-1);
  const depthOf = ({ node, row }) => tree.depth[row?.isClade === false ? tree.parent[node] : node];
  const span = nodes.reduce((most, each) => Math.max(most, depthOf(each)), 0);
  const room = TREE_WIDTH - 4 - FOLD_WIDTH * rows.some((row) => row.size > 1);
  for (const each of nodes) {
    each.x = 4 + room * (span ? depthOf(each) / span : 1 - each.level / (root.level || 1));
    each.y = each.row ? each.row.y : (each.children[0].y + each.children.at(-1).y) / 2;
    each.ink = each.kept && Math.max(...each.inks) < sum(each.inks) ? AGREED : commonest(each.inks);
    if (each.row) each.row.x = each.row.size === 1 && !span ? (each.x = TREE_WIDTH) : each.x;
  }
  const [back, front] = [0, 1].map(() => shape(svg, "g", { fill: "none" }));
  for (const { x, y, children } of [{ x: 0, y: root.y, children: [root] }, ...nodes]) {
    for (const child of children) {
      const [layer, isOwn] = [child.ink === AGREED ? front : back, child.row?.isClade !== false];
      const stroke = child.ink === UNSHARED ? data.faint : data.colours[child.ink];
      const pen = { stroke, "stroke-width": child.ink === DROPPED ? 0.6 : 1.2 };
      const weak = isOwn && tree.weak.has(child.node);
      shape(
        layer, "path", { d: `M${at(x)} ${y}V${child.y}${weak ? "" : `H${at(child.x)}`}`, ...pen }
      );
      if (weak) {
        const faint = { class: "weak", stroke: data.faint, "stroke-dasharray": 1.2 };
        shape(layer, "path", { d: `M${at(x)} ${child.y}H${at(child.x)}`, ...faint });
      }
      if (isOwn && tree.supports[child.node]) {
        const place = { x: at(child.x - 1), y: child.y - 2, "text-anchor": side ? "start" : "end" };
        shape(svg, "text", {...place, "font-size": 5.5 }, tree.supports[child.node]);
      }
    }
  }
  if (span) {
    const [length, y] = [Number((span / 4).toPrecision(1)), rows.at(-1).bottom + 10];
    const end = 4 + (room * length) / span;
    shape(svg, "path", { d: `M${at(4)} ${y}H${at(end)}`, stroke: "#222" });
    shape(svg, "text", { x: at(end + 3), y: y + 3, "text-anchor": side ? "end" : "start" }, length);
  }
}

function drawRow(svg, row, at, side, width) {
  const { top, bottom, y, size } = row;
  const [colour, end] = [data.colours[row.ink], row.x + (size > 1) * FOLD_WIDTH];
  const box = (x0, x1, y0, y1) => `M${at(x0)} ${y0}H${at(x1)}V${y1}H${at(x0)}Z`;
  if (row.isMarked)
    shape(
      svg, "path",
      { class: "marked", d: box(end, width, top, bottom), fill: data.found, opacity: 0.5 }
    );
  const style = {
    "font-weight": row.status === AGREED ? 700 : 400,
    "font-style": row.status === UNSHARED ? "italic" : "normal"
  };
  const place = { x: at(end + 3), y: y + 3, "text-anchor": side ? "end" : "start" };
  shape(svg, "text", {...place, ...style, fill: colour }, row.label);
  if (size === 1) {
    const d = row.status === DROPPED ? "m-2-2l4 4m0-4l-4 4" : "m-2 0a2 2 0 1 0 4 0a2 2 0 1 0-4 0";
    shape(
      svg, "path",
      { d: `M${at(width)} ${y}${d}`, stroke: colour, fill: row.status ? "#fff" : colour }
    );
    return;
  }
  const d = row.isClade ? `M${at(row.x)} ${y}L${at(end)} ${top + 1}V${bottom - 1}Z`
                        : box(row.x, end, top + 2, bottom - 2);
  shape(svg, "path", {
    d,
    stroke: colour,
    "stroke-width": 0.5,
    fill: colour,
    "fill-opacity": row.ink < FIRST_HUE ? 0.3 : 0.8
  });
  row.inks.forEach((count, ink) => {
    const from = top + 1 + row.unit * sum(row.inks.subarray(0, ink));
    if (count)
      shape(
        svg, "path",
        { d: box(width - 3, width, from, from + row.unit * count), fill: data.bars[ink] }
      );
  });
}

function drawBundle(svg, { spans: [left, right], ink, kept, rows }, x0, x1) {
  const curve = (xa, ya, xb, yb) =>
    `${xa} ${ya}C${xa + 0.4 * (xb - xa)} ${ya} ${xb - 0.4 * (xb - xa)} ${yb} ${xb} ${yb}`;
  const [colour, isMarked] = [data.colours[ink], rows.every((row) => row.isMarked)];
  const d = `M${curve(x0, left[0], x1, right[0])}`;
  if (left.length > 1) {
    const opacity = ink >= FIRST_HUE || (isMarked && !kept) ? 0.7 : kept ? 0.25 : 0.13;
    return shape(
      svg, "path", { d: `${d}L${curve(x1, right[1], x0, left[1])}Z`, fill: colour, opacity }
    );
  }
  const pen = {
    stroke: colour,
    "stroke-width": isMarked ? 2
      : ink === DROPPED      ? 0.6
                             : 1.1,
    "stroke-dasharray": kept ? "none" : "4 2"
  };
  return shape(
    svg, "path", { d, fill: "none", opacity: ink === AGREED && !isMarked ? 0.5 : 1, ...pen }
  );
}

/** Return the picture of a view, with its rows for each tree, and its bundles of links. */
function draw(view) {
  const rows = view.folds.map(
    (folds) => folds.cuts.slice(1).map((to, row) => describeRow(folds, folds.cuts[row], to))
  );
  const heights = rows.map((own) => {
    const [folded, folds] =
      [sum(own.map((row) => row.size - 1)), own.filter((row) => row.size > 1).length];
    return own.map((row) => 1 + ((row.size - 1) * Math.min(folds / 2, folded)) / (folded || 1));
  });
  const height = PITCH * Math.max(...heights.map(sum));
  const widths = rows.map(
    (own) => TREE_WIDTH + 16 + own.reduce((most, row) => Math.max(most, widthOf(row.label)), 0)
  );
  const hues =
    data.hues.map((hue) => (hue.length ? hue : `Move ${hue}: ${data.moves[hue - 1]?.words ?? ""}`));
  const legend = [...data.statuses, ...hues, ...data.notes].map((line) => visible(line, 160));
  const width =
    Math.max(sum(widths) + LINKS_WIDTH, ...legend.map((line) => widthOf(line, 8) + 16)) +
    2 * MARGIN;
  const whole = TOP + height + LINE * (legend.length + 2);
  const svg = shape(
    null, "svg", { viewBox: `0 0 ${width} ${whole}`, "font-family": FAMILY, "font-size": FONT }
  );
  svg.style.whiteSpace = "pre";
  shape(svg, "rect", { width, height: whole, fill: "#fff" });
  shape(svg, "text", { x: MARGIN, y: MARGIN + 9, "font-size": 10.5 }, data.title);
  const ribbons = shape(svg, "g", { id: "links" });
  for (const [side, own] of rows.entries()) {
    const [at, unit] =
      [(x) => (side ? width - MARGIN - x : MARGIN + x), height / sum(heights[side])];
    const name = {
      x: at(0),
      y: TOP - 7,
      "font-weight": 700,
      "text-anchor": side ? "end" : "start"
    };
    shape(svg, "text", name, visible(trees[side].name));
    for (const position of view.marked[side])
      own[view.folds[side].rowOf(position)].marks =
        1 + (own[view.folds[side].rowOf(position)].marks ?? 0);
    own.forEach((row, number) => {
      const [top, tall] = [own[number - 1]?.bottom ?? TOP, unit * heights[side][number]];
      Object.assign(row, {
        side,
        number,
        top,
        bottom: top + tall,
        y: top + tall / 2,
        isMarked: 2 * row.marks > row.size
      });
      Object.assign(row, {
        unit: row.size > 1 ? (tall - 2) / row.size : 0,
        left: Math.min(at(0), at(widths[side])),
        width: widths[side]
      });
    });
    drawTree(svg, trees[side], own, at, side);
    for (const row of own) drawRow(svg, row, at, side, widths[side]);
  }
  const bundles = bundlesOf(view, rows);
  for (const bundle of bundles)
    bundle.path = drawBundle(ribbons, bundle, MARGIN + widths[0], width - MARGIN - widths[1]);
  legend.forEach((line, ink) => {
    const [y, isKey] = [TOP + height + LINE * (ink + 2), ink < FIRST_HUE + hues.length];
    if (isKey)
      shape(svg, "rect", { x: MARGIN, y: y - 6, width: 12, height: 6, fill: data.bars[ink] });
    shape(
      svg, "text", { x: MARGIN + 16 * isKey, y, "font-size": 8, fill: isKey ? "#222" : "#707070" },
      line
    );
  });
  return { svg, rows, bundles, width };
}
