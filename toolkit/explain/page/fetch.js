// Everything about one fetch.

function texelTable(fetch) {
  const some = (test) => fetch.texels.some(test);
  const first = fetch.texels[0];
  const result = table([
    ["mip", (texel) => String(texel.mip), fetch.texture.mips > 1],
    ["face", (texel) => texel.face, "face" in first],
    ["slice", (texel) => String(texel.slice), fetch.texture.shape.endsWith("array")],
    ["before wrapping", (texel) => tuple(texel.unwrapped),
      some((texel) => String(texel.unwrapped) !== String(texel.address))],
    ["texel", (texel) => tuple(texel.address)],
    ["weight", (texel) => number(texel.weight)],
    ["value", (texel) => [swatch(texel.colour), tuple(texel.value)]],
    ["test", (texel) => (texel.comparison ? "passes" : "fails"), "comparison" in first],
    ["stored", (texel) => texel.stored ?? "none"],
    ["", (texel) => texel.notes.join(", ").replaceAll("_", " ")],
  ], fetch.texels);
  fetch.texels.forEach((texel, index) =>
    result.tBodies[0].rows[index].classList.toggle("idle", !texel.weight));
  return result;
}

function fetchDetail(fetch, thumbnails) {
  const texels = fetch.texels.length > 0 && texelTable(fetch);

  // Pointing at a texel in a panel lights its rows in the table, and the other way round.
  function highlight(outline, indices) {
    const nodes = [outline, ...indices.map((index) => texels.tBodies[0].rows[index])];
    const light = (isLit) => () => nodes.forEach((node) => node.classList.toggle("lit", isLit));
    for (const node of nodes) {
      node.addEventListener("pointerenter", light(true));
      node.addEventListener("pointerleave", light(false));
    }
  }

  return [
    ...fetch.notes.map(({ kind, text }) => note(kind, NOTE_LABELS[kind], text)),
    fetch.is_undrawn && note("rule", "No pictures",
      "The page has reached its size limit. Narrow the trace with --lines to see them."),
    fetch.panels && html("div", { class: "panels" },
      fetch.panels.map((panel) => mipPanel(panel, fetch, thumbnails, highlight)),
      fetch.samples && samplePanel(fetch)),
    fetch.panels && fetch.footprints.length > 0 && html("p", { class: "legend" },
      "Outlined: texels read, with their weights. Yellow: where it samples. Dashed: the mip's edge."),
    html("dl", {}, fetch.facts.flatMap(([label, text]) =>
      [html("dt", {}, label), html("dd", {}, text)])),
    texels && html("h3", {}, "Texels"),
    texels,
  ];
}
