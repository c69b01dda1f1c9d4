// Shows a picture's frames, which export/site/picture.py packed. Nothing is computed here: the
// sliders, their readouts and the verdict are all set from one frame, by `show`.
"use strict";

const PLAY_MILLISECONDS = 250; // for each stop of the cursor
const KEY_STEPS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -5, PageUp: 5 };

async function unpack(path) {
  const script = Object.assign(document.createElement("script"), { src: path });
  await new Promise((onload, onerror) => document.head.append(Object.assign(script, { onload, onerror })));
  const bytes = Uint8Array.from(atob(script.frames), (letter) => letter.charCodeAt(0));
  script.remove();
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

const least = (items, cost) => items.reduce((best, x) => (cost(x) < cost(best) ? x : best));

class Picture {
  constructor(element, data, group) {
    Object.assign(this, data, { element, group });
    this.inputs = this.all(".slider input");
    this.switches = this.all("[data-switch]").sort((a, b) => a.dataset.switch - b.dataset.switch);
    this.reveal = this.switches.findIndex((x) => x.matches(".reveal"));
    this.cursor = this.sliders.findIndex((x) => x.kind == "cursor");
    this.isTask = this.all(".task").length > 0;
    this.points = Object.keys(this.frames).map((key) => key.split(",").map(Number));
    this.lines = this.sliders.map((_, axis) => this.linesAlong(axis));
    this.setting = this.switches.map(() => 0);
    this.point = this.start;
    this.wrong = [];
    this.feedback = "";
    this.written = new Map();
  }

  all(selector) {
    return [...this.element.querySelectorAll(selector)];
  }

  // Returns each row of frames in which only this slider moves.
  linesAlong(axis) {
    const lines = new Map();
    for (const point of this.points) {
      const others = String(point.with(axis, 0));
      if (this.cursor >= 0 && axis != this.cursor && point[this.cursor] != this.start[this.cursor]) continue;
      if (!lines.has(others)) lines.set(others, []);
      lines.get(others).push(point);
    }
    return [...lines.values()].filter((x) => x.length > 1).map((x) => x.sort((a, b) => a[axis] - b[axis]));
  }

  // Returns the row that moves the other sliders least.
  lineFor(axis) {
    const gap = (x, i) => (i == axis ? 0 : Math.abs(x - this.point[i]) / this.sliders[i].values.length);
    return least(this.lines[axis], (line) => line[0].reduce((sum, x, i) => sum + gap(x, i), 0));
  }

  drag(axis, stop) {
    this.go(least(this.lineFor(axis), (x) => Math.abs(x[axis] - stop)), axis);
  }

  // Goes to the frame whose handle, in this panel, is nearest to the pointer.
  pull(panel, event) {
    const name = panel.dataset.slot, axes = this.drags[name], drawn = panel.querySelector("svg");
    if (!drawn) return;
    const to = new DOMPoint(event.clientX, event.clientY).matrixTransform(drawn.getScreenCTM().inverse());
    const setting = this.unpressed(), handle = (point) => this.frames[point].looks[setting]?.handles?.[name];
    const held = (at) => this.points.filter((x) => x.every((stop, i) => axes.includes(i) || stop == at[i]) && handle(x));
    const here = held(this.cursor < 0 ? this.point : this.point.with(this.cursor, this.start[this.cursor]));
    const points = here.length > 1 ? here : held(this.start);
    if (points.length) this.go(least(points, (x) => Math.hypot(handle(x)[0] - to.x, handle(x)[1] - to.y)), ...axes);
  }

  // Returns whether there was a stop to go to.
  step(axis, by) {
    const ahead = this.lineFor(axis).filter((x) => (x[axis] - this.point[axis]) * by > 0);
    if (by < 0) ahead.reverse();
    if (ahead.length) this.go(ahead[Math.min(Math.abs(by), ahead.length) - 1], axis);
    return ahead.length > 0;
  }

  // The `axes` are the sliders that were meant to move. Any other that must is named.
  go(point, ...axes) {
    const moved = this.sliders.flatMap((_, i) => (i != this.cursor && point[i] != this.point[i] ? [i] : []));
    if (!axes.includes(this.cursor)) this.stop();
    this.point = point;
    if (moved.length) {
      const others = moved.filter((i) => axes.length && !axes.includes(i));
      const named = others.map((i) => `${this.sliders[i].label} = ${this.sliders[i].values[point[i]]}`);
      if (others.length || String(axes) != this.lastAxes) this.remark(others.length ? `Moved to ${named.join(", ")}, the nearest drawn.` : "");
      this.lastAxes = String(axes);
      this.setting = this.unpressed();
      if (this.isTask) this.mark([], ""); // an answer belongs to one position of the sliders
    }
    this.show();
    if (this.group.leader) return;
    this.group.leader = this;
    for (const other of this.group) if (other != this) other.follow(this);
    this.group.leader = null;
  }

  follow(leader) {
    const stops = this.sliders.map((x) => (x.link === null ? undefined : leader.point[leader.sliders.findIndex((y) => y.link === x.link)]));
    const axis = stops.findIndex((x, i) => x !== undefined && x != this.point[i]);
    if (axis < 0) return;
    const points = this.points.filter((x) => this.cursor < 0 || x[this.cursor] == this.start[this.cursor]);
    const cost = (x) => x.reduce((sum, stop, i) => sum + (stops[i] === undefined ? 1 : 1e6) * Math.abs(stop - (stops[i] ?? this.point[i])), 0);
    this.go(least(points, cost), axis);
  }

  unpressed() {
    return this.setting.map((x, i) => (this.switches[i].matches(".button") ? 0 : x));
  }

  remark(words) {
    this.all(".remark")[0].textContent = words;
  }

  text(number) {
    return this.pieces[number].replace(/<!--(\d+)-->/g, (_, inner) => this.pieces[inner]);
  }

  show() {
    const frame = this.frames[this.point];
    const has = (setting) => setting in frame.looks;
    if (!has(this.setting)) this.setting = this.unpressed();
    const look = { ...frame.looks[this.setting] };
    for (const part of this.wrong) if (look.hinted && this.hints[part]) look[this.hints[part]] = look.hinted[this.hints[part]];
    const own = { meter: frame.meter, feedback: this.feedback, verdict: frame.error };
    for (const slot of this.all("[data-slot]")) {
      const name = slot.dataset.slot, html = name in look ? this.text(look[name]) : own[name] ?? "";
      if (this.written.get(slot) !== html) this.written.set(slot, (slot.innerHTML = html));
    }
    this.inputs.forEach((input, i) => {
      const value = this.sliders[i].values[this.point[i]], output = input.closest(".slider").querySelector("output");
      input.value = this.point[i];
      if (output) input.setAttribute("aria-valuetext", (output.value = value));
    });
    this.switches.forEach((control, i) => {
      if (control.matches("select")) control.selectedIndex = this.setting[i];
      else control.textContent = control.dataset[this.setting[i] ? "on" : "off"];
      control.disabled = control.matches(".button") && !has(this.setting.with(i, 1));
    });
    // What stands above a slider may grow but never shrinks, so that the slider stays under the hand.
    for (const part of this.all(".headline, .meter, .keys, .under")) part.style.minHeight = `${part.offsetHeight}px`;
  }

  mark(wrong, feedback) {
    Object.assign(this, { wrong, feedback });
    this.setting[this.reveal] = Number(Boolean(feedback) && !wrong.length);
  }

  check() {
    const answers = Object.fromEntries(this.all("[data-part]").map((x) => [x.dataset.part, x.value]));
    const marks = Object.entries(this.frames[this.point].marks ?? {}).map(([part, x]) => [part, x[answers[part] ?? ""]]);
    if (marks.some(([, x]) => !x)) this.mark([""], "<div>Answer all three parts first.</div>");
    else this.mark(marks.filter(([, x]) => !x[0]).map(([part]) => part), marks.map(([, x]) => this.text(x[1])).join(""));
    this.show();
  }

  play() {
    if (this.playing) return this.stop();
    if (!this.step(this.cursor, 1)) this.drag(this.cursor, 0);
    this.playing = setInterval(() => this.step(this.cursor, 1) || this.stop(), PLAY_MILLISECONDS);
    Object.assign(this.all(".play")[0], { textContent: "❚❚", ariaLabel: "Pause" });
  }

  stop() {
    if (!this.playing) return;
    this.playing = clearInterval(this.playing);
    Object.assign(this.all(".play")[0], { textContent: "▶\ufe0e", ariaLabel: "Play" });
  }

  leap(point, setting, words) {
    this.go(point);
    this.setting = [...setting];
    this.remark(words);
    this.show();
  }

  listen() {
    this.inputs.forEach((input, axis) => {
      input.oninput = () => this.drag(axis, input.valueAsNumber);
      input.onpointerdown = () => this.stop();
      input.onkeydown = (event) => {
        if (!(event.key in KEY_STEPS) || event.altKey || event.metaKey) return;
        event.preventDefault(); // the next stop along may have no frame
        this.step(axis, KEY_STEPS[event.key]);
      };
    });
    this.switches.forEach((control, i) => {
      const isMenu = control.matches("select");
      control[isMenu ? "onchange" : "onclick"] = () => {
        this.setting[i] = isMenu ? control.selectedIndex : 1 - this.setting[i];
        this.show();
      };
    });
    for (const panel of this.all(".panel").filter((x) => x.dataset.slot in this.drags)) {
      panel.classList.add("dragged");
      // A finger taps, so that it can still scroll the page.
      panel.onpointerdown = (event) => {
        if (event.pointerType == "touch" || event.button) return;
        panel.setPointerCapture(event.pointerId);
        this.pull(panel, event);
      };
      panel.onpointermove = (event) => event.pointerType != "touch" && panel.hasPointerCapture(event.pointerId) && this.pull(panel, event);
      panel.onclick = (event) => this.pull(panel, event);
    }
    const actions = {
      ".check": () => this.check(),
      ".play": () => this.play(),
      ".jump": () => this.leap(this.jump.point, this.jump.setting, this.jump.words),
      ".reset": () => this.leap(this.start, this.setting.map((x, i) => (i == this.reveal && !this.isTask ? x : 0)), ""),
    };
    for (const [selector, action] of Object.entries(actions)) for (const x of this.all(selector)) x.onclick = action;
    for (const control of this.all(":disabled")) control.disabled = false;
    let width = innerWidth;
    addEventListener("resize", () => {
      if (width != (width = innerWidth)) for (const part of this.all(".headline, .meter, .keys, .under")) part.style.minHeight = "";
    });
    this.show();
    this.element.classList.add("ready");
  }
}

// The pictures of one output may be linked, so they come to life together.
async function wake(output) {
  const elements = [...output.querySelectorAll(".picture")], group = [];
  try {
    const data = await Promise.all(elements.map((x) => unpack(x.dataset.frames)));
    group.push(...elements.map((x, i) => new Picture(x, data[i], group)));
    for (const picture of group) picture.listen();
  } catch (error) {
    for (const remark of output.querySelectorAll(".remark")) {
      remark.textContent = "The sliders cannot move: a file of the site is missing, or this browser is too old.";
    }
    throw error;
  }
}

const watcher = new IntersectionObserver(
  (entries) => entries.filter((x) => x.isIntersecting).forEach((x) => (watcher.unobserve(x.target), wake(x.target))),
  { rootMargin: "200% 0px" },
);
for (const output of document.querySelectorAll(".widgets")) watcher.observe(output);
