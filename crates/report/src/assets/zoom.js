// @ts-check
// Zooms and pans the maps.
const MOST_ZOOM = 32;

/** @type {(map: SVGSVGElement, switches: Element) => void} */
const enliven = (map, switches) => {
  const { width, height } = map.viewBox.baseVal;
  /** @type {SVGGElement | null} */
  const scale = map.querySelector(".scale");
  /** @type {Map<number, DOMPoint>} Where each pointer has taken hold of the map. */
  const grips = new Map();
  let left = 0, top = 0, zoom = 1;

  /** @type {(x: number, y: number) => void} */
  const show = (x, y) => {
    left = Math.min(Math.max(x, 0), width - width / zoom);
    top = Math.min(Math.max(y, 0), height - height / zoom);
    map.setAttribute("viewBox", `${left} ${top} ${width / zoom} ${height / zoom}`);
    map.style.setProperty("--shrink", String(1 / zoom));
    map.classList.toggle("zoomed", zoom > 1);
    scale?.setAttribute("transform", `translate(${left} ${top}) scale(${1 / zoom})`);
    scale?.lastElementChild?.replaceChildren(`${Number((Number(scale.dataset.km) / zoom).toPrecision(3))} km`);
  };
  /** @type {(factor: number, at?: {x: number, y: number}) => void} */
  const magnify = (factor, at = { x: left + width / zoom / 2, y: top + height / zoom / 2 }) => {
    const before = zoom;
    zoom = Math.min(Math.max(zoom * factor, 1), MOST_ZOOM);
    show(at.x - (at.x - left) * before / zoom, at.y - (at.y - top) * before / zoom);
  };
  /** @type {(event: MouseEvent) => DOMPoint} */
  const under = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM()?.inverse());

  const buttons = switches.appendChild(document.createElement("span"));
  /** @type {[string, string, number][]} */
  const actions = [["+", "Zoom in", 2], ["−", "Zoom out", 0.5], ["Reset", "Show the whole map", 0]];
  for (const [textContent, action, factor] of actions) {
    const title = `${action}. You can also double-click, drag, or scroll with Ctrl.`;
    buttons.append(Object.assign(document.createElement("button"), { textContent, title, onclick: () => magnify(factor) }));
  }
  map.ondblclick = (event) => magnify(event.shiftKey ? 0.5 : 2, under(event));
  map.addEventListener("wheel", (event) => {
    // A plain wheel keeps scrolling the page, unless the map fills the window.
    if (!event.ctrlKey && !event.metaKey && !map.closest(":target")?.matches("figure")) return;
    event.preventDefault();
    magnify(2 ** -Math.max(-0.5, Math.min(event.deltaY / 100, 0.5)), under(event));
  }, { passive: false });
  map.onpointerdown = (event) => {
    if (event.button !== 0) return;
    grips.set(event.pointerId, under(event));
    map.setPointerCapture(event.pointerId);
  };
  map.onpointermove = (event) => {
    const grip = grips.get(event.pointerId), at = under(event);
    const other = [...grips.values()].find((held) => held !== grip);
    if (!grip) return;
    if (!other) return show(left + grip.x - at.x, top + grip.y - at.y);
    magnify(Math.hypot(at.x - other.x, at.y - other.y) / Math.hypot(grip.x - other.x, grip.y - other.y) || 1, other);
  };
  map.onpointerup = map.onpointercancel = (event) => grips.delete(event.pointerId);
};

for (const switches of document.querySelectorAll(".switches")) {
  if (switches.nextElementSibling instanceof SVGSVGElement) enliven(switches.nextElementSibling, switches);
}
