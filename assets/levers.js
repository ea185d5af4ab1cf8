// Dash redraws every Output twice in each call, which for some fifty fields costs more than the
// preview itself. So the server sends plain data, and these touch only the fields that change.
window.dash_clientside = {
  ...window.dash_clientside,
  levers: {
    // The fields and the record of what they hold change together, so that
    // the server never sees one scenario's values under another's id.
    fill(writes) {
      for (const [id, props] of writes) setPropsIfPresent(id, props);
      document.getElementById("levers")?.classList.remove("held");
    },

    // From a pick or a click until its answer, the form still shows the scenario being left.
    hold(editor, picked, ...clicks) {
      const waiting =
        !editor || picked !== editor.id || clicks.some((n, i) => (n ?? null) !== editor.clicks[i]);
      document.getElementById("levers")?.classList.toggle("held", waiting);
    },

    showRule(kind) {
      for (const box of document.querySelectorAll("[data-rules]")) {
        box.hidden = !box.dataset.rules.split(" ").includes(kind);
      }
    },

    mark(errors) {
      const { set_props, callback_context } = window.dash_clientside;
      for (const { id, value } of callback_context.states_list[0]) {
        const error = errors?.[id.lever ?? id.entry] ?? null;
        if (error !== (value ?? null)) set_props(id, { error });
      }
    },
  },
};

// The style sheet stops the pointer while the form is held. This stops the keyboard, without
// taking the focus away as `inert` would.
for (const type of ["beforeinput", "click"]) {
  const stopIfHeld = (event) => {
    if (!event.target.closest?.("html:not(.offline) .levers.held")) return;
    event.preventDefault();
    event.stopPropagation();
  };
  document.addEventListener(type, stopIfHeld, true);
}
