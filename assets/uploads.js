// Dash would read a whole file into the page and send it as text. This sends it as it is.
(() => {
  const say = (children, kind) => setPropsIfPresent("upload-status", { children, className: `notice ${kind}` });

  async function send({ address, mostBytes }, files) {
    const problems = [];
    let onward;
    for (const file of files) {
      if (file.size > Number(mostBytes)) {
        problems.push(`${file.name} is larger than the limit of ${(mostBytes / 1e6).toLocaleString("en")} MB.`);
        continue;
      }
      say(`Reading ${file.name}…`, "busy");
      try {
        const query = new URLSearchParams({ name: file.name });
        const answer = await (await fetch(`${address}?${query}`, { method: "POST", body: file })).json();
        if (answer.problem) problems.push(answer.problem);
        else onward = answer;
        address = answer.next ?? address; // the first upload to an example makes a copy of it
      } catch {
        problems.push(`${file.name} could not be sent. Check that it is a file, that fishind is running, and that its disk has room.`);
      }
    }
    if (!onward) return say(problems.join(" "), "error");
    const message = [onward.message, ...problems].filter(Boolean).join(" ");
    setPropsIfPresent("redraw", { data: { path: onward.path, message, at: Date.now() } });
  }

  for (const type of ["change", "drop"]) {
    const take = (event) => {
      const zone = event.target.closest?.("[data-address]");
      if (!zone) return;
      event.preventDefault();
      event.stopPropagation();
      const files = [...(event.dataTransfer ?? event.target).files];
      if (type === "change") event.target.value = ""; // so that the same file can be chosen again
      if (files.length) send(zone.dataset, files);
    };
    document.addEventListener(type, take, true);
  }
})();
