// Controls made by `web/place.py` follow the address, and the address follows them.
window.dash_clientside = {
  ...window.dash_clientside,
  place: {
    sync() {
      const { triggered, inputs_list: [, controls] } = window.dash_clientside.callback_context;
      const query = new URLSearchParams(location.search);
      const inAddress = ({ id }) => query.get(id.place) ?? id.usual;
      const changed = controls.filter((control) => String(control.value ?? "") !== inAddress(control));

      if (triggered.some(({ prop_id }) => prop_id === "url.search")) {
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
        history.pushState({ scrolled: scrollY }, "", location.pathname + (search && `?${search}`));
        window.dispatchEvent(new CustomEvent("_dashprivate_pushstate"));
      }
    },
  },
};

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
