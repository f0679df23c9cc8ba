// Reads and draws vector tiles for page.js, which it comes before in the page of a folder that has them.

/**
 * @typedef {object} Feature
 * @property {number} kind One of POINT, LINE and POLYGON.
 * @property {Record<string, string | number>} properties
 * @property {Path2D} path In pixels of the tile, at 256 to a side.
 */

/**
 * @typedef {object} Look What the features of one zoom do not say of themselves.
 * @property {string} backdrop
 * @property {string} outline
 * @property {number} outlineWidth
 * @property {number} lineWidth
 */

const [POINT, LINE, POLYGON] = [1, 2, 3];

/**
 * Returns the whole numbers of a packed field of Protocol Buffers, one at each call, and says how far it has read.
 * @param {Uint8Array} bytes
 */
function varints(bytes) {
  const reader = {
    at: 0,
    next() {
      let value = 0;
      for (let unit = 1; ; unit *= 128) {
        const byte = bytes[reader.at++];
        value += (byte & 127) * unit;
        if (!(byte & 128)) return value;
      }
    },
  };
  return reader;
}

/**
 * Returns the fields of a message of Protocol Buffers: for each field's number, a list of numbers or of bytes.
 * @param {Uint8Array} bytes
 * @returns {any[][]}
 */
function fieldsOf(bytes) {
  const [VARINT, DOUBLE, FLOAT] = [0, 1, 5];
  /** @type {any[][]} */
  const fields = Array.from({ length: 16 }, () => []);
  for (const reader = varints(bytes); reader.at < bytes.length; ) {
    const key = reader.next();
    const [field, wireType] = [fields[key >> 3], key & 7];
    if (wireType === VARINT) {
      field.push(reader.next());
      continue;
    }
    const length = wireType === DOUBLE ? 8 : wireType === FLOAT ? 4 : reader.next();
    field.push(bytes.subarray(reader.at, reader.at + length));
    reader.at += length;
  }
  return fields;
}

/** @param {number} zigzag */
const signed = (zigzag) => (zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2);

/** @param {Uint8Array} bytes */
const decodeText = (bytes) => new TextDecoder().decode(bytes);

/** @param {Uint8Array} message */
function decodeValue(message) {
  const [, [text], [float], [double], [int], [uint], [sint]] = fieldsOf(message);
  if (text) return decodeText(text);
  if (float) return new DataView(float.buffer).getFloat32(float.byteOffset, true);
  if (double) return new DataView(double.buffer).getFloat64(double.byteOffset, true);
  return int ?? uint ?? signed(sint);
}

/**
 * @param {Uint8Array} commands
 * @param {number} pixelsInUnit
 * @param {number} radius The radius of a point's disc, or 0 if the feature is no point.
 */
function decodePath(commands, pixelsInUnit, radius) {
  const [MOVE, CLOSE] = [1, 7];
  const path = new Path2D();
  let [x, y] = [0, 0];
  for (const reader = varints(commands); reader.at < commands.length; ) {
    const word = reader.next();
    const command = word & 7;
    if (command === CLOSE) {
      path.closePath();
      continue;
    }
    for (let count = word >> 3; count > 0; count--) {
      x += signed(reader.next()) * pixelsInUnit;
      y += signed(reader.next()) * pixelsInUnit;
      if (command === MOVE) path.moveTo(x, y);
      else path.lineTo(x, y);
      if (radius) path.arc(x, y, radius, 0, 2 * Math.PI);
    }
  }
  return path;
}

/**
 * Yields the features of a Mapbox Vector Tile, in the order in which they are drawn.
 * @param {Uint8Array} tile
 * @returns {Generator<Feature>}
 */
