// Draws the two interactive views from film and curves. Text from the user's files only ever goes
// into textContent or onto a canvas.

const element = id => document.getElementById(id);
const colour = (hue, alpha = 1) => `hsla(${(hue + 0.55) * 360}, 84%, 69%, ${alpha})`;
const mix = (a, b, t) => a + (b - a) * t;

// position is the frame on show, with a fraction while tokens are on their way.
let position = 0, playing = false;

// surface clears a canvas, and returns its context with the origin in the middle.
function surface(id) {
  const canvas = element(id), width = Math.max(80, canvas.clientWidth), height = Math.max(80, canvas.clientHeight), scale = devicePixelRatio;
  canvas.width = width * scale;
  canvas.height = height * scale;
  const pen = canvas.getContext("2d");
  pen.setTransform(scale, 0, 0, scale, canvas.width / 2, canvas.height / 2);
  Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round", lineCap: "round" });
  return { pen, width, height };
}

function write(pen, text, x, y, size, fill, maxWidth) {
  if (size < 6) return;
  pen.font = `600 ${size}px system-ui, sans-serif`;
  pen.fillStyle = fill;
  pen.fillText(text, x, y, maxWidth);
}

function labelAt(frame, place) {
  const label = film.labels[frame.tokens[place]];
  return frame.turned?.includes(place) ? ("-" + label).replace(/^--/, "") : label;
}

// A shape draws its background, and returns the box of a token at a place: [x, y, width, height, corner].
const shapes = {
  ring({ pen, width, height }, n) {
    const outer = Math.min(width, height) / 2 - 14, size = Math.max(2, Math.min(46, 2 * Math.PI * outer / (n + Math.PI) * 0.88));
    const radius = outer - size / 2, angle = place => (place - (film.turnstile - 1) / 2) / n * 2 * Math.PI - Math.PI / 2;
    for (const [from, to, extra, fill] of [[0, n, 8, "#1b243b"], [0, film.turnstile - 1, 20, "#ff5d6c"], [0, film.turnstile - 1, 15, "#3a2236"]]) {
      pen.beginPath();
      pen.arc(0, 0, radius, angle(from), angle(to));
      Object.assign(pen, { lineWidth: size + extra, strokeStyle: fill }).stroke();
    }
    return place => [radius * Math.cos(angle(place)), radius * Math.sin(angle(place)), size, size, size / 2];
  },
  stack({ width, height }, n) {
    const row = Math.min(34, (height - 50) / n);
    return (place, token) => [0, (place - (n - 1) / 2) * row + 20, mix(50, width * 0.8, film.hues[token]), row * 0.88, row / 2.5];
  },
  strip({ width, height }, n) {
    const columns = Math.min(n, Math.max(Math.floor(width / 56), Math.ceil(Math.sqrt(n * width / (height - 60)))));
    const rows = Math.ceil(n / columns), cell = Math.min(64, width / columns, (height - 50) / rows);
    return place => [(place % columns - (columns - 1) / 2) * cell, (Math.floor(place / columns) - (rows - 1) / 2) * cell + 20, cell * 0.9, cell * 0.9, cell / 6];
  },
};

function drawPuzzle() {
  const view = surface("puzzle"), { pen } = view, index = Math.ceil(position);
  const frame = film.frames[index], before = film.frames[Math.floor(position)], part = 1 - (index - position), eased = part * part * (3 - 2 * part);
  const box = shapes[film.shape](view, frame.tokens.length), was = [];
  before.tokens.forEach((token, place) => was[token] = place);
  frame.tokens.forEach((token, place) => {
    const from = box(was[token], token), [x, y, w, h, corner] = box(place, token).map((value, i) => mix(from[i], value, eased));
    pen.beginPath();
    pen.roundRect(x - w / 2, y - h / 2, w, h, corner);
    Object.assign(pen, { fillStyle: colour(0.85 * film.hues[token]) }).fill();
    write(pen, labelAt(frame, place), x, y + 1, Math.min(18, h * (film.shape === "stack" ? 0.7 : 0.46)), "#0b0f1a", w * 0.9);
  });
  const last = film.frames.at(-1).step, waypoint = film.waypoints.filter(w => w.step === frame.step).map(w => w.number).join(", ");
  const caption = waypoint ? `waypoint ${waypoint}` : frame.step === last ? "end" : frame.step === 0 ? "start" : "";
  if (film.shape === "ring") {
    write(pen, frame.move, 0, -10, 54, "#f2f5fb");
    write(pen, caption, 0, frame.move ? 36 : 0, 18, "#ffc857");
  } else {
    write(pen, `${frame.move}  ${caption}`.trim(), 0, 16 - view.height / 2, 20, caption ? "#ffc857" : "#f2f5fb", view.width);
  }
  element("scrub").value = index;
  element("where").textContent = `${frame.step} / ${last}`;
  element("state").textContent = frame.tokens.map((_, place) => labelAt(frame, place)).join(" ");
}

