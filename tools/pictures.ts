// Runs the demo, select(), page() and the wizard in tmux, and saves their screens in docs/:
//   deno run -A tools/pictures.ts

import { quote, Tmux } from "../tests/interop/tmux.ts";
import { drawScreen } from "./picture_svg.ts";

const ROOT = `${import.meta.dirname}/..`;
const DENO = `NO_COLOR= ${quote(Deno.execPath())}`;
const COLUMNS = 76;

const SERVICES = ["api", "billing", "mailer", "search", "web", "worker"];
const INFO = "\x1b[32mINFO\x1b[0m ";
const WARN = "\x1b[33mWARN\x1b[0m ";
const ERROR = "\x1b[31mERROR\x1b[0m";

/** Line `index` of a made-up log. */
function logLine(index: number): string {
  const time = new Date((9 * 3600 + 7 * index) * 1000).toISOString().slice(
    11,
    19,
  );
  const job = `job ${1000 + index}`;
  const event = index % 11 === 4
    ? `${ERROR} ${job} timeout`
    : index % 7 === 2
    ? `${WARN} ${job} deferred`
    : `${INFO} ${job} sent, ${20 + index * 37 % 70} ms`;
  return `\x1b[2m${time}\x1b[0m ${event}\n`;
}

/** Runs a program in a folder that has three days of logs for each service. */
async function runAmongLogs(tmux: Tmux, code: string): Promise<void> {
  const log = Array.from({ length: 900 }, (_, index) => logLine(index)).join(
    "",
  );
  for (const service of SERVICES) {
    await Deno.mkdir(`${tmux.folder}/logs/${service}`, { recursive: true });
    for (const day of [16, 17, 18]) {
      await Deno.writeTextFile(
        `${tmux.folder}/logs/${service}/2026-12-${day}.log`,
        log,
      );
    }
  }
  await Deno.writeTextFile(`${tmux.folder}/main.ts`, code);
  const config = quote(`${ROOT}/deno.json`);
  await tmux.run(
    `cd logs; ${DENO} run -q --allow-read --config ${config} ../main.ts */*`,
  );
}

async function save(
  name: string,
  rows: number,
  play: (tmux: Tmux) => Promise<unknown>,
): Promise<void> {
  await using tmux = await Tmux.start({ columns: COLUMNS, rows });
  await play(tmux);
  const screen = await tmux.screen({ styled: true });
  if (screen[0] === "") screen.shift();
  await Deno.writeTextFile(
    `${ROOT}/docs/${name}.svg`,
    drawScreen(screen, COLUMNS),
  );
}

await save("demo", 25, async (tmux) => {
  await tmux.run(`cd ${quote(ROOT)}; ${DENO} task -q demo`);
  await tmux.waitFor("Nightly");
  await tmux.press("Down", "Enter");
  await tmux.waitFor("Viele Grüße");
});

await save("select", 14, async (tmux) => {
  await runAmongLogs(
    tmux,
    `import { select } from "@telex/telex/term";
    await select(Deno.args, {
      message: "Open",
      preview: (path, { signal }) => Deno.readTextFile(path, { signal }),
    });`,
  );
  await tmux.waitFor("api/");
  await tmux.type("er");
  await tmux.waitFor((rows) => !rows.join().includes("api/"));
  await tmux.press("Down");
  await tmux.waitFor((rows) =>
    rows[2]!.startsWith("❯") && rows.join().includes("timeout")
  );
});

await save("page", 16, async (tmux) => {
  await runAmongLogs(
    tmux,
    `import { page } from "@telex/telex/term";
    await page({ path: "mailer/2026-12-18.log" }, { lineNumbers: true });`,
  );
  await tmux.waitFor("job 1000");
  await tmux.type("400g/timeout\r");
  await tmux.waitFor((rows) => /job 14\d\d timeout/.test(rows[0]!));
});

await save("wizard", 14, async (tmux) => {
  await tmux.run(`cd ${quote(ROOT)}; ${DENO} run -q examples/term/wizard.ts`);
  await tmux.waitFor("Webdienst");
  await tmux.press("Enter");
  await tmux.waitFor("SQLite");
  await tmux.press("Tab", "Down", "Tab", "Enter");
  await tmux.waitFor("Bitte nur");
});
