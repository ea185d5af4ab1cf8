// For browser.py. It runs in the page, before the page's own scripts. Times are in seconds since 1970.
(() => {
  const QUIET_S = 0.7; // longer than any pause that the page makes by itself
  const now = () => (performance.timeOrigin + performance.now()) / 1000;
  let [acted, painted, answered, active] = [now(), 0, 0, now()];
  let [requests, unpainted] = [0, false];

  for (const type of ["input", "click"]) {
    addEventListener(type, (event) => (acted = active = (performance.timeOrigin + event.timeStamp) / 1000), true);
  }

  const send = window.fetch;
  window.fetch = (...request) => {
    requests++;
    return send(...request).finally(() => ([requests, active] = [requests - 1, now()]));
  };

  // A task that is queued in a frame runs once that frame has been painted.
  new MutationObserver(() => {
    if (unpainted) return;
    unpainted = true;
    requestAnimationFrame(() => {
      unpainted = false;
      const hasAnswer = document.querySelector("#overview-answer .rest") && document.querySelector("#overview-status .scatterlayer path");
      setTimeout(() => {
        painted = active = now();
        if (hasAnswer) answered ||= painted;
      });
    });
  }).observe(document, { subtree: true, childList: true, characterData: true, attributeFilter: ["d", "hidden"] });

  const isShown = (element) => element.checkVisibility();
  const isDrawn = () =>
    !requests &&
    !unpainted &&
    now() - active > QUIET_S &&
    document.querySelector("main h1") &&
    ![...document.querySelectorAll("progress, .busy")].some(isShown) &&
    [...document.querySelectorAll(".dash-graph")].filter(isShown).every((graph) => graph.querySelector(".main-svg"));

  // The last click or keystroke, the last frame that changed after it, and the Overview's answer.
  window.whenDrawn = () =>
    new Promise((resolve) => {
      const look = () => (isDrawn() ? resolve({ acted, painted, answered }) : setTimeout(look, 200));
      look();
    });
})();