function* decodeTile(tile) {
  const [, , , layers] = fieldsOf(tile);
  for (const layer of layers) {
    const [, , features, keyBytes, valueBytes, [extent = 4096]] = fieldsOf(layer);
    const [keys, values] = [keyBytes.map(decodeText), valueBytes.map(decodeValue)];
    for (const feature of features) {
      const [, , [tags], [kind], [commands]] = fieldsOf(feature);
      /** @type {Feature["properties"]} */
      const properties = {};
      for (const reader = varints(tags); reader.at < tags.length; ) {
        properties[keys[reader.next()]] = values[reader.next()];
      }
      const radius = kind === POINT ? Number(properties.radius) : 0;
      yield { kind, properties, path: decodePath(commands, 256 / extent, radius) };
    }
  }
}

/** @type {WeakMap<Element, Feature[]>} The features that each canvas shows. */
const featuresOf = new WeakMap();

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Feature[]} features
 * @param {Look} look
 */
function paint(pen, features, look) {
  pen.lineJoin = "round";
  const outlines = new Path2D();
  for (const { properties, path } of features.filter(({ kind }) => kind === POLYGON)) {
    // Adding bins up leaves no hairline where two meet. Regions, which have names, may overlap, and so are laid on.
    pen.globalCompositeOperation = "name" in properties ? "source-over" : "lighter";
    pen.fillStyle = String(properties.color);
    pen.fill(path);
    outlines.addPath(path);
  }
  pen.globalCompositeOperation = "source-over";
  /** @type {(path: Path2D, color: string, width: number) => void} */
  const stroke = (path, color, width) => {
    Object.assign(pen, { strokeStyle: color, lineWidth: width });
    if (width > 0) pen.stroke(path);
  };
  stroke(outlines, look.outline, look.outlineWidth);
  for (const { kind, properties, path } of features) {
    pen.fillStyle = String(properties.color);
    if (kind === LINE) stroke(path, pen.fillStyle, look.lineWidth);
    if (kind === POINT) pen.fill(path);
  }
}

/** @param {HTMLCanvasElement} canvas */
const penOf = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

/**
 * Returns a canvas, on which a tile is drawn once it has come.
 * @param {string} url
 * @param {Look} look
 */
// biome-ignore lint/correctness/noUnusedVariables: page.js calls it.
function vectorTile(url, look) {
  const canvas = document.createElement("canvas");
  canvas.width = canvas.height = Math.round(256 * devicePixelRatio);
  if (location.protocol === "file:") return canvas;
  fetch(url).then(async (response) => {
    if (!response.ok) return; // Blank tiles are not exported.
    const features = [...decodeTile(new Uint8Array(await response.arrayBuffer()))];
    featuresOf.set(canvas, features);
    const pen = penOf(canvas);
    pen.scale(canvas.width / 256, canvas.height / 256);
    paint(pen, features, look);
    pen.resetTransform();
  });
  return canvas;
}

/**
 * Has a tip list the properties of the bin under the pointer.
 * @param {HTMLElement} map
 * @param {HTMLElement} tip
 */
// biome-ignore lint/correctness/noUnusedVariables: page.js calls it.
function showNumbers(map, tip) {
  if (location.protocol === "file:") {
    tip.textContent = "A page on disk may not read vector tiles. Put this folder on a web server.";
    tip.hidden = false;
    return;
  }
  /** @param {PointerEvent} event */
  const show = (event) => {
    const bin = [...map.querySelectorAll("canvas")].map((canvas) => binAt(canvas, event)).find(Boolean);
    const entries = Object.entries(bin?.properties ?? {}).filter(([name, value]) => name !== "color" && value !== "");
    tip.textContent = entries.map(([name, value]) => `${name}: ${value}`).join("\n");
    tip.hidden = !bin;
  };
  map.addEventListener("pointermove", show);
  map.addEventListener("pointerdown", show);
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {{x: number, y: number}} place On the screen.
 */
function binAt(canvas, place) {
  const box = canvas.getBoundingClientRect();
  const [x, y] = [place.x - box.x, place.y - box.y];
  if (x < 0 || y < 0 || x >= box.width || y >= box.height) return undefined;
  const pen = penOf(canvas);
  return featuresOf.get(canvas)?.findLast(({ kind, path }) => kind === POLYGON && pen.isPointInPath(path, x, y));
}
