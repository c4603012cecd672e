// Boxes, menus and sliders. Each only writes a statement, and is then set from what the server reads in the text.

import { $, element } from "./dom.js";

const KEYS = ["n", "variant", "subset", "generations", "palette", "color_by", "decorate", "sides"];
const RANGES = ["gap", "stroke", "rotate"];

export class Controls {
  lets = {};

  constructor(keys, write) {
    Object.assign(this, { keys, write });
    for (const key of KEYS) {
      $(key).oninput = () => (key !== "n" || $(key).value) && write(key, $(key).value || "auto");
    }
    for (const key of RANGES) $(key).oninput = () => write(key, this.rangeText(key));
    // On a phone they would leave no space for the text, so they are folded away.
    const phone = matchMedia("(max-width: 760px)");
    (phone.onchange = () => { $("knobs").open = !phone.matches; })();
    // An empty box steps on from the generation that was chosen, not from 0.
    $("generations").onfocus = (event) => { event.target.value ||= event.target.placeholder; };
  }

  rangeText(key) {
    const amount = Number($(key).valueAsNumber.toPrecision(key === "rotate" ? 3 : 2));
    const { color } = this.ranges[key];
    if (!amount && key !== "rotate") return "none";
    return color && !color.slice(7).startsWith("00") ? `${amount} "${color}"` : `${amount}`;
  }

  showColors(colors) {
    const pickers = () => [...$("pickers").querySelectorAll("input")];
    const writeColor = ({ name, value }) => {
      const palette = pickers().filter((picker) => picker.name.startsWith("palette ")).map((picker) => `"${picker.value}"`);
      if (name.startsWith("palette ")) this.write("palette", `(${palette.join(", ")})`);
      else this.write(name, `"${value}"`);
    };
    if (`${Object.keys(colors)}` !== `${pickers().map((picker) => picker.name)}`) {
      $("pickers").replaceChildren(...Object.keys(colors).map((name) => {
        const picker = element("input", { type: "color", name, oninput: () => writeColor(picker) });
        return element("label", {}, name.replace(/^color /, "").replace("palette", "colour"), picker);
      }));
    }
    for (const picker of pickers()) if (document.activeElement !== picker) picker.value = colors[picker.name];
  }

  show(state) {
    this.ranges = state.ranges;
    for (const key of RANGES) if (document.activeElement !== $(key)) Object.assign($(key), { max: state.ranges[key].max, value: state.ranges[key].value });
    this.showColors(state.colors);
    if (state.chosen !== null) $("generations").placeholder = `${state.chosen}`;
    for (const key of KEYS) {
      const [control, value] = [$(key), state[key]];
      control.parentElement.hidden = state.hidden.includes(key) || (value === null && key !== "generations");
      if (control.options) {
        const words = state.words[key] ?? this.keys[key].words;
        const all = [...new Set([...words, value ?? words[0]])];
        if (`${all}` !== `${[...control.options].map((option) => option.value)}`) {
          control.replaceChildren(...all.map((word) => element("option", { disabled: !words.includes(word) }, word)));
        }
      }
      if (control.options || document.activeElement !== control) control.value = value ?? "";
    }
    this.lets = state.lets;
    this.letRange = state.letRange;
    for (const slider of $("sliders").querySelectorAll("input")) {
      if (!(slider.name in this.lets)) slider.parentElement.remove();
      else if (document.activeElement !== slider) this.place(slider);
    }
  }

  // Only some numbers are free to change, and finding out which takes the server longer than a picture.
  showSliders(free) {
    const names = free.filter((name) => name in this.lets);
    if (`${names}` === `${[...$("sliders").querySelectorAll("input")].map((slider) => slider.name)}`) return;
    $("sliders").replaceChildren(...names.map((name) => {
      const slider = element("input", { type: "range", name, min: this.letRange[0], max: this.letRange[1], step: 0.01 });
      const label = element("label", {}, name, slider, element("output"));
      slider.oninput = () => {
        slider.nextSibling.value = slider.valueAsNumber.toFixed(2);
        this.write(`let ${name}`, slider.value);
      };
      this.place(slider);
      return label;
    }));
  }

  place(slider) {
    const value = this.lets[slider.name];
    if (value > slider.max) slider.max = Math.ceil(2 * value);
    if (value < slider.min) slider.min = Math.floor(2 * value);
    slider.value = value;
    slider.nextSibling.value = value.toFixed(2);
  }
}
