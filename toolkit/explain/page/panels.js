// Pictures: the target with its pixel marked, and zoomed mips with footprints on them.
// One unit of a drawing is one texel.

function image(png, x, y, width, height) {
  return svg("image", {
    href: `data:image/png;base64,${png}`, x, y, width, height, preserveAspectRatio: "none",
  });
}

// Stays visible on any colour.
function marker(tag, attributes) {
  return ["halo", "marker"].map((name) => svg(tag, { ...attributes, class: name }));
}

function markedPicture(picture, [x, y], label) {
  const [width, height] = picture.size;
  return svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label },
    image(picture.png, 0, 0, width, height),
    marker("circle", { cx: x, cy: y, r: Math.max(width, height) / picture.rings }));
}

function box(x, y, width, height) {
  return `M${x} ${y}h${width}v${height}h${-width}z`;
}

function range(first, count) {
  return Array.from({ length: count }, (_, n) => first + n);
}

function gridAndAxes([left, top], [width, height], fontSize) {
  const columns = range(0, width), rows = range(0, height);
  const every = Math.ceil(width / 8);
  const label = (x, y, value) =>
    svg("text", { class: "axis", x, y, "font-size": fontSize }, String(value));
  return [
    svg("path", {
      class: "grid",
      d: columns.map((x) => `M${x} 0v${height}`).join("") +
        rows.map((y) => `M0 ${y}h${width}`).join(""),
    }),
    ...columns.filter((x) => (left + x) % every === 0)
      .map((x) => label(x + 0.5, -fontSize, left + x)),
    ...rows.filter((y) => (top + y) % every === 0)
      .map((y) => label(-1.6 * fontSize, y + 0.5, top + y)),
  ];
}

// Dims what lies beyond the mip, and draws the mip's edge where it crosses the window.
function beyondTheMip(panel) {
  const [width, height] = panel.window;
  const inside = box(-panel.origin[0], -panel.origin[1], ...panel.size);
  return svg("svg", { width, height, viewBox: `0 0 ${width} ${height}` },
    svg("path", { class: "outside", d: box(-1e5, -1e5, 2e5, 2e5) + inside }),
    svg("path", { class: "edge", d: inside }));
}

// Several probes may read one texel: a cell sums their weights.
function cellsOf(panel, fetch) {
  const cells = new Map();
  for (const index of panel.texels) {
    const texel = fetch.texels[index];
    const [x, y = 0] = texel.unwrapped.map((value, axis) => value - panel.origin[axis]);
    const key = `${x},${y}`;
    if (!cells.has(key)) cells.set(key, { x, y, weight: 0, indices: [], texel });
    cells.get(key).weight += texel.weight;
    cells.get(key).indices.push(index);
  }
  return [...cells.values()];
}

// Weights are written out where they fit, and are otherwise discs of that area.
function drawCells(cells, span, probes, highlight) {
  const heaviest = Math.max(...cells.map((cell) => cell.weight));
  const outlines = cells.map((cell) => {
    const outline = svg("rect", {
      class: "texel", x: cell.x, y: cell.y, width: 1, height: 1, fill: cell.texel.colour,
    }, svg("title", {}, `weight ${number(cell.weight)}`));
    outline.classList.toggle("idle", !cell.weight);
    outline.classList.toggle("absent", cell.texel.notes.includes("cube_corner"));
    highlight(outline, cell.indices);
    return outline;
  });
  // A weight moves aside where a probe would cover it.
  const middle = (x, y) => {
    const near = probes.find(([u, v]) => Math.abs(u - x - 0.5) < 0.4 && Math.abs(v - y - 0.5) < 0.2);
    return y + (!near ? 0.5 : near[1] > y + 0.5 ? 0.24 : 0.76);
  };
  const weights = cells.map(({ x, y, weight }) => span <= 6
    ? svg("text", {
      class: "weight", x: x + 0.5, y: middle(x, y), "font-size": 0.24, "stroke-width": 0.06,
    }, percent(weight))
    : svg("circle", {
      class: "share", cx: x + 0.5, cy: y + 0.5, r: 0.36 * Math.sqrt(weight / heaviest || 0),
    }));
  return { outlines, weights };
}

// Where the fetch samples, in the panel's texels.
function findProbes(panel, fetch) {
  const footprints = new Set(panel.texels.map((index) => fetch.texels[index].footprint));
  return [...footprints].filter((index) => index !== undefined).map((index) => {
    const [x, y = 0.5] = fetch.footprints[index].position.map(Number);
    return [x, y].map((at, axis) => at - panel.origin[axis] + (fetch.operands.offset?.[axis] ?? 0));
  }).filter(([x, y]) => Number.isFinite(x + y));
}

function panelFigure(title, subtitle, thumbnail, drawing) {
  return html("figure", { class: "panel" },
    html("figcaption", {},
      html("div", {}, html("b", {}, title), html("span", { class: "faint" }, subtitle)),
      thumbnail),
    drawing);
}

function mipPanel(panel, fetch, thumbnails, highlight) {
  const [width, height] = panel.window;
  const span = Math.max(width, height), fontSize = span / 28;
  const cells = cellsOf(panel, fetch);
  const probes = findProbes(panel, fetch);
  const { outlines, weights } = drawCells(cells, span, probes, highlight);
  const view = [-3.4 * fontSize, -2 * fontSize, width + 3.6 * fontSize, height + 2.2 * fontSize];
  const drawing = svg("svg", { viewBox: view.join(" "), role: "img", "aria-label": panel.title },
    image(panel.png, 0, 0, width, height), gridAndAxes(panel.origin, panel.window, fontSize),
    beyondTheMip(panel), outlines, weights,
    probes.map(([cx, cy]) => svg("circle", { class: "probe", r: span / 75, cx, cy })));

  const share = cells.reduce((sum, cell) => sum + cell.weight, 0);
  const isFiltered = !fetch.op.startsWith("gather") && fetch.footprints.length > 0;
  const centre = panel.origin.map((value, axis) => value + panel.window[axis] / 2);
  const whole = { png: thumbnails[panel.thumbnail], size: panel.size, rings: 7 };
  return panelFigure(panel.title,
    panel.size.join(" × ") + (isFiltered ? ` · ${percent(share)} of the result` : ""),
    markedPicture(whole, centre, "Where this is in the mip"), drawing);
}

// The samples of one pixel, where they lie in it. A unit is 1/16 pixel.
function samplePanel(fetch) {
  const lines = range(-7, 15).map((n) => `M${n} -8v16M-8 ${n}h16`).join("");
  const radius = fetch.samples.length > 8 ? 1 : 1.5;
  const drawing = svg("svg", { viewBox: "-9.5 -9.5 19 19", role: "img", "aria-label": "Samples" },
    svg("path", { class: "pixel", d: box(-8, -8, 16, 16) + lines }),
    fetch.samples.flatMap(({ position, colour }, index) => {
      const [x, y] = position.map((value) => 16 * value);
      const isRead = index === fetch.operands.sample;
      return [
        svg("circle", {
          class: isRead ? "sample read" : "sample", cx: x, cy: y, r: radius, fill: colour,
        }),
        svg("text", { class: "weight", x, y, "font-size": radius, "stroke-width": 0.25 },
          String(index)),
      ];
    }));
  return panelFigure(`Inside texel ${tuple(fetch.texels[0].address)}`,
    `sample ${fetch.operands.sample} of ${fetch.samples.length}`, null, drawing);
}
