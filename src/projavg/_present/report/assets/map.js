// Drawing precincts on a canvas. A view is {x, y, scale}: the map's point at the canvas's centre,
// and the pixels to a map unit.

class Geometry {
  constructor(shapes) {
    Object.assign(this, shapes);
    this.paths = study.ids.map(() => new Path2D());
    this.boxes = study.ids.map(() => [Infinity, Infinity, -Infinity, -Infinity]);
    this.ringOwners.forEach((owner, ring) => {
      const path = this.paths[owner];
      const box = this.boxes[owner];
      for (let i = this.ringStarts[ring]; i < this.ringStarts[ring + 1]; i++) {
        const [x, y] = this.point(i);
        if (i === this.ringStarts[ring]) path.moveTo(x, y);
        else path.lineTo(x, y);
        box.splice(0, 4, Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y));
      }
    });
  }

  point(i) {
    return [this.vertices[2 * i], this.vertices[2 * i + 1]];
  }

  // The segments between different groups, once each. Group -1 is the outside.
  borders(groupOf) {
    const path = new Path2D();
    this.ringOwners.forEach((owner, ring) => {
      let drawing = false;
      for (let i = this.ringStarts[ring]; i < this.ringStarts[ring + 1] - 1; i++) {
        const onBorder = groupOf(owner) > (this.across[i] < 0 ? -1 : groupOf(this.across[i]));
        if (onBorder && !drawing) path.moveTo(...this.point(i));
        if (onBorder) path.lineTo(...this.point(i + 1));
        drawing = onBorder;
      }
    });
    return path;
  }

  // One path for each key that `keyOf` gives a precinct.
  merged(keyOf) {
    const groups = new Map();
    this.paths.forEach((path, precinct) => {
      const key = keyOf(precinct);
      if (!groups.has(key)) groups.set(key, new Path2D());
      groups.get(key).addPath(path);
    });
    return groups;
  }

  fills(values, scale) {
    const shade = shader(scale);
    return this.merged((precinct) => shade(values[precinct]));
  }

  precinctAt(context, x, y) {
    context.resetTransform();
    return this.boxes.findIndex(([west, north, east, south], precinct) =>
      x >= west && x <= east && y >= north && y <= south
      && context.isPointInPath(this.paths[precinct], x, y));
  }

  wholeView(canvas) {
    const [width, height] = this.size;
    const scale = 0.96 * Math.min(canvas.clientWidth / width, canvas.clientHeight / height);
    return { x: width / 2, y: height / 2, scale };
  }
}

const geometry = study.shapes && new Geometry(study.shapes);
const HATCH_SPACING = 7;

function paint(canvas, view, { fills, borders, hatched, hatchedBorders, chosen }, lineWidth = 1.3) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const ratio = window.devicePixelRatio;
  Object.assign(canvas, { width: width * ratio, height: height * ratio });
  const context = canvas.getContext("2d");
  const scale = view.scale * ratio;
  context.setTransform(scale, 0, 0, scale, canvas.width / 2 - view.x * scale, canvas.height / 2 - view.y * scale);
  context.lineJoin = "round";

  const stroke = (path, colour, pixels) => {
    Object.assign(context, { strokeStyle: colour, lineWidth: pixels / view.scale });
    context.stroke(path);
  };
  for (const [colour, path] of fills) {
    context.fillStyle = colour;
    context.fill(path);
    stroke(path, colour, 0.5); // covers the seams between neighbours
  }
  if (hatched) {
    context.save();
    context.clip(hatched);
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    const lines = new Path2D();
    for (let x = 0; x < width + height; x += HATCH_SPACING) {
      lines.moveTo(x, 0);
      lines.lineTo(x - height, height);
    }
    Object.assign(context, { strokeStyle: "black", lineWidth: 0.7 });
    context.stroke(lines);
    context.restore();
    stroke(hatchedBorders, "black", 0.7);
  }
  stroke(borders, "black", lineWidth);
  if (chosen) {
    stroke(chosen, "white", 5);
    stroke(chosen, "#00794f", 2.5);
  }
  return context;
}
