// Place 0 is the story. Step n asks at place 2n - 1 and answers at 2n. The last place is the end.

/** @param {string} selector */
function all(selector) {
  return [...document.querySelectorAll(selector)].filter((found) => found instanceof HTMLElement);
}

const sections = all("#story, #steps > section");
const cells = all("#board [data-cell]");
const clues = all("#clues li");
const [back, next] = all("nav button");
const slider = /** @type {HTMLInputElement} */ (document.getElementById("place"));
const last = 2 * sections.length - 3;
let place = 0;

/** @param {string | undefined} list */
function numbers(list) {
  return new Set(list ? list.split(" ").map(Number) : []);
}

/** @param {number} at */
function draw(at) {
  const step = Math.ceil(at / 2);
  const answered = at % 2 === 0;
  const { dataset } = sections[step];
  const [used, needs, asked] = [dataset.clues, dataset.needs, dataset.asked].map(numbers);
  for (const [number, section] of sections.entries()) {
    section.classList.toggle("current", number === step);
    section.classList.toggle("answered", answered);
  }
  for (const [number, clue] of clues.entries()) {
    clue.classList.toggle("used", used.has(number));
  }
  for (const cell of cells) {
    const [number, filled] = [Number(cell.dataset.cell), Number(cell.dataset.step)];
    cell.classList.toggle("shown", filled <= Math.floor(at / 2));
    cell.classList.toggle("fresh", answered && step > 0 && filled === step);
    cell.classList.toggle("used", needs.has(number));
    cell.classList.toggle("asked", !answered && asked.has(number));
  }
  // A picture that scrolls starts at its conclusion.
  const figure = sections[step].querySelector("figure");
  const conclusion = figure?.querySelector("g")?.getBoundingClientRect();
  if (figure && conclusion) {
    const frame = figure.getBoundingClientRect();
    figure.scrollLeft += (conclusion.left + conclusion.right - frame.left - frame.right) / 2;
  }
}

/** @param {number} wanted */
function go(wanted) {
  place = Math.max(0, Math.min(last, Math.trunc(wanted) || 0));
  draw(place);
  slider.value = String(place);
  slider.ariaValueText = sections[Math.ceil(place / 2)].querySelector("h2")?.textContent ?? "The puzzle";
  back.ariaDisabled = String(place === 0);
  next.ariaDisabled = String(place === last);
  next.textContent = place === 0 ? "Start" : place % 2 === 1 && place < last ? "Show answer" : "Next";
  window.scrollTo(0, 0);
}

/** @param {number} wanted */
function move(wanted) {
  go(wanted);
  history.replaceState(null, "", `#${place}`);
}

function followAddress() {
  go(Number(location.hash.slice(1)));
}

document.addEventListener("keydown", (event) => {
  /** @type {Record<string, number | undefined>} */
  const places = { ArrowRight: place + 1, ArrowLeft: place - 1, Home: 0, End: last };
  const wanted = places[event.key];
  // What scrolls sideways keeps its own arrow keys.
  const { target } = event;
  const scrolls = target instanceof Element && target.matches("figure, pre") && target.scrollWidth > target.clientWidth;
  if (wanted !== undefined && !(scrolls || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    move(wanted);
  }
});
back.addEventListener("click", () => move(place - 1));
next.addEventListener("click", () => move(place + 1));
slider.addEventListener("input", () => go(slider.valueAsNumber));
slider.addEventListener("change", () => move(place));
window.addEventListener("hashchange", followAddress);
window.addEventListener("beforeprint", () => draw(0));
window.addEventListener("afterprint", () => draw(place));

slider.max = String(last);
document.body.classList.add("stepping");
all("nav")[0].hidden = false;
followAddress();
