// The bar above a timeline.

class Controls {
  span = element("span", { className: "muted span" });
  pointer = element("output");
  caption = element("div", { className: "caption", hidden: true });

  constructor(timeline) {
    this.timeline = timeline;
    this.ends = ["From", "To"].map((ariaLabel, end) =>
      element("input", { ariaLabel, spellcheck: false, onchange: () => this.take(end) }),
    );
    const buttons = element(
      "span",
      { className: "group" },
      button("−", "Zoom out", () => timeline.zoom(3)),
      button("+", "Zoom in", () => timeline.zoom(1 / 3)),
      button("←", "Earlier", () => timeline.pan(-0.5)),
      button("→", "Later", () => timeline.pan(0.5)),
      button("Back", "The view before", () => timeline.back()),
      button("All", "The whole run", () => timeline.show(0, timeline.endTick)),
    );
    const range = element("span", { className: "group" }, this.ends[0], "to", this.ends[1]);
    this.bar = element("div", { className: "bar" }, buttons, range, this.span, this.pointer, this.caption);
    const failures = timeline.failures.length ? " A red dotted line marks a failed expectation." : "";
    this.help = element(
      "p",
      { className: "muted help" },
      "Drag to zoom, or Ctrl and the wheel. Shift and drag moves; a double click shows all.",
      failures,
    );
  }

  take(end) {
    const input = this.ends[end];
    const tick = parseTime(input.value);
    input.setCustomValidity(Number.isNaN(tick) ? "Give a time such as 1:30:00, 90min or 160ms." : "");
    if (!input.reportValidity()) return;
    const [from, to] = this.timeline.window;
    // An end that passes the other takes it along.
    if (end === 0) this.timeline.show(tick, tick < to ? to : tick + to - from);
    else this.timeline.show(tick > from ? from : tick - (to - from), Math.min(tick, this.timeline.endTick));
  }

  update() {
    const { window } = this.timeline;
    this.ends.forEach((input, end) => {
      input.value = clock(window[end]).replace(/\.?0*$/, "");
      input.setCustomValidity("");
    });
    this.span.textContent = duration(window[1] - window[0]);
  }
}
