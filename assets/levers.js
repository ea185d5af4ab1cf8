// Dash redraws every Output twice in each call, which for some fifty fields costs more than the
// preview itself. So the server sends plain data, and these touch only the fields that change.
window.dash_clientside = {
  ...window.dash_clientside,
  levers: {
    // The fields and the record of what they hold change together, so the server never sees one
    // scenario's values under another's id.
    fill({ editor, writes }) {
      const { set_props } = window.dash_clientside;
      for (const [id, value] of writes) set_props(id, { value });
      set_props("editor", { data: editor });
    },

    mark(errors) {
      const { set_props, callback_context } = window.dash_clientside;
      for (const { id, value } of callback_context.states_list[0]) {
        const error = errors[id.lever] ?? null;
        if (error !== (value ?? null)) set_props(id, { error });
      }
    },
  },
};
