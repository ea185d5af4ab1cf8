// Controls made by `web/place.py` follow the address, and the address follows them.
(() => {
  let followed = location.search; // the query that the controls last agreed with
  let typedAt = 0;
  // A field can report its old value just after Back or Forward has changed it.
  let isTouched = false;
  for (const type of ["input", "click", "keydown"]) addEventListener(type, () => (isTouched = true), true);
  addEventListener("popstate", () => ([isTouched, typedAt] = [false, 0]));

  // Dash calls this a moment after the change, so neither its trigger nor its values can be trusted.
  function sync() {
    const ids = window.dash_clientside.callback_context.inputs_list[1].map(({ id }) => id);
    const controls = ids.filter(propsOf).map((id) => ({ id, value: propsOf(id).value }));
    const query = new URLSearchParams(location.search);
    const inAddress = ({ id }) => query.get(id.place) ?? id.usual;
    const changed = controls.filter((control) => String(control.value ?? "") !== inAddress(control));

    if (!isTouched || followed !== location.search) {
      for (const control of changed) {
        const text = inAddress(control);
        const value = Array.isArray(control.value) ? text.split(",").filter(Boolean) : text;
        window.dash_clientside.set_props(control.id, { value });
      }
    } else if (changed.length) {
      for (const { id, value } of changed) {
        if (String(value ?? "") === id.usual) query.delete(id.place);
        else query.set(id.place, value ?? "");
      }
      const search = String(query).replaceAll("%2C", ",");
      // The keystrokes of one number are one step for Back to undo.
      const isTyping = document.activeElement.matches("input:not([readonly], [type=radio])");
      const note = isTyping && Date.now() - typedAt < 1500 ? "replaceState" : "pushState";
      typedAt = isTyping ? Date.now() : 0;
      history[note]({ scrolled: scrollY }, "", location.pathname + (search && `?${search}`));
      window.dispatchEvent(new CustomEvent("_dashprivate_pushstate"));
    }
    followed = location.search;
  }
  window.dash_clientside = { ...window.dash_clientside, place: { sync } };
})();

// The browser would put the scroll back before the page had been drawn, when there is none.
(() => {
  history.scrollRestoration = "manual";
  let wanted = 0;
  let noting;
  const restore = () => {
    wanted = history.state?.scrolled ?? 0;
    scrollTo(0, wanted);
  };
  addEventListener("scroll", () => {
    clearTimeout(noting);
    noting = setTimeout(() => wanted || history.replaceState({ ...history.state, scrolled: scrollY }, ""), 150);
  });
  addEventListener("popstate", () => history.state && restore());
  for (const type of ["wheel", "pointerdown", "keydown"]) addEventListener(type, () => (wanted = 0), true);
  new ResizeObserver(() => wanted && scrollTo(0, wanted)).observe(document.body);
  restore();
})();