const camera = { turn: 0, tilt: 0.72, zoom: 1 };

function project([x, y, z]) {
  const { turn, tilt } = camera, up = y * Math.cos(tilt) - z * Math.sin(tilt), out = y * Math.sin(tilt) + z * Math.cos(tilt);
  return [x * Math.cos(turn) + out * Math.sin(turn), -up, out * Math.cos(turn) - x * Math.sin(turn)];
}

function drawSphere() {
  const { pen, width, height } = surface("sphere"), radius = (Math.min(width, height) / 2 - 4) * camera.zoom;
  const stroke = (points, strokeStyle, lineWidth) => {
    let down = false;
    pen.beginPath();
    for (const [x, y, depth] of points.map(project)) {
      if (depth >= 0) pen[down ? "lineTo" : "moveTo"](x * radius, y * radius);
      down = depth >= 0;
    }
    Object.assign(pen, { strokeStyle, lineWidth }).stroke();
  };
  const dot = (point, fillStyle, size) => {
    const [x, y, depth] = project(point);
    pen.beginPath();
    if (depth >= 0) pen.arc(x * radius, y * radius, size, 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle }).fill();
  };
  const shade = pen.createRadialGradient(-radius / 3, -radius / 3, 0, 0, 0, radius);
  shade.addColorStop(0, "#232f4f");
  shade.addColorStop(1, "#0e1424");
  pen.arc(0, 0, radius, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: shade }).fill();
  const on = (theta, phi) => [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)];
  const round = Array.from({ length: 121 }, (_, i) => i * Math.PI / 60);
  for (let line = 0; line < 12; line++) {
    stroke(round.map(angle => on(line * Math.PI / 12, angle)), "#33406066", 1);
    stroke(round.map(angle => on(angle, line * Math.PI / 12)), "#33406066", 1);
  }
  for (const { role, hue, points } of curves) {
    if (role === "cycle") {
      stroke(points, colour(hue, 0.4), 0.8);
      points.slice(0, 60).forEach(point => dot(point, colour(hue, 0.8), 1.2));
    } else if (role === "bridges") {
      stroke(points, "#ffffffaa", 1);
      points.forEach(point => dot(point, "#fff", 3));
    } else {
      const step = film.frames[Math.ceil(position)].step, now = points.findLast(point => point[3] <= step);
      stroke(points, "#0b0f1a", 4);
      stroke(points, "#ff5d6c", 2);
      dot(now, "#0b0f1a", 7);
      dot(now, "#ffc857", 5);
    }
  }
}

function draw() {
  drawPuzzle();
  drawSphere();
}

function seek(frame, play = false) {
  position = Math.max(0, Math.min(film.frames.length - 1, frame));
  playing = play && position < film.frames.length - 1;
  element("play").textContent = playing ? "Pause" : "Play";
  draw();
}

function togglePlay() {
  if (playing) return seek(Math.ceil(position));
  const perSecond = Math.max(4, film.frames.length / 40);
  let then = performance.now();
  seek(position < film.frames.length - 1 ? position : 0, true);
  requestAnimationFrame(function advance() {
    if (!playing) return;
    const now = performance.now();
    seek(position + (now - then) / 1000 * perSecond, true);
    then = now;
    requestAnimationFrame(advance);
  });
}

function start() {
  const last = film.frames.length - 1, globe = element("sphere");
  element("scrub").max = last;
  for (const { step, number } of film.waypoints) {
    const mark = element("track").appendChild(document.createElement("i"));
    mark.style.left = `calc(7px + (100% - 16px) * ${film.frames.findIndex(frame => frame.step >= step) / Math.max(1, last)})`;
    mark.title = `waypoint ${number}`;
  }
  element("scrub").oninput = event => seek(Number(event.target.value));
  element("back").onclick = () => seek(Math.ceil(position) - 1);
  element("forward").onclick = () => seek(Math.floor(position) + 1);
  element("play").onclick = togglePlay;
  onkeydown = event => {
    const button = { ArrowLeft: "back", ArrowRight: "forward", " ": "play" }[event.key];
    if (!button) return;
    event.preventDefault();
    element(button).onclick();
  };
  let held = null;
  globe.onpointerdown = event => { held = event; globe.setPointerCapture(event.pointerId); };
  globe.onpointerup = globe.onpointercancel = () => { held = null; };
  globe.onpointermove = event => {
    if (!held) return;
    camera.turn += (event.clientX - held.clientX) / 200 / camera.zoom;
    camera.tilt += (event.clientY - held.clientY) / 200 / camera.zoom;
    held = event;
    drawSphere();
  };
  globe.addEventListener("wheel", event => {
    event.preventDefault();
    camera.zoom = Math.max(1, Math.min(30, camera.zoom * Math.exp(-event.deltaY / 500)));
    drawSphere();
  }, { passive: false });
  onresize = draw;
  draw();
}

if (film) start();
