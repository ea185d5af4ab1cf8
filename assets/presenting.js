// Presentation mode: the page fills the screen, larger, and without its set-up controls.
(() => {
  const root = document.documentElement;
  const [WIDTH, HEIGHT] = [1180, 700]; // of an answer and a whole figure
  const isOn = () => root.classList.contains("presenting");
  const rescale = () => root.style.setProperty("--scale", Math.max(1, Math.min(innerWidth / WIDTH, innerHeight / HEIGHT)));

  function present(on) {
    root.classList.toggle("presenting", on);
    if (on) sessionStorage.presenting = "yes";
    else sessionStorage.removeItem("presenting");
  }
  present(Boolean(sessionStorage.presenting));
  rescale();
  addEventListener("resize", rescale);

  document.addEventListener("click", ({ target }) => {
    if (!target.closest?.(".present")) return;
    present(!isOn());
    // A browser may refuse the full screen, and the rest still helps.
    if (isOn()) root.requestFullscreen?.().catch(() => null);
    else if (document.fullscreenElement) document.exitFullscreen();
  });
  // In the full screen, the browser keeps the Escape key for itself.
  document.addEventListener("fullscreenchange", () => document.fullscreenElement || present(false));

  // A presenter's clicker sends Page Up and Page Down, or the arrows.
  const STEPS = { ArrowLeft: -1, PageUp: -1, ArrowRight: 1, PageDown: 1 };
  document.addEventListener("keydown", (event) => {
    if (!isOn() || event.altKey || event.target.closest("input:not([type=radio]), textarea, .scrolls")) return;
    if (event.key === "Escape") present(false);
    const views = [...document.querySelectorAll(".views input")];
    if (!views.length || !STEPS[event.key]) return;
    event.preventDefault();
    views[views.findIndex((view) => view.checked) + STEPS[event.key]]?.click();
  });
})();
