// Dash redraws every Output twice in each call, which for some fifty fields costs more than the
// preview itself. So the server sends plain data, and these touch only the fields that change.
window.dash_clientside = {
  ...window.dash_clientside,
  levers: {
    write(writes) {
      for (const [id, props] of writes) setIfChanged(id, props);
    },

    // The fields and the record of what they hold change together, so that
    // the server never sees one scenario's values under another's id.
    fill(writes) {
      window.dash_clientside.levers.write(writes);
      document.getElementById("levers")?.classList.remove("held");
    },

    // A preview need not wait for its save, unless that will make a copy. The save's answer has the
    // last word, and is nearly always the same.
    previewNow() {
      const [editor, previewed] = ["editor", "previewed"].map((id) => propsOf(id)?.data);
      if (!editor || editor.is_preset) return;
      const fields = { ...previewed.fields };
      for (const { id } of window.dash_clientside.callback_context.inputs_list.flat()) {
        fields[id.lever ?? id.choice] = propsOf(id)?.value ?? null;
      }
      setIfChanged("previewed", { data: { ...previewed, fields } });
    },

    // From a pick or a click until its answer, the form still shows the scenario being left.
    hold(editor, picked, ...clicks) {
      const waiting =
        !editor || picked !== editor.id || clicks.some((n, i) => (n ?? null) !== editor.clicks[i]);
      document.getElementById("levers")?.classList.toggle("held", waiting);
    },

    showRule(kind) {
      for (const box of document.querySelectorAll("[data-rules]")) {
        box.hidden = !box.dataset.rules.split(" ").includes(kind || null);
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

function setIfChanged(id, props) {
  const now = propsOf(id);
  const differs = (name) => JSON.stringify(props[name]) !== JSON.stringify(now[name]);
  if (now && Object.keys(props).some(differs)) window.dash_clientside.set_props(id, props);
}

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
