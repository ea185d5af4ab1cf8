// How a page asks after its job. Assets load in the order of their names, and this must follow
// saving.js, which shows that the server is not answering.
(() => {
  const send = window.fetch;
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const firstAsked = new Map();

  window.fetch = async (address, options = {}) => {
    const ticket = /[?&]cacheKey=([^&]+)/.exec(address)?.[1];
    const startsJob = /"changedPropIds":\[[^\]]*job-request\.data/.test(options.body);
    if (!ticket && !startsJob) return send(address, options);
    if (ticket) {
      // Less often as time goes on, or a room of waiting people would keep the server busy.
      if (!firstAsked.has(ticket)) firstAsked.set(ticket, Date.now());
      await pause(Math.min(850, (Date.now() - firstAsked.get(ticket)) / 20));
    }
    // Dash gives up at the first failure, which would leave the progress bar there for ever.
    for (;;) {
      const response = await send(address, options).catch((error) => {
        if (error.name === "AbortError") throw error;
      });
      if (response?.status < 502) return response;
      await pause(1000);
    }
  };
})();
