// Calls a function for each key, with no widget.
//   deno run examples/term/bind.ts

import { Bind } from "@telex/telex/term";

let volume = 5;
function setVolume(value: number): void {
  volume = Math.max(0, Math.min(value, 10));
  console.log(`Volume ${volume}`);
}

const bind = new Bind();
bind.key("up", () => setVolume(volume + 1));
bind.key("down", () => setVolume(volume - 1));
bind.key("ctrl+x m", () => setVolume(0)); // Two keys in a row.
bind.key("q", () => bind.unlisten());

console.log("Up and Down set the volume, Ctrl+X then m mutes, and q quits.");
await bind.listen();
