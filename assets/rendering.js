// Dash tells every component of each change to its state, and one callback makes dozens of changes.
// This tells them once, when the changes are done. Dash lists its store after its own observers have
// subscribed and before React has, so only the components are affected.
window.dash_stores = Object.assign([], {
  push(store) {
    const { subscribe } = store;
    store.subscribe = (listener) => {
      let isDue = false;
      return subscribe(() => {
        if (isDue) return;
        isDue = true;
        queueMicrotask(() => {
          isDue = false;
          listener();
        });
      });
    };
    return Array.prototype.push.call(this, store);
  },
});
