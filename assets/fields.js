// The arrows of a number field, by pointer or by the up and down keys.
(() => {
  const setValue = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set;

  function step(stepper, direction) {
    const input = stepper.parentElement.parentElement.querySelector("input");
    // A blank field steps from the value in use, which its placeholder shows.
    const shown = (input.value || input.placeholder).trim();
    if (!/^-?(\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?$/.test(shown) || input.closest(".held")) return;
    const next = Number(shown.replaceAll(",", "")) + direction * Number(stepper.dataset.step);
    // React notices a value only if it is set this way.
    setValue.call(input, next.toLocaleString("en", { maximumFractionDigits: 6 }));
    input.dispatchEvent(new Event("input", { bubbles: true }));
  }

  document.addEventListener("click", ({ target }) => {
    if (target.matches?.(".stepper span")) step(target.parentElement, target.matches(".up") ? 1 : -1);
  });

  document.addEventListener("keydown", (event) => {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    const stepper = event.target.matches?.("input") && event.target.parentElement.querySelector(".stepper");
    if (!direction || !stepper) return;
    event.preventDefault();
    step(stepper, direction);
  });
})();
